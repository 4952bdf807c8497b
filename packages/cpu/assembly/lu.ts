import { SINGULAR_PIVOT } from "./generated/contract";
import { addScaled, entry, setEntry } from "./vector";

/** Gaussian elimination with row pivoting on [P q], whose rows are `stride` bytes apart, a multiple of 16. */
export function solveLinear(augmented: usize, size: i32, stride: usize, solution: usize): bool {
  const end = augmented + <usize>size * stride;
  const rowBytes = <usize>((size + 2) & ~1) * 8;
  let leastPivot = Infinity;
  let largestPivot: f64 = 0;
  for (let k = 0, top = augmented; k < size; k++, top += stride) {
    let best = top;
    let magnitude = abs(entry(top, k));
    for (let row = top + stride; row < end; row += stride) {
      const candidate = abs(entry(row, k));
      best = select(row, best, candidate > magnitude);
      magnitude = select(candidate, magnitude, candidate > magnitude);
    }
    leastPivot = min(leastPivot, magnitude);
    largestPivot = max(largestPivot, magnitude);
    for (let at = <usize>(k & ~1) * 8; at < rowBytes; at += 16) {
      const pair = v128.load(top + at);
      v128.store(top + at, v128.load(best + at));
      v128.store(best + at, pair);
    }
    const inverse = 1 / entry(top, k);
    setEntry(solution, k, inverse);
    const skip = <usize>((k + 1) & ~1) * 8;
    for (let row = top + stride; row < end; row += stride) {
      addScaled(row + skip, -entry(row, k) * inverse, top + skip, rowBytes - skip);
    }
  }
  const isRegular = leastPivot > SINGULAR_PIVOT * largestPivot;
  for (let k = size - 1, row = end - stride; k >= 0; k--, row -= stride) {
    let rest = entry(row, size);
    for (let j = size - 1; j > k; j--) rest -= entry(row, j) * entry(solution, j);
    setEntry(solution, k, isRegular ? rest * entry(solution, k) : NaN);
  }
  return isRegular;
}
