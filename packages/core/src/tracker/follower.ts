import {
  type Correction,
  FORECAST,
  INCOMING,
  type Labelling,
  ONE_PASS,
  ROTATED,
  SPARE,
  type Stepper,
} from "../contract/stepper.ts";
import { Forecaster, type Verdict } from "../forecast/forecaster.ts";
import { BalancedFrame } from "../frames/balance.ts";
import { ApproachFinder } from "../labels/approach.ts";
import { type LabelWatch, WatchParts } from "../labels/label-watch.ts";
import { Matcher } from "../labels/matcher.ts";
import { PlaneMatcher } from "../labels/plane/matcher.ts";
import { PlaneTies } from "../labels/plane/ties.ts";
import { PlaneWatch } from "../labels/plane/watch.ts";
import { Ties } from "../labels/ties.ts";
import { Watch } from "../labels/watch.ts";
import type { Eigendata } from "../sample.ts";
import type { Clock } from "./clock.ts";
import { Journal } from "./journal.ts";
import type { Settings } from "./settings.ts";

/** A prediction need not be solved to more than this share of the forecast's own miss. */
const LOOSENESS = 1e-3;
const LOOSEST = 1e-5;
const NONE: readonly number[][] = [];

/** The phases of a step, of which each method is made: judge a sample, find its eigendata, label it, and predict. */
export class Follower {
  static readonly saved = ["prepared", "precise", "guided"];

  readonly stepper: Stepper;
  readonly forecaster: Forecaster;
  readonly journal: Journal;
  readonly ties: Ties;
  readonly watch: LabelWatch;
  private readonly matcher: Matcher;
  private readonly settings: Settings;
  /** Whether the incoming basis belongs to the forecast, and whether it is solved to full precision. */
  prepared = false;
  precise = false;
  /**
   * Noise mixes the vectors of tied eigenvalues. The kept basis is then a guide, which carries on the vectors from
   * before the tie, and the sample's own eigendata is in the spare slot.
   */
  private guided = false;

  constructor(stepper: Stepper, settings: Settings, clock: Clock) {
    const { shape, follow } = settings;
    const { m } = shape;
    this.stepper = stepper;
    this.settings = settings;
    const forecaster = (this.forecaster = new Forecaster(stepper, settings, clock));
    const journal = (this.journal = new Journal(clock, forecaster.timeline));
    const planeTies = shape.kind === "general" ? new PlaneTies(stepper, forecaster, m) : undefined;
    const ties = (this.ties = planeTies ?? new Ties(stepper, forecaster, m));
    this.matcher = new (planeTies ? PlaneMatcher : Matcher)(stepper, ties, shape);
    const finder = new ApproachFinder(stepper, forecaster, this.matcher, m, settings.precision);
    const parts = new WatchParts(stepper, forecaster, ties, finder, journal);
    this.watch = planeTies
      ? new PlaneWatch({ ...parts, ties: planeTies }, shape, follow)
      : new Watch(parts, shape, follow);
  }

  /** Judges the sample that the stepper has admitted, and reports what that settles. */
  judge(): Verdict {
    const verdict = this.forecaster.judge();
    if (verdict === "suspect" && this.forecaster.suspects === 1) this.journal.markSuspect();
    else if (verdict === "jump" || verdict === "outlier") this.journal.atSuspect(verdict);
    return verdict;
  }

  /** Lets a general flow choose new units for its variables, unless the sample may not belong to it. */
  rebalance(verdict: Verdict): boolean {
    const { stepper, forecaster } = this;
    if (!(stepper instanceof BalancedFrame) || verdict === "suspect") return false;
    if (!stepper.rebalance(forecaster.timeline.depth)) return false;
    forecaster.rescale();
    this.prepared = false;
    return true;
  }

  /** Makes the basis of age 0 the eigendata of the newest sample. */
  solveCurrent(verdict: Verdict): void {
    const { stepper, forecaster, matcher } = this;
    const wasGuided = this.guided;
    this.guided = false;
    if (verdict === "first") {
      stepper.solve(0, 0);
      return matcher.normaliseSigns(0);
    }
    const isPredicted = this.prepared && forecaster.onTime && verdict !== "outlier";
    if (isPredicted && this.precise && verdict === "smooth" && forecaster.miss <= forecaster.floor) return;
    if (!isPredicted) stepper.guess(0, forecaster.guessWeights(0, 1));
    const correction = matcher.refine(0, 0, 1, this.settings.precision);
    if (correction !== ONE_PASS) forecaster.planner.hurry();
    if (wasGuided && correction === ONE_PASS) matcher.match(0, 1);
    const clusters = this.clustersToAlign(0, correction);
    if (clusters.length === 0) return;
    this.guided = !this.ties.areEigenspaces(stepper.values(0), clusters);
    if (this.guided) stepper.copy(0, SPARE);
    matcher.align(0, 1, clusters);
  }

  /** Takes the basis of age 0 as it is. */
  adoptCurrent(): void {
    this.guided = false;
  }

  /** Lets the watch see the newest basis. A suspect is left out, since it may not belong to the flow. */
  label(verdict: Verdict): void {
    const { watch } = this;
    if (verdict === "first") return watch.restart(0);
    if (verdict === "suspect") return watch.keepSorted(0);
    if (verdict === "jump") watch.restart(1);
    watch.advance();
    watch.keepSorted(0);
  }

  publishCurrent(to: Eigendata = this.stepper.current): void {
    this.stepper.publish(this.guided ? SPARE : 0, this.watch.labelling, to);
  }

  review(): void {
    this.forecaster.review();
    this.ties.review(0);
  }

  /** Solves the forecast into the incoming slot, and gives its labelling. */
  anticipate(): Labelling {
    const { forecaster, stepper } = this;
    const { horizon, noise, norm } = forecaster;
    const loose = Math.min((LOOSENESS * noise) / norm, LOOSEST);
    const precision = loose > this.settings.precision ? loose : this.settings.precision;
    stepper.guess(INCOMING, forecaster.guessWeights(horizon, 0));
    return this.finishAnticipating(stepper.correct(INCOMING, FORECAST, precision), precision);
  }

  /** The rest of `anticipate`, after the first correction. */
  finishAnticipating(correction: Correction, precision: number): Labelling {
    if (correction !== ONE_PASS) this.forecaster.planner.hurry();
    const isExact = this.settle(INCOMING, FORECAST, correction, precision);
    this.prepared = true;
    this.precise = isExact && precision === this.settings.precision;
    return this.watch.foresee(INCOMING, this.forecaster.horizon);
  }

  /** Finishes a prediction after its first correction. Tells whether it is still eigendata after aligning its ties. */
  settle(slot: number, place: number, first: Correction, precision: number): boolean {
    const { matcher } = this;
    const correction = matcher.recover(first, slot, place, 0, precision);
    if (this.guided && correction === ONE_PASS) matcher.match(slot, 0);
    const clusters = this.clustersToAlign(slot, correction);
    if (clusters.length === 0) return true;
    matcher.align(slot, 0, clusters);
    return this.ties.areEigenspaces(this.stepper.values(slot), clusters);
  }

  /** Nothing corrects the basis of a tie that lasts. At a tie that passes, the extrapolated vectors are the right ones. */
  private clustersToAlign(slot: number, correction: Correction): readonly number[][] {
    const isNeeded = this.watch.hasTies || correction >= ROTATED;
    return isNeeded ? this.ties.clustersOf(this.stepper.values(slot)) : NONE;
  }
}
