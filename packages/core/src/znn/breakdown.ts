import { abs, item, minus } from "../complex.ts";
import { NORM, type Stepper } from "../contract/stepper.ts";
import { WORST_CONDITION } from "../contract/thresholds.ts";
import { distanceFromIdentity } from "../diagnostics.ts";
import type { Shape } from "../sample.ts";

/** The recursion has broken down once ‖VᴴV − I‖ passes this. */
export const LOST_ORTHOGONALITY = 0.5;
/** For a general flow, once X⁻¹AX is this far from its eigenvalues, as a share of the norm or of a gap. */
const LOST_SHARE = 0.25;
/** Vectors with a smaller condition number than this are not about to merge. */
const MERGING = 3;

/** A general flow has no orthogonality to lose. Its vectors merge, or fall behind at an exceptional point. */
function hasLostPairs(stepper: Stepper, m: number): boolean {
  const values = stepper.values(0);
  const S = stepper.project(0, 0);
  for (let i = 0; i < m; i++) {
    const drift = abs(minus(item(S, i * m + i), item(values, i)));
    if (!(values[2 * m + i] < WORST_CONDITION && drift <= LOST_SHARE * stepper.reading[NORM])) return true;
    for (let j = 0; j < i; j++) {
      const coupling = Math.sqrt(abs(item(S, i * m + j))) * Math.sqrt(abs(item(S, j * m + i)));
      const gap = abs(minus(item(values, i), item(values, j)));
      const isMerging = Math.min(values[2 * m + i], values[2 * m + j]) > MERGING;
      if (coupling > LOST_SHARE * (isMerging ? gap : stepper.reading[NORM])) return true;
    }
  }
  return false;
}

/** Whether the recursion's state, in the basis of age 0, is no longer eigendata of the newest sample. */
export function hasBrokenDown(stepper: Stepper, { m, kind }: Shape): boolean {
  if (kind === "general") return hasLostPairs(stepper, m);
  return !(distanceFromIdentity(stepper.overlaps(0, 0), m) <= LOST_ORTHOGONALITY);
}
