import { entry, setEntry } from "./vector";
import { Workspace } from "./workspace";

/** Copies a basis from columns to labels, without its padding. */
export function publishBasis(space: Workspace, X: usize, labelling: usize, to: usize): void {
  const n = space.n;
  const stride = space.stride;
  const columns = labelling + <usize>n * 8;
  for (let label = 0; label < n; label++) {
    setEntry(to, label, entry(X + space.matrixBytes, load<i32>(columns + <usize>label * 4)));
  }
  let out = to + space.rowBytes;
  for (let row = X, end = X + <usize>n * stride; row < end; row += stride) {
    for (let label = 0; label < n; label++, out += 8) {
      store<f64>(out, entry(labelling, label) * entry(row, load<i32>(columns + <usize>label * 4)));
    }
  }
}

/** Copies an n by n matrix between rows of two strides. */
export function restride(n: i32, to: usize, toStride: usize, from: usize, fromStride: usize): void {
  for (let i = 0; i < n; i++, to += toStride, from += fromStride) {
    for (let j = 0; j < n; j++) setEntry(to, j, entry(from, j));
  }
}
