import { abs, type Complex, cosine, item, minus, over, plus, scaled, times } from "../../complex.ts";
import { PROBE, type Stepper } from "../../contract/stepper.ts";
import type { Forecaster } from "../../forecast/forecaster.ts";
import { type ApproachFinder, STEADY, type Stretch } from "../approach.ts";
import type { PlaneTies } from "./ties.ts";

const MOST_PROBES = 8;
/** Three eigenvalues that merge are equally far apart, so a third may be this much nearer. */
const NEIGHBOURLY = 0.8;
/** A search ends when its next move would change the gap by about this share. */
const GAP_PRECISION = 1e-4;
/** At an exceptional point the condition numbers are at least this many times those at a sample beside it. */
const MERGING = 5;
/** A difference that has turned this far, as a cosine, has gone through zero or close by it. */
const REVERSED = -0.7;
/** A move of less than this share of a step is not worth a probe. */
const CLOSE_ENOUGH = 1e-6;

/** What two eigenvalues did between two samples. `at` counts from the newest sample, on the clock. */
export interface Meeting {
  readonly kind: "exceptional" | "crossing" | "avoided";
  readonly at: number;
  readonly gap?: number;
  /** Whether the curves, followed through the meeting, end in each other's columns. */
  readonly turns?: boolean;
}

/**
 * Looks between the samples of a general flow. The difference Δ of two eigenvalues has a branch point where their
 * vectors merge, but Δ² is smooth: it has a simple zero at an exceptional point, and a double one at a crossing.
 */
export class MeetingFinder {
  private readonly stepper: Stepper;
  private readonly forecaster: Forecaster;
  private readonly finder: ApproachFinder;
  private readonly ties: PlaneTies;
  private readonly isReal: boolean;
  private kept: Float64Array | undefined;

  constructor(
    parts: { stepper: Stepper; forecaster: Forecaster; finder: ApproachFinder },
    ties: PlaneTies,
    isReal: boolean,
  ) {
    this.stepper = parts.stepper;
    this.forecaster = parts.forecaster;
    this.finder = parts.finder;
    this.ties = ties;
    this.isReal = isReal;
  }

  /** λ[j] − λ[i] in a slot, over the flow's norm. */
  difference(slot: number, i: number, j: number): Complex {
    const values = this.stepper.values(slot);
    return scaled(minus(item(values, j), item(values, i)), 1 / (this.forecaster.norm || 1));
  }

  /** Has to be called before the pairs of a new stretch are examined. */
  begin(): void {
    this.kept = undefined;
  }

  /**
   * For two columns whose difference has turned sharply. There is no meeting if they only swept past each other.
   * A probe costs a solve, and on a coarse flow most pairs turn, so it is spent only where it can tell something.
   */
  examine(i: number, j: number, stretch: Stretch, resolution: number): Meeting | undefined {
    const { older, newer } = stretch;
    const [before, after] = [this.difference(older, i, j), this.difference(newer, i, j)];
    const condition = Math.min(this.condition(older, i, j), this.condition(newer, i, j));
    const hasMerged = (): boolean => this.condition(PROBE, i, j) > MERGING * condition;
    const changesNature = (slot: number): boolean => this.natureOf(older, i, j) * this.natureOf(slot, i, j) < 0;
    const isVisible = Math.max(abs(before), abs(after)) * this.forecaster.norm > resolution;
    const branch = nearestZero(times(before, before), times(after, after), stretch);
    if (changesNature(newer)) {
      return { kind: "exceptional", at: isVisible ? this.search(i, j, stretch, branch, "zero") : branch };
    }
    const isSteady = this.isSteady(i, stretch) && this.isSteady(j, stretch);
    if (!isSteady && !(isVisible && (this.areNeighbours(older, i, j) || this.areNeighbours(newer, i, j)))) return;
    if (cosine(before, after) > REVERSED) {
      if (isSteady) return undefined;
      const at = this.search(i, j, stretch, branch, "zero");
      return hasMerged() ? { kind: "exceptional", at } : undefined;
    }
    if (!isVisible) return { kind: "crossing", at: nearestZero(before, after, stretch) };
    const at = this.search(i, j, stretch, nearestZero(before, after, stretch), "least");
    const least = this.difference(PROBE, i, j);
    const gap = abs(least) * this.forecaster.norm;
    const isResolved = gap > condition * resolution;
    if (hasMerged() || (isResolved && changesNature(PROBE))) return { kind: "exceptional", at };
    if (!isResolved) return { kind: "crossing", at };
    // Vectors that stay themselves have passed each other in the plane. Mixed ones follow the square root of Δ².
    const isMixed = this.finder.kept(PROBE, newer)[i] < 0.8;
    return { kind: "avoided", at, gap, turns: isMixed && cosine(before, least) * cosine(least, after) < 0 };
  }

