import { munkres } from "munkres";
import { type Correction, FAILED, ONE_PASS, ROTATED, type Stepper } from "../contract/stepper.ts";
import { nearestOrthogonal } from "./polar.ts";
import type { Ties } from "./ties.ts";

/** No other column can overlap more with a vector than one whose overlap is above √½. */
export const CLEAR_OVERLAP = 0.71;
/** Inside a cluster every column scores alike, and this much of the plain overlap settles it. */
export const TIE_BREAK = 0.01;

/** Keeps each eigenvector in the column, and with the sign, of the vector that it continues. */
export class Matcher {
  private readonly stepper: Stepper;
  private readonly ties: Ties;
  private readonly m: number;

  constructor(stepper: Stepper, ties: Ties, m: number) {
    this.stepper = stepper;
    this.ties = ties;
    this.m = m;
  }

  /** Makes eigendata of a guess. Failing that it starts from the reference basis, and failing that from scratch. */
  refine(slot: number, place: number, reference: number, precision: number): Correction {
    return this.recover(this.stepper.correct(slot, place, precision), slot, place, reference, precision);
  }

  /** The rest of `refine`, after its first correction. A poor guess may have converged to other signs or places. */
  recover(correction: Correction, slot: number, place: number, reference: number, precision: number): Correction {
    if (correction === ONE_PASS) return correction;
    const { stepper } = this;
    if (correction === FAILED) {
      stepper.copy(reference, slot);
      if (stepper.correct(slot, place, precision) === FAILED) stepper.solve(slot, place);
    }
    this.match(slot, reference);
    return correction === FAILED ? ROTATED : correction;
  }

  /** Orders and signs the columns by an optimal assignment to the reference's. */
  match(slot: number, reference: number): void {
    const { stepper, m } = this;
    if (stepper.leastOverlap(slot, reference) > CLEAR_OVERLAP) return;
    const overlaps = stepper.overlaps(slot, reference);
    const values = stepper.values(slot);
    const unmatched = values.slice();
    const permutation = new Float64Array(m * m);
    for (const [from, to] of this.assignment(overlaps, values)) {
      permutation[from * m + to] = overlaps[from * m + to] < 0 ? -1 : 1;
      values[to] = unmatched[from];
    }
    stepper.transform(slot, permutation);
  }

  /** Turns the vectors of each cluster, within their span, as close as can be to the reference's (Procrustes). */
  align(slot: number, reference: number, clusters: readonly number[][]): void {
    const { stepper, m } = this;
    const overlaps = stepper.overlaps(slot, reference);
    const rotation = new Float64Array(m * m);
    for (let i = 0; i < m; i++) rotation[i * m + i] = 1;
    for (const cluster of clusters) {
      const c = cluster.length;
      const block = new Float64Array(c * c);
      cluster.forEach((i, a) => cluster.forEach((j, b) => (block[a * c + b] = overlaps[i * m + j])));
      const Q = nearestOrthogonal(block, c);
      if (Q) cluster.forEach((i, a) => cluster.forEach((j, b) => (rotation[i * m + j] = Q[a * c + b])));
    }
    stepper.transform(slot, rotation);
  }

  /** Makes the first entry of each vector that is about its largest positive, so that back ends start alike. */
  normaliseSigns(slot: number): void {
    const { stepper, m } = this;
    const vectors = stepper.readVectors(slot);
    const signs = new Float64Array(m * m);
    for (let column = 0; column < m; column++) {
      let leading = 0;
      for (let k = column; k < vectors.length; k += m) {
        if (Math.abs(vectors[k]) > 1.001 * Math.abs(leading)) leading = vectors[k];
      }
      signs[column * m + column] = leading < 0 ? -1 : 1;
    }
    stepper.transform(slot, signs);
  }

  /** Pairs of a column and its place. A tied column scores with all of the reference vector that its cluster spans. */
  private assignment(overlaps: Float64Array, values: Float64Array): [number, number][] {
    const { ties, m } = this;
    const weight = (i: number, j: number): number => Math.min(overlaps[i * m + j] ** 2, 1) || 0;
    ties.group(values);
    const spanned = new Float64Array(m * m);
    for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) spanned[ties.groups[i] * m + j] += weight(i, j);
    const costs: Float64Array[] = [];
    for (let i = 0; i < m; i++) {
      costs.push(new Float64Array(m));
      for (let j = 0; j < m; j++) costs[i][j] = -spanned[ties.groups[i] * m + j] - TIE_BREAK * weight(i, j);
    }
    return munkres(costs);
  }
}
