import { INCOMING, type Recursion } from "../contract/stepper.ts";
import type { Verdict } from "../forecast/forecaster.ts";
import type { Sample, Shape } from "../sample.ts";
import type { Course } from "../tracker/course.ts";
import type { Follower } from "../tracker/follower.ts";
import type { ZnnSettings } from "../tracker/settings.ts";
import { hasBrokenDown } from "./breakdown.ts";

export { LOST_ORTHOGONALITY } from "./breakdown.ts";

/** The paper's method. Static solves fill the stencil after a start, a jump or a breakdown, and it recurs from there. */
export class ZnnCourse implements Course {
  static readonly saved = ["run", "isLost", "singularSystems"];

  readonly recursion: Recursion;
  singularSystems = 0;
  private readonly follower: Follower;
  private readonly shape: Shape;
  private readonly recovers: boolean;
  private readonly startUp: number;
  /** How many evenly spaced samples the recursion has, up to those of its start-up. */
  private run = 0;
  private isLost = false;

  constructor(follower: Follower, shape: Shape, znn: ZnnSettings, recursion: Recursion) {
    this.follower = follower;
    this.shape = shape;
    this.recursion = recursion;
    this.recovers = znn.recover;
    this.startUp = Math.max(znn.a.length, znn.backward.length);
  }

  push(sample: Sample): boolean {
    const { follower, recursion } = this;
    const { stepper, forecaster, watch } = follower;
    if (!stepper.admit(sample)) return false;
    const verdict = follower.judge();
    if (follower.rebalance(verdict) || verdict === "suspect" || verdict === "outlier") this.run = 0;
    recursion.age();
    if (this.run === this.startUp && this.holdsTogether()) follower.adoptCurrent();
    else this.startUpWith(verdict);
    if (!this.isLost) follower.label(verdict);
    follower.publishCurrent();
    if (forecaster.isReviewDue()) follower.review();
    forecaster.forecast(1);
    if (this.run < this.startUp) {
      follower.publishCurrent(stepper.next);
    } else {
      this.singularSystems += recursion.step();
      stepper.publish(INCOMING, watch.settled(watch.labelling, watch.labelling, INCOMING), stepper.next);
    }
    return true;
  }

  /** The recursion needs every sample, so a gap is bridged by extrapolation, and it starts anew after it. */
  skip(ahead: number): void {
    const { follower } = this;
    const { stepper, forecaster } = follower;
    this.run = 0;
    [stepper.current, stepper.next].forEach((to, steps) => {
      forecaster.forecast(ahead + steps);
      stepper.publish(INCOMING, follower.anticipate(), to);
    });
  }

  /** Reports a breakdown once, and tells whether the recursion goes on. */
  private holdsTogether(): boolean {
    const { stepper, journal, watch } = this.follower;
    const wasLost = this.isLost;
    this.isLost = hasBrokenDown(stepper, this.shape);
    if (this.isLost && !wasLost) journal.now("lost");
    if (wasLost && !this.isLost) watch.restart(0);
    if (this.isLost && this.recovers) this.run = 0;
    return this.run > 0;
  }

  private startUpWith(verdict: Verdict): void {
    const { follower } = this;
    follower.prepared = false;
    follower.solveCurrent(verdict);
    // A general flow breaks down at its exceptional points, which the watch has to see.
    if (this.isLost && !(this.shape.kind === "general" && this.recovers)) follower.watch.restart(0);
    this.isLost = false;
    this.recursion.adopt(this.run++ === 0);
  }
}
