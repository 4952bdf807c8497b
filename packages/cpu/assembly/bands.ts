// The bands of a plan: a peak for each gap, then for each its low end and its lower and upper column, then its trend.
import { VALLEY_OF_PEAK } from "./generated/contract";
import { entry } from "./vector";

function gapOf(band: usize, values: usize): f64 {
  return entry(values, load<i32>(band, 12)) - entry(values, load<i32>(band, 8));
}

function raisePeaks(peaks: usize, bands: usize, values: usize): void {
  for (let peak = peaks, band = bands; peak < bands; peak += 8, band += 16) {
    const gap = gapOf(band, values);
    if (gap > load<f64>(peak)) store<f64>(peak, gap);
  }
}

/** The same as `areGapsCalm`, gap by gap, with the valleys' trends. */
function keepTrends(peaks: usize, n: i32, tie: f64, before: usize, current: usize, next: usize): bool {
  const bands = peaks + <usize>(n - 1) * 8;
  for (let p: usize = 0; p < <usize>(n - 1); p++) {
    const band = bands + 16 * p;
    const trend = load<i32>(bands + 16 * <usize>(n - 1) + 4 * p);
    const gap = gapOf(band, current);
    const rim = VALLEY_OF_PEAK * load<f64>(peaks + 8 * p);
    const low = trend === 0 ? max(tie, max(load<f64>(band), rim)) : tie;
    if (!(gap > low && gapOf(band, next) > low)) return false;
    const isFalling = gap < gapOf(band, before);
    if (trend < 0 ? !isFalling : trend > 0 && (isFalling || gap >= rim)) return false;
  }
  raisePeaks(peaks, bands, current);
  return true;
}

/** Whether every gap of the current and the next real eigenvalues is calm. If so, the current ones raise the peaks. */
export function areGapsCalm(peaks: usize, n: i32, tie: f64, before: usize, current: usize, next: usize): bool {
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
  if (!i64x2.all_true(isCalm)) return keepTrends(peaks, n, tie, before, current, next);
  if (v128.any_true(isHigher)) raisePeaks(peaks, bands, current);
  return true;
}
