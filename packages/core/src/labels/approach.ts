import { PROBE, type Stepper, TARGET } from "../contract/stepper.ts";
import { modulus, widthOf } from "../dense.ts";
import { FITS } from "../forecast/fits.ts";
import type { Forecaster } from "../forecast/forecaster.ts";
import type { Matcher } from "./matcher.ts";

const MOST_PROBES = 24;
/** The search ends when the next move would change the gap's distance from its least by about this share, squared. */
const GAP_PRECISION = 1e-4;
const BISECTIONS = 30;
/** A vector that keeps less of itself than this in one step, as a squared overlap, is not steady. */
export const STEADY = 0.9;
const STEADY_BASES = 7;

/** The closest approach of two eigenvalues. `at` counts from the newest sample, on the clock. */
export interface Approach {
  readonly at: number;
  readonly gap: number;
  /** False if the search ran into an end of its stretch, as it can where a long one has several dips. */
  readonly isMinimum: boolean;
}

/** A stretch of the flow between two slots, which lie at `from` and `to`. */
export interface Stretch {
  readonly older: number;
  readonly newer: number;
  readonly from: number;
  readonly to: number;
}

/** Looks between the samples, on the polynomial through them, which is smooth even where its eigenvectors are not. */
export class ApproachFinder {
  private readonly stepper: Stepper;
  private readonly forecaster: Forecaster;
  private readonly matcher: Matcher;
  private readonly m: number;
  private readonly precision: number;

  constructor(stepper: Stepper, forecaster: Forecaster, matcher: Matcher, m: number, precision: number) {
    this.stepper = stepper;
    this.forecaster = forecaster;
    this.matcher = matcher;
    this.m = m;
    this.precision = precision;
  }

  /**
   * How far the newest vectors are from their extrapolation: entry (i, j) is the angle in the plane of i and j.
   * An avoided crossing of gap γ turns its vectors by γ / 2Δ at a distance Δ, with opposite signs on its two sides,
   * and no polynomial foresees that. So γ ≤ 2 Δ |angle|, which clears most true crossings without a search.
   */
  surprise({ newer, to }: Stretch): Float64Array {
    this.stepper.guess(PROBE, this.forecaster.guessWeights(to, newer === 0 ? 1 : 0));
    return this.stepper.overlaps(PROBE, newer).slice();
  }

  /** Where the polynomial through the differences of two columns' values changes sign. */
  crossingPoint(i: number, j: number, { from, to }: Stretch): number {
    const { timeline, planner } = this.forecaster;
    const fit = planner.guessFit.degree > 1 ? planner.guessFit : FITS[1];
    const differences = Array.from({ length: fit.window }, (_, age) => this.difference(age, i, j));
    let [before, after] = [from, to];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (before + after) / 2;
      const difference = timeline.weights(fit, middle).reduce((sum, weight, age) => sum + weight * differences[age], 0);
      if (difference > 0) before = middle;
      else after = middle;
    }
    return (before + after) / 2;
  }

  /** λ[j] − λ[i] in a slot. */
  difference(slot: number, i: number, j: number): number {
    const values = this.stepper.values(slot);
    return values[j] - values[i];
  }

  /** Leaves the eigendata of a point of the stretch in PROBE, and gives the flow's change in one step in that basis. */
  probe(at: number, { newer }: Stretch): Float64Array {
    const { stepper } = this;
    const { timeline, localFit } = this.forecaster;
    stepper.combine(TARGET, timeline.weights(localFit, at));
    stepper.copy(newer, PROBE);
    this.matcher.refine(PROBE, TARGET, newer, this.precision);
    stepper.combine(TARGET, timeline.slopeWeights(localFit, at));
    return stepper.project(PROBE, TARGET);
  }

  /** For each column, how much of it the two slots share, from 0 to 1. */
  kept(slot: number, other: number): Float64Array {
    const { m } = this;
    const weights = this.matcher.weights(slot, other);
    return new Float64Array(m).map((_, i) => weights[i * m + i]);
  }

  /** For each column, the least that any of the last few steps has kept of it. */
  steadiness(): Float64Array {
    const least = new Float64Array(this.m).fill(1);
    for (let age = 1; age < Math.min(this.forecaster.timeline.depth, STEADY_BASES); age++) {
      this.kept(age - 1, age).forEach((share, i) => (least[i] = Math.min(least[i], share)));
    }
    return least;
  }

  /**
   * Minimises the gap of columns i and j from `start`, and leaves the eigendata of that point in PROBE.
   * With D = XᵀȦX the gap is, to first order, the length of (Δ + d s, 2 c s), where d = D[j,j] − D[i,i] and
   * c = D[i,j]. So Δ d is half the slope of its square, and d² + 4c² about half the curvature.
   */
  closest(i: number, j: number, stretch: Stretch, start: number): Approach {
    const { forecaster, m } = this;
    const { timeline, norm } = forecaster;
    let { from, to } = stretch;
    let at = start;
    let last = { at: NaN, slope: NaN };
    for (let probes = 1; ; probes++) {
      const D = this.probe(at, stretch);
      const width = widthOf(D, m);
      const gap = this.difference(PROBE, i, j) / norm;
      const d = (D[width * (j * m + j)] - D[width * (i * m + i)]) / norm;
      const speed = Math.hypot(d, (2 * modulus(D, i * m + j, width)) / norm);
      const slope = gap * d;
      const secant = ((slope - last.slope) * timeline.pace) / (at - last.at);
      const move = -slope / (secant > 0 ? secant : speed ** 2);
      const isThere = !(Math.abs(move) * speed > Math.max(GAP_PRECISION * Math.abs(gap), this.precision));
      if (slope > 0) to = at;
      else from = at;
      const proposed = at + move * timeline.pace;
      const isInside = proposed > from && proposed < to;
      if (isThere || probes === MOST_PROBES || from === to) {
        return { at: isInside ? proposed : at, gap: Math.abs(gap) * norm, isMinimum: isThere };
      }
      last = { at, slope };
      at = isInside ? proposed : (from + to) / 2;
    }
  }

  /**
   * After `closest`, for a column i that was below j and is now above it: the signs that carry the lower curve from
   * i to j and the upper one from j to i, through the vectors at the least gap.
   */
  signsOfTurn(i: number, j: number, { older, newer }: Stretch): [number, number] {
    const { stepper, m } = this;
    const [lower, upper] = this.difference(PROBE, i, j) > 0 ? [i, j] : [j, i];
    const before = stepper.overlaps(PROBE, older);
    const [lowerBefore, upperBefore] = [before[lower * m + i], before[upper * m + j]];
    const after = stepper.overlaps(PROBE, newer);
    return [lowerBefore * after[lower * m + j] < 0 ? -1 : 1, upperBefore * after[upper * m + i] < 0 ? -1 : 1];
  }
}
