import { CALM_TOLERANCES } from "./generated/contract";
import { entry } from "./vector";
import { Workspace } from "./workspace";

/** Whether every gap of two sets of eigenvalues lies within the plan's bands. */
export function areWithinBands(space: Workspace, one: usize, other: usize): bool {
  const tie = f64x2.splat(<f64>CALM_TOLERANCES * space.tolerance * space.norm);
  let below = f64x2(entry(one, load<i32>(space.bands, 16)), entry(other, load<i32>(space.bands, 16)));
  let isWithin = i64x2.splat(-1);
  for (let band = space.bands, left = space.n - 1; left > 0; left--, band += 32) {
    const above = f64x2(entry(one, load<i32>(band, 20)), entry(other, load<i32>(band, 20)));
    const gap = f64x2.sub(above, below);
    const isAboveLow = f64x2.gt(gap, f64x2.pmax(tie, v128.load64_splat(band)));
    isWithin = v128.and(isWithin, v128.and(isAboveLow, f64x2.le(gap, v128.load64_splat(band, 8))));
    below = above;
  }
  return i64x2.all_true(isWithin);
}
