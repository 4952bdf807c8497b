import { type Backend, INCOMING, NORM, type Recursion, type Stepper, TARGET } from "../contract/stepper.ts";
import type { Settings, ZnnSettings } from "../tracker/settings.ts";
import { lookAhead } from "./look-ahead.ts";
import { perPair } from "./per-pair.ts";
import type { Derivative, ZnnPoint } from "./system.ts";

/** Any stencil with any system. Time is in steps and A is over a power of two, so pivots do not depend on units. */
export class DenseRecursion implements Recursion {
  static readonly saved = ["past", "scale"];

  private readonly stepper: Stepper;
  private readonly znn: ZnnSettings;
  private readonly derivative: Derivative;
  private readonly point: { -readonly [Key in keyof ZnnPoint]: ZnnPoint[Key] };
  /** z[k], z[k−1], ... and one more place, for z[k+1]. */
  private readonly past: Float64Array[];
  private readonly zdot: Float64Array;
  private readonly vectors: Float64Array;
  private scale = NaN;

  constructor(stepper: Stepper, { shape: { n }, tau = 1 }: Settings, znn: ZnnSettings, backend: Backend) {
    this.stepper = stepper;
    this.znn = znn;
    const system = znn.system === perPair ? (backend.perPair ?? perPair) : znn.system;
    this.derivative = system.prepare(n, (size) => backend.createSolver(size));
    this.past = Array.from({ length: znn.a.length + 1 }, () => new Float64Array(n * (n + 1)));
    this.zdot = new Float64Array(n * (n + 1));
    this.vectors = new Float64Array(n * n);
    const [A, rate] = [new Float64Array(n * n), new Float64Array(n * n)];
    this.point = { n, A, rate, z: this.past[0], eta: znn.eta * tau, mu: znn.mu * tau };
  }

  age(): void {
    const { past } = this;
    const oldest = past[past.length - 1];
    for (let j = past.length - 1; j > 0; j--) past[j] = past[j - 1];
    past[0] = oldest;
  }

  adopt(isFirst: boolean): void {
    const { stepper, past } = this;
    const { n } = this.point;
    const norm = stepper.reading[NORM];
    if (isFirst) this.scale = norm > 0 ? 2 ** Math.round(Math.log2(norm)) : 1;
    const [values, vectors] = [stepper.values(0), stepper.readVectors(0)];
    for (let pair = 0; pair < n; pair++) {
      for (let i = 0; i < n; i++) past[0][pair * (n + 1) + i] = vectors[i * n + pair];
      past[0][pair * (n + 1) + n] = values[pair] / this.scale;
    }
  }

  step(): number {
    const { stepper, point, past, vectors, scale } = this;
    const { n } = point;
    const shrink = 1 / scale;
    const A = stepper.readSample(0);
    for (let k = 0; k < n * n; k++) point.A[k] = A[k] * shrink;
    stepper.combine(TARGET, this.znn.backward);
    const rate = stepper.readSample(TARGET);
    for (let k = 0; k < n * n; k++) point.rate[k] = rate[k] * shrink;
    point.z = past[0];
    const singular = this.derivative(point, this.zdot);
    const next = past[past.length - 1];
    lookAhead(this.znn, 1, this.zdot, past, next);
    const values = stepper.values(INCOMING);
    for (let pair = 0; pair < n; pair++) {
      for (let i = 0; i < n; i++) vectors[i * n + pair] = next[pair * (n + 1) + i];
      values[pair] = next[pair * (n + 1) + n] * scale;
    }
    stepper.writeVectors(INCOMING, vectors);
    return singular;
  }
}
