import { type DenseFunction, multiply, symmetricProduct } from "./dense.ts";
import { randomOrthogonal, randomSymmetric, seeded } from "./random.ts";

/** A flow together with its true eigenpaths. */
export interface KnownFlow {
  readonly matrix: DenseFunction;
  readonly values: (t: number) => Float64Array;
  /** Row-major, with one eigenvector in each column. */
  readonly vectors: DenseFunction;
}

/** Q(t) diag(curves(t)) Q(t)ᵀ, where Q(t) = U R(t) V, and R(t) turns in n/2 planes at rates of up to 1. */
export function withEigenvalues(curves: (t: number) => ArrayLike<number>, seed = 0): KnownFlow {
  const n = curves(0).length;
  const random = seeded(seed);
  const [U, V] = [randomOrthogonal(n, random), randomOrthogonal(n, random)];
  const rates = Array.from({ length: n >> 1 }, () => random.uniform(0.3, 1));
  const values = (t: number): Float64Array => Float64Array.from(curves(t));
  const vectors: DenseFunction = (t) => {
    const RV = V.slice();
    rates.forEach((rate, plane) => {
      const [c, s] = [Math.cos(rate * t), Math.sin(rate * t)];
      for (let k = 2 * plane * n; k < (2 * plane + 1) * n; k++) {
        [RV[k], RV[k + n]] = [c * V[k] - s * V[k + n], s * V[k] + c * V[k + n]];
      }
    });
    return multiply(U, RV);
  };
  const matrix: DenseFunction = (t) => {
    const [Q, lambda] = [vectors(t), values(t)];
    return symmetricProduct(
      Q.map((entry, k) => entry * lambda[k % n]),
      Q,
    );
  };
  return { matrix, values, vectors };
}

/** n sine waves that cross each other freely, in ascending order at t = 0. */
export function crossingFlow(n: number, seed = 0): KnownFlow {
  const { uniform } = seeded(~seed);
  const waves = Array.from({ length: n }, () => {
    const [level, height, rate, phase] = [uniform(-2, 2), uniform(0.5, 2), uniform(0.5, 1.5), uniform(0, 6)];
    return (t: number): number => level + height * Math.sin(rate * t + phase);
  }).sort((one, other) => one(0) - other(0));
  return withEigenvalues((t) => waves.map((wave) => wave(t)), seed);
}

/** B0 + (B1 sin t + B2 cos 1.3t)/5 with random B: a flow whose eigenvalues avoid each other, at O(n²) a sample. */
export function genericFlow(n: number, seed = 0): DenseFunction {
  const random = seeded(seed);
  const [B0, B1, B2] = [0, 1, 2].map(() => randomSymmetric(n, random).map((entry) => entry / Math.sqrt(n)));
  return (t) => {
    const [c1, c2] = [Math.sin(t) / 5, Math.cos(1.3 * t) / 5];
    return B0.map((entry, k) => entry + c1 * B1[k] + c2 * B2[k]);
  };
}
