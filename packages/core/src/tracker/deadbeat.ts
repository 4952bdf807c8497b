import { CALM, INCOMING, ONE_PASS, ONLY_ADMITTED, REFUSED } from "../contract/stepper.ts";
import type { Correction, Glider, Labelling, Plan } from "../contract/stepper.ts";
import type { Sample } from "../sample.ts";
import type { Clock } from "./clock.ts";
import type { Course } from "./course.ts";
import { Cruise } from "./cruise.ts";
import type { Follower } from "./follower.ts";
import type { Settings } from "./settings.ts";

/**
 * The methods `deadbeat` and `hold`. Where the flow is smooth, predicting is the cheapest way to the next sample's
 * eigendata, so it is done there even if nobody wants the prediction.
 */
export class DeadbeatCourse implements Course {
  static readonly saved = ["cruising"];

  readonly cruise: Cruise | undefined;
  private readonly follower: Follower;
  private readonly settings: Settings;
  private readonly clock: Clock;
  private readonly glider: Glider | undefined;
  private readonly predicts: boolean;
  /** Whether a glide can take the next sample, and the plan that the glider has for it. */
  private cruising = false;
  private plan: Plan | undefined = undefined;
  /** The valleys' revision that the plan's bands belong to. */
  private plannedRevision = 0;

  constructor(follower: Follower, settings: Settings, clock: Clock) {
    this.follower = follower;
    this.settings = settings;
    this.clock = clock;
    this.glider = settings.jumpThreshold === undefined ? follower.stepper.glider : undefined;
    this.cruise = this.glider && new Cruise(this.glider, follower, clock);
    this.predicts = settings.method === "deadbeat" && settings.predict;
  }

  push(sample: Sample): boolean {
    const { glider, follower, cruise } = this;
    let glide = cruise?.handedBack;
    if (cruise) cruise.handedBack = undefined;
    if (glide === undefined && this.cruising && glider && this.keepsTime()) {
      if (!this.plan || follower.watch.valleys.revision !== this.plannedRevision) this.layPlan(glider);
      glide = glider.glide(sample);
    }
    glide ??= follower.stepper.admit(sample) ? ONLY_ADMITTED : REFUSED;
    if (glide === REFUSED) return false;
    if (glide === ONLY_ADMITTED) this.step();
    else if (glide === CALM) this.afterCalm();
    else this.afterGlide(glide);
    return true;
  }

  skip(ahead: number): void {
    const { follower } = this;
    if (this.settings.method !== "hold") {
      follower.forecaster.forecast(ahead);
      const labelling = follower.anticipate();
      follower.stepper.publish(INCOMING, labelling, follower.stepper.current);
    }
    this.predict(ahead + this.clock.ahead);
  }

  private keepsTime(): boolean {
    const { clock } = this;
    if (!clock.runsOnTimes) return true;
    const { timeline, horizon } = this.follower.forecaster;
    return timeline.same(clock.position - timeline.at(0), horizon) && timeline.same(clock.ahead, horizon);
  }

  private step(): void {
    const { follower } = this;
    const verdict = follower.judge();
    follower.rebalance(verdict);
    follower.solveCurrent(verdict);
    follower.label(verdict);
    follower.publishCurrent();
    if (follower.forecaster.isReviewDue()) follower.review();
    this.predict(this.clock.ahead);
  }

  private predict(ahead: number): void {
    const { follower } = this;
    const { forecaster, stepper } = follower;
    forecaster.forecast(ahead);
    follower.prepared = false;
    if (this.predicts || forecaster.miss <= forecaster.floor) {
      const labelling = follower.anticipate();
      if (this.predicts) stepper.publish(INCOMING, labelling, stepper.next);
    }
    this.reconsider();
  }

  private afterCalm(): void {
    const { forecaster, watch } = this.follower;
    const isReviewDue = forecaster.noteSmooth();
    watch.rest(0);
    if (isReviewDue) this.review();
    else this.cruise?.open();
  }

  /** The bookkeeping of a step that the glider has computed. Only what it could not know is done again. */
  private afterGlide(correction: Correction): void {
    const { follower } = this;
    const { forecaster, watch } = follower;
    const planned = watch.labelling;
    const isReviewDue = forecaster.noteSmooth();
    watch.advance();
    if (watch.labelling !== planned) follower.publishCurrent();
    if (correction !== ONE_PASS || watch.hasTies) {
      this.republish(follower.finishAnticipating(correction, this.settings.precision));
    } else {
      const labelling = watch.foresee(INCOMING, forecaster.horizon);
      if (labelling !== planned) this.republish(labelling);
      if (!isReviewDue && watch.labelling === planned) return;
    }
    if (isReviewDue) this.review();
    else this.reconsider();
  }

  private review(): void {
    const { forecaster } = this.follower;
    const { fit } = forecaster.planner;
    this.follower.review();
    if (forecaster.planner.fit === fit) this.reconsider();
    else this.predict(forecaster.horizon);
  }

  private republish(labelling: Labelling): void {
    const { stepper } = this.follower;
    if (this.predicts) stepper.publish(INCOMING, labelling, stepper.next);
  }

  private reconsider(): void {
    const { prepared, precise, forecaster, watch } = this.follower;
    const { planner, timeline } = forecaster;
    this.cruising =
      prepared &&
      precise &&
      !watch.hasTies &&
      forecaster.suspects === 0 &&
      forecaster.miss <= forecaster.floor &&
      timeline.continuesEvenly(Math.max(planner.fit.window, planner.guessFit.window), forecaster.horizon);
    const { plan } = this;
    const isSame = plan?.sampleWeights === planner.fit.weights && plan.basisWeights === planner.guessFit.weights;
    if (!isSame || forecaster.noise > 0 || plan.labelling !== watch.labelling) this.plan = undefined;
  }

  private layPlan(glider: Glider): void {
    const { forecaster, watch } = this.follower;
    const { fit, guessFit } = forecaster.planner;
    const { tolerance, precision } = this.settings;
    const { labelling } = watch;
    const bands = watch.bands();
    this.plan = { sampleWeights: fit.weights, basisWeights: guessFit.weights, labelling, bands, tolerance, precision };
    this.plannedRevision = watch.valleys.revision;
    glider.plan(this.plan);
  }
}
