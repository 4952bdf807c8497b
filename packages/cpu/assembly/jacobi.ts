import { entry, rotate, setEntry } from "./vector";
import { Workspace } from "./workspace";

/** Sweeps go on until every angle is this far inside the range of the linear step. */
const SMALL_ANGLE: f64 = 0.02;
const MOST_SWEEPS: i32 = 12;

/**
 * Rotates away the couplings in S that are too large for the linear step, and applies the rotations to the rows of W.
 * S is whole, with zeros on its diagonal, which is kept in `values`. False if a static solve would be cheaper.
 */
export function rotateLargeCouplings(space: Workspace, S: usize, values: usize, W: usize, floor: f64): bool {
  const n = space.n;
  const stride = space.stride;
  const bytes = space.rowBytes;
  let budget = n * n + 32;
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = budget;
    for (let i = 0; i < n; i++) {
      const rowI = S + <usize>i * stride;
      for (let j = i + 1; j < n; j++) {
        const coupling = entry(rowI, j);
        const gap = entry(values, j) - entry(values, i);
        if (abs(coupling) <= max(floor, SMALL_ANGLE * abs(gap))) continue;
        if (--budget < 0) return false;
        // The smaller root of t² + 2θt − 1 = 0, so that a column turns by at most 45°.
        const theta = gap / (2 * coupling);
        const t = copysign<f64>(1, theta) / (abs(theta) + sqrt(1 + theta * theta));
        const c = 1 / sqrt(1 + t * t);
        const rowJ = S + <usize>j * stride;
        setEntry(values, i, entry(values, i) - t * coupling);
        setEntry(values, j, entry(values, j) + t * coupling);
        setEntry(rowI, j, 0);
        setEntry(rowJ, i, 0);
        rotate(rowI, rowJ, c, t * c, bytes);
        for (let k = 0, row = S; k < n; k++, row += stride) {
          setEntry(row, i, entry(rowI, k));
          setEntry(row, j, entry(rowJ, k));
        }
        rotate(W + <usize>i * stride, W + <usize>j * stride, c, t * c, bytes);
      }
    }
    if (budget === before) break;
  }
  return true;
}
