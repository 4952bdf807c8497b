// Eigendata from scratch: Householder's reduction to a tridiagonal matrix, and then the implicit QL iteration.
// Both work on rows, so the eigenvectors are built as the rows of Z, and transposed at the end.
import { unpack } from "./samples";
import { addScaled, dot, entry, largestMagnitude, rotate, setEntry, shrinkFor } from "./vector";
import { Workspace } from "./workspace";

const MOST_ITERATIONS: i32 = 60;
/** Entries are scaled to about 1. Below this they are zero for all purposes, and their squares could vanish. */
const NEGLIGIBLE: f64 = 1e-140;

/** Leaves the diagonal in d, the entries beside it in e, and in row k of A the v of H[k] = I − v vᵀ. */
function tridiagonalise(space: Workspace, A: usize, d: usize, e: usize, w: usize): void {
  const n = space.n;
  const stride = space.stride;
  for (let k = 0; k < n; k++) {
    const v = A + <usize>k * stride;
    setEntry(d, k, entry(v, k));
    for (let j = 0; j <= k; j++) setEntry(v, j, 0);
    setEntry(e, k, 0);
    if (k === n - 1) return;
    const skip = <usize>((k + 1) & ~1) * 8;
    const bytes = space.rowBytes - skip;
    const first = entry(v, k + 1);
    const length = copysign(sqrt(dot(v + skip, v + skip, bytes)), first);
    if (abs(length) < NEGLIGIBLE) {
      memory.fill(v, 0, space.rowBytes);
      continue;
    }
    setEntry(e, k, -length);
    setEntry(v, k + 1, first + length);
    const unit = 1 / sqrt(length * (first + length));
    for (let j = k + 1; j < n; j++) setEntry(v, j, entry(v, j) * unit);
    // H A H = A − v wᵀ − w vᵀ, with p = A v and w = p − (vᵀp / 2) v.
    setEntry(w, k, 0);
    for (let i = k + 1; i < n; i++) setEntry(w, i, dot(A + <usize>i * stride + skip, v + skip, bytes));
    addScaled(w + skip, -dot(w + skip, v + skip, bytes) / 2, v + skip, bytes);
    for (let i = k + 1; i < n; i++) {
      addScaled(A + <usize>i * stride + skip, -entry(v, i), w + skip, bytes);
      addScaled(A + <usize>i * stride + skip, -entry(w, i), v + skip, bytes);
    }
  }
}

/** Z = H[n−2] ... H[0]. */
function accumulateReflections(space: Workspace, A: usize, Z: usize): void {
  const n = space.n;
  const stride = space.stride;
  memory.fill(Z, 0, space.matrixBytes);
  for (let i = 0; i < n; i++) setEntry(Z + <usize>i * stride, i, 1);
  for (let k = n - 2; k >= 0; k--) {
    const skip = <usize>((k + 1) & ~1) * 8;
    const bytes = space.rowBytes - skip;
    const v = A + <usize>k * stride + skip;
    for (let i = k + 1; i < n; i++) {
      const row = Z + <usize>i * stride + skip;
      addScaled(row, -dot(row, v, bytes), v, bytes);
    }
  }
}

/** One QL step with Wilkinson's shift on the block from `first` to `last`, chasing the bulge upwards. */
function chaseBulge(space: Workspace, d: usize, e: usize, Z: usize, first: i32, last: i32): void {
  const theta = (entry(d, first + 1) - entry(d, first)) / (2 * entry(e, first));
  const shift = entry(d, first) - entry(e, first) / (theta + copysign(sqrt(1 + theta * theta), theta));
  let pivot = entry(d, last) - shift;
  let c: f64 = 1;
  let s: f64 = 1;
  let moved: f64 = 0;
  for (let i = last - 1; i >= first; i--) {
    const bulge = s * entry(e, i);
    const beside = c * entry(e, i);
    const radius = sqrt(bulge * bulge + pivot * pivot);
    const diagonal = entry(d, i + 1) - moved;
    if (i + 1 < last) setEntry(e, i + 1, radius);
    if (radius < NEGLIGIBLE) {
      setEntry(d, i + 1, diagonal);
      return;
    }
    s = bulge / radius;
    c = pivot / radius;
    const mixed = (entry(d, i) - diagonal) * s + 2 * c * beside;
    moved = s * mixed;
    setEntry(d, i + 1, diagonal + moved);
    pivot = c * mixed - beside;
    rotate(Z + <usize>i * space.stride, Z + <usize>(i + 1) * space.stride, c, s, space.rowBytes);
  }
  setEntry(d, first, entry(d, first) - moved);
  setEntry(e, first, pivot);
}

function diagonalise(space: Workspace, d: usize, e: usize, Z: usize): bool {
  const n = space.n;
  const small = f64.EPSILON * (largestMagnitude(d, space.rowBytes) + largestMagnitude(e, space.rowBytes));
  for (let first = 0; first < n; first++) {
    for (let iteration = 0; ; iteration++) {
      let last = first;
      while (last < n - 1 && !(abs(entry(e, last)) <= small)) last++;
      if (last === first) break;
      if (iteration === MOST_ITERATIONS) return false;
      setEntry(e, last, 0);
      chaseBulge(space, d, e, Z, first, last);
    }
  }
  return true;
}

/** False if the iteration did not converge, as on a matrix that is not finite. */
export function solveFromScratch(space: Workspace, X: usize, sample: usize): bool {
  const n = space.n;
  const stride = space.stride;
  const A = space.T;
  const Z = space.S;
  const d = space.rows;
  const e = d + space.rowBytes;
  const shrink = shrinkFor(largestMagnitude(sample, space.sampleBytes));
  memory.fill(d, 0, 3 * space.rowBytes);
  memory.fill(A, 0, space.matrixBytes);
  memory.fill(X, 0, space.basisBytes);
  unpack(space, sample, A, stride);
  for (let at: usize = 0; at < space.matrixBytes; at += 8) store<f64>(A + at, load<f64>(A + at) * shrink);
  tridiagonalise(space, A, d, e, e + space.rowBytes);
  accumulateReflections(space, A, Z);
  if (!diagonalise(space, d, e, Z)) return false;
  for (let column = 0; column < n; column++) {
    let least = 0;
    for (let i = 1; i < n; i++) if (entry(d, i) < entry(d, least)) least = i;
    setEntry(X + space.matrixBytes, column, entry(d, least) / shrink);
    setEntry(d, least, Infinity);
    for (let i = 0; i < n; i++) setEntry(X + <usize>i * stride, column, entry(Z + <usize>least * stride, i));
  }
  return true;
}