  /**
   * Newton's method along the flow, for the zero of Δ² or for that of its slope. With D = X⁻¹ȦX, Δ² is to first order
   * (Δ + d s)² + 4 D[i,j] D[j,i] s², where d = D[j,j] − D[i,i]. The eigendata of the last probe stays in PROBE.
   */
  search(i: number, j: number, stretch: Stretch, start: number, goal: "zero" | "least"): number {
    const { finder, forecaster } = this;
    const m = this.ties.groups.length;
    let at = start;
    for (let probes = 1; ; probes++) {
      const D = finder.probe(at, stretch).map((entry) => entry / forecaster.norm);
      const gap = this.difference(PROBE, i, j);
      const d = minus(item(D, j * m + j), item(D, i * m + i));
      const curvature = plus(times(d, d), scaled(times(item(D, i * m + j), item(D, j * m + i)), 4));
      const move = goal === "zero" ? -over(gap, d)[0] / 2 : -over(times(gap, d), curvature)[0];
      const matters = Math.abs(move) * Math.sqrt(abs(curvature)) > Math.max(GAP_PRECISION * abs(gap), Number.EPSILON);
      const proposed = at + move * forecaster.timeline.pace;
      if (!(proposed >= stretch.from && proposed <= stretch.to)) return at;
      if (probes === MOST_PROBES || !(goal === "zero" ? Math.abs(move) > CLOSE_ENOUGH : matters)) return proposed;
      at = proposed;
    }
  }

  private isSteady(column: number, { older, newer }: Stretch): boolean {
    return (this.kept ??= this.finder.kept(newer, older))[column] >= STEADY;
  }

  /** Whether no third eigenvalue is much nearer to either than they are to each other. */
  private areNeighbours(slot: number, i: number, j: number): boolean {
    const reach = NEIGHBOURLY * abs(this.difference(slot, i, j));
    const isBetween = (k: number): boolean => [i, j].some((own) => abs(this.difference(slot, own, k)) < reach);
    return !this.ties.sorted.some((k) => k !== i && k !== j && isBetween(k) && !this.areTwins(slot, k, i, j));
  }

  /** Whether column k has the eigenvalue of i or of j. */
  private areTwins(slot: number, k: number, i: number, j: number): boolean {
    return [i, j].some((own) => abs(this.difference(slot, own, k)) * this.forecaster.norm <= this.ties.unit);
  }

  private condition(slot: number, i: number, j: number): number {
    return this.ties.conditionOf(this.stepper.values(slot), i, j);
  }

  /** In a real flow: 1 for two real eigenvalues, and −1 for a conjugate pair. Otherwise 0. */
  private natureOf(slot: number, i: number, j: number): number {
    const values = this.stepper.values(slot);
    if (!this.isReal || values[2 * i + 1] !== -values[2 * j + 1]) return 0;
    return values[2 * i + 1] === 0 ? 1 : values[2 * i] === values[2 * j] ? -1 : 0;
  }
}

/** Where the straight line from one number to the other comes nearest to zero. */
function nearestZero(before: Complex, after: Complex, { from, to }: Stretch): number {
  return from + (to - from) * Math.min(Math.max(over(before, minus(before, after))[0] || 0, 0), 1);
}
