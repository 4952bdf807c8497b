import { abs, item, minus, normaliseColumns, ONE, partnersOf, times } from "../../complex.ts";
import { conditionsOf, inverse } from "../../dense.ts";
import { frobeniusNorm } from "../../diagnostics.ts";
import { Matcher } from "../matcher.ts";

/** Past this, a block of overlaps is too near to singular to carry a basis over. */
const WORST_BLOCK = 100;

/** Matches the bases of a general flow, whose vectors may be nearly parallel and still belong to different pairs. */
export class PlaneMatcher extends Matcher {
  /**
   * The trace of the product of two spectral projectors, (X⁻¹Y)[i,j] (Y⁻¹X)[j,i], is for a general flow what the
   * squared overlap is for a symmetric one. It is 1 for the same eigenpair, and does not depend on the coordinates.
   */
  override weights(slot: number, reference: number): Float64Array {
    const { stepper, m } = this;
    const forth = stepper.overlaps(slot, reference).slice();
    const back = stepper.overlaps(reference, slot);
    return Float64Array.from({ length: m * m }, (_, k) => {
      const trace = times(item(forth, k), item(back, (k % m) * m + Math.floor(k / m)));
      return Math.max(1 - abs(minus(trace, ONE)), 0) || 0;
    });
  }

  /** Projects the reference's vectors on each cluster's eigenspace, unless that parts a real flow's pairs. */
  override align(slot: number, reference: number, clusters: readonly number[][]): void {
    const { stepper, m } = this;
    const unaligned = stepper.readVectors(slot).slice();
    super.align(slot, reference, clusters);
    const X = stepper.readVectors(slot);
    normaliseColumns(X, m);
    stepper.writeVectors(slot, this.hasRealSamples && partnersOf(X, m).includes(-1) ? unaligned : X);
    this.rephase(slot, reference);
  }

  protected override turnWithin(block: Float64Array, c: number): Float64Array | undefined {
    const inverted = inverse(block, c);
    const isRegular =
      frobeniusNorm(inverted) < WORST_BLOCK && Math.max(...conditionsOf(block, c, inverted)) < WORST_BLOCK;
    return isRegular ? block : undefined;
  }

  /** Near an exceptional point the projectors say nothing, and the nearest eigenvalue is taken. */
  protected override addToCosts(costs: Float64Array[], slot: number, reference: number): void {
    const [values, before] = [this.stepper.values(slot), this.stepper.values(reference)];
    const distances = costs.map((row, i) => row.map((_, j) => abs(minus(item(values, i), item(before, j)))));
    const largest = Math.max(...distances.map((row) => Math.max(...row)));
    costs.forEach((row, i) => row.forEach((_, j) => (row[j] += distances[i][j] / largest || 0)));
  }
}
