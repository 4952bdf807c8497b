import { type Backend, INCOMING, TARGET } from "../contract/stepper.ts";
import { distanceFromIdentity } from "../diagnostics.ts";
import type { Verdict } from "../forecast/forecaster.ts";
import type { Sample } from "../sample.ts";
import type { Course } from "../tracker/course.ts";
import type { Follower } from "../tracker/follower.ts";
import type { Settings, ZnnSettings } from "../tracker/settings.ts";
import { lookAhead } from "./look-ahead.ts";
import type { Derivative, ZnnPoint } from "./system.ts";

/** The recursion has broken down once ‖VᵀV − I‖ passes this. */
export const LOST_ORTHOGONALITY = 0.5;

/**
 * The paper's method. Static solves fill the stencil after a start, a jump or a breakdown, and the recursion runs on
 * from them. It works with time in steps and with A over a power of two, so that its pivots do not depend on units.
 */
export class ZnnCourse implements Course {
  static readonly saved = ["past", "run", "scale", "isLost"];

  private readonly follower: Follower;
  private readonly znn: ZnnSettings;
  private readonly derivative: Derivative;
  private readonly point: { -readonly [Key in keyof ZnnPoint]: ZnnPoint[Key] };
  /** z[k], z[k−1], ... and one more place, for z[k+1]. */
  private readonly past: Float64Array[];
  private readonly zdot: Float64Array;
  private readonly vectors: Float64Array;
  private readonly startUp: number;
  /** How many evenly spaced samples the recursion has, up to those of its start-up. */
  private run = 0;
  private scale = NaN;
  private isLost = false;

  constructor(follower: Follower, { shape: { n }, tau = 1 }: Settings, znn: ZnnSettings, backend: Backend) {
    this.follower = follower;
    this.znn = znn;
    this.derivative = znn.system.prepare(n, (size) => backend.createSolver(size));
    this.past = Array.from({ length: znn.a.length + 1 }, () => new Float64Array(n * (n + 1)));
    this.zdot = new Float64Array(n * (n + 1));
    this.vectors = new Float64Array(n * n);
    const [A, rate] = [new Float64Array(n * n), new Float64Array(n * n)];
    this.point = { n, A, rate, z: this.past[0], eta: znn.eta * tau, mu: znn.mu * tau };
    this.startUp = Math.max(znn.a.length, znn.backward.length);
  }

  push(sample: Sample): boolean {
    const { follower, past } = this;
    const { stepper, forecaster } = follower;
    if (!stepper.admit(sample)) return false;
    const verdict = follower.judge();
    if (verdict === "suspect" || verdict === "outlier") this.run = 0;
    const oldest = past[past.length - 1];
    for (let j = past.length - 1; j > 0; j--) past[j] = past[j - 1];
    past[0] = oldest;
    if (this.run === this.startUp && this.holdsTogether()) follower.adoptCurrent();
    else this.startUpWith(verdict);
    if (!this.isLost) follower.label(verdict);
    follower.publishCurrent();
    if (forecaster.isReviewDue()) follower.review();
    forecaster.forecast(1);
    if (this.run === this.startUp) this.recur();
    else follower.publishCurrent(stepper.next);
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
    this.isLost = !(distanceFromIdentity(stepper.overlaps(0, 0), this.point.n) <= LOST_ORTHOGONALITY);
    if (this.isLost && !wasLost) journal.now("lost");
    if (wasLost && !this.isLost) watch.restart(0);
    if (this.isLost && this.znn.recover) this.run = 0;
    return this.run > 0;
  }

  private startUpWith(verdict: Verdict): void {
    const { follower, past } = this;
    const { stepper, forecaster } = follower;
    const { n } = this.point;
    follower.prepared = false;
    follower.solveCurrent(verdict);
    if (this.isLost) follower.watch.restart(0);
    this.isLost = false;
    if (this.run++ === 0) this.scale = forecaster.norm > 0 ? 2 ** Math.round(Math.log2(forecaster.norm)) : 1;
    const [values, vectors] = [stepper.values(0), stepper.readVectors(0)];
    for (let pair = 0; pair < n; pair++) {
      for (let i = 0; i < n; i++) past[0][pair * (n + 1) + i] = vectors[i * n + pair];
      past[0][pair * (n + 1) + n] = values[pair] / this.scale;
    }
  }

  private recur(): void {
    const { point, past, vectors, scale } = this;
    const { stepper, watch } = this.follower;
    const { n } = point;
    const shrink = 1 / scale;
    const A = stepper.readSample(0);
    for (let k = 0; k < n * n; k++) point.A[k] = A[k] * shrink;
    stepper.combine(TARGET, this.znn.backward);
    const rate = stepper.readSample(TARGET);
    for (let k = 0; k < n * n; k++) point.rate[k] = rate[k] * shrink;
    point.z = past[0];
    this.derivative(point, this.zdot);
    const next = past[past.length - 1];
    lookAhead(this.znn, 1, this.zdot, past, next);
    const values = stepper.values(INCOMING);
    for (let pair = 0; pair < n; pair++) {
      for (let i = 0; i < n; i++) vectors[i * n + pair] = next[pair * (n + 1) + i];
      values[pair] = next[pair * (n + 1) + n] * scale;
    }
    stepper.writeVectors(INCOMING, vectors);
    stepper.publish(INCOMING, watch.sortedIfAsked(watch.labelling, INCOMING), stepper.next);
  }
}
