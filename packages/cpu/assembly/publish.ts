import { copyBytes, entry, setEntry } from "./vector";
import { Workspace } from "./workspace";

/** Copies a basis from columns to labels, without its padding. Most labels are their own column, so those go in bulk. */
export function publishBasis(space: Workspace, X: usize, labelling: usize, to: usize): void {
  const n = space.n;
  const stride = space.stride;
  const rowBytes = space.rowBytes;
  const outStride = <usize>n * 8;
  const end = X + <usize>n * stride;
  const values = X + space.matrixBytes;
  copyBytes(to, values, rowBytes);
  // For an odd n, each row spills one entry into the next, or into the padding at the end.
  for (let row = X, out = to + rowBytes; row < end; row += stride, out += outStride) copyBytes(out, row, rowBytes);
  for (let move = labelling + 16, left = load<i32>(labelling); left > 0; left--, move += 16) {
    const label = load<i32>(move);
    const column = load<i32>(move, 4);
    const sign = <f64>load<i32>(move, 8);
    setEntry(to, label, entry(values, column));
    for (let row = X, out = to + rowBytes; row < end; row += stride, out += outStride) {
      setEntry(out, label, sign * entry(row, column));
    }
  }
}

/** Copies an n by n matrix between rows of two strides. */
export function restride(n: i32, to: usize, toStride: usize, from: usize, fromStride: usize): void {
  for (let i = 0; i < n; i++, to += toStride, from += fromStride) {
    for (let j = 0; j < n; j++) setEntry(to, j, entry(from, j));
  }
}
