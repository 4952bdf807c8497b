import { entry } from "./vector";

/** Whether every gap of two sets of n real eigenvalues lies within its band, and is wider than a tie. */
export function areWithinBands(bands: usize, n: i32, tie: f64, one: usize, other: usize): bool {
  const ties = f64x2.splat(tie);
  let below = f64x2(entry(one, load<i32>(bands, 16)), entry(other, load<i32>(bands, 16)));
  let isWithin = i64x2.splat(-1);
  for (let band = bands, left = n - 1; left > 0; left--, band += 32) {
    const above = f64x2(entry(one, load<i32>(band, 20)), entry(other, load<i32>(band, 20)));
    const gap = f64x2.sub(above, below);
    const isAboveLow = f64x2.gt(gap, f64x2.pmax(ties, v128.load64_splat(band)));
    isWithin = v128.and(isWithin, v128.and(isAboveLow, f64x2.le(gap, v128.load64_splat(band, 8))));
    below = above;
  }
  return i64x2.all_true(isWithin);
}
