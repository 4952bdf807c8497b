// The bands of a plan: first a peak for each gap, and then for each its low end and its lower and upper column.
import { VALLEY_OF_PEAK } from "./generated/contract";
import { entry } from "./vector";

function raisePeaks(peaks: usize, bands: usize, values: usize): void {
  for (let peak = peaks, band = bands; peak < bands; peak += 8, band += 16) {
    const gap = entry(values, load<i32>(band, 12)) - entry(values, load<i32>(band, 8));
    if (gap > load<f64>(peak)) store<f64>(peak, gap);
  }
}

/** Whether every gap of the current and the next real eigenvalues is calm. If so, the current ones raise the peaks. */
export function areGapsCalm(peaks: usize, n: i32, tie: f64, current: usize, next: usize): bool {
  const bands = peaks + <usize>(n - 1) * 8;
  const ties = f64x2.splat(tie);
  const share = f64x2.splat(VALLEY_OF_PEAK);
  let below = f64x2(entry(current, load<i32>(bands, 8)), entry(next, load<i32>(bands, 8)));
  let isCalm = i64x2.splat(-1);
  let isHigher = i64x2.splat(0);
  for (let peak = peaks, band = bands; peak < bands; peak += 8, band += 16) {
    const above = f64x2(entry(current, load<i32>(band, 12)), entry(next, load<i32>(band, 12)));
    const gap = f64x2.sub(above, below);
    const highest = v128.load64_splat(peak);
    const low = f64x2.pmax(f64x2.pmax(ties, v128.load64_splat(band)), f64x2.mul(share, highest));
    isCalm = v128.and(isCalm, f64x2.gt(gap, low));
    isHigher = v128.or(isHigher, f64x2.gt(gap, highest));
    below = above;
  }
  if (!i64x2.all_true(isCalm)) return false;
  if (v128.any_true(isHigher)) raisePeaks(peaks, bands, current);
  return true;
}
