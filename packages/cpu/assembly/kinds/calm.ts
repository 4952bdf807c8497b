import { VALLEY_OF_PEAK } from "../generated/contract";
import { entry, setEntry } from "../vector";
import { item, scaled, square } from "./complex";
import { Space } from "./workspace";

function distance(space: Space, a: v128, b: v128): f64 {
  return sqrt(square(scaled(f64x2.sub(a, b), space.shrink))) / space.shrink;
}

/**
 * Whether each pair of complex eigenvalues is within its band, is wider apart than a tie, and has moved by less than
 * half its distance in the last step and in the next, so that its difference has not turned. It raises the peaks.
 */
export function arePairsCalm(space: Space, tie: f64, before: usize, values: usize, after: usize): bool {
  const n = space.n;
  const moves = space.row;
  const conditions = values + space.stride;
  const shrink = space.shrink;
  const unit = 1 / shrink;
  for (let i = 0; i < n; i++) {
    const value = item(values, i);
    setEntry(moves, i, 2 * (distance(space, value, item(before, i)) + distance(space, value, item(after, i))));
  }
  const toLow = <usize>(n * (n - 1)) * 4;
  for (let i = 0, peak = space.bands; i < n; i++) {
    const value = item(values, i);
    const least = entry(moves, i) + tie * entry(conditions, i);
    for (let j = i + 1; j < n; j++, peak += 8) {
      const gap = sqrt(square(scaled(f64x2.sub(item(values, j), value), shrink))) * unit;
      const highest = load<f64>(peak);
      if (!(gap > least + entry(moves, j) && gap > load<f64>(peak + toLow) && gap > VALLEY_OF_PEAK * highest))
        return false;
      if (gap > highest) store<f64>(peak, gap);
    }
  }
  return true;
}
