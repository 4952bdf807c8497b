import { OptionError } from "@eigenflow/core";
import { type DenseFunction, multiply, sizeOf, symmetricProduct } from "./dense.ts";
import { randomOrthogonal, randomSymmetric, seeded } from "./random.ts";

/** Q A(t) Qᵀ for a symmetric flow and one random orthogonal Q: the same eigenvalues, with no structure left to see. */
export function withSimilarity(flow: DenseFunction, seed = 0): DenseFunction {
  let Q: Float64Array | undefined;
  return (t) => {
    const A = flow(t);
    Q ??= randomOrthogonal(sizeOf(A), seeded(seed));
    return symmetricProduct(multiply(Q, A), Q);
  };
}

/** Starts on the first flow, and moves on to the next one at each of the times, from the last back to the first. */
export function switching(flows: readonly DenseFunction[], times: readonly number[]): DenseFunction {
  if (flows.length === 0) throw new OptionError("flows", "there is nothing to switch between: give at least one flow");
  // A sample that is meant to lie on a switch may be a rounding error short of it.
  const reached = times.map((time) => time - 4 * Number.EPSILON * Math.abs(time));
  return (t) => flows[reached.filter((time) => t >= time).length % flows.length](t);
}

/** Adds sigma times the symmetric part of a standard normal matrix. It depends on the seed and on t alone. */
export function withNoise(flow: DenseFunction, sigma: number, seed = 0): DenseFunction {
  const time = new Float64Array(1);
  const bits = new Int32Array(time.buffer);
  const stir = (word: number): number => Math.imul(word ^ (word >>> 15), 0x85ebca6b) ^ (word >>> 13);
  return (t) => {
    const A = flow(t);
    time[0] = t;
    const noise = randomSymmetric(sizeOf(A), seeded(stir(stir(stir(stir(seed) ^ bits[0]) ^ bits[1]))));
    return A.map((entry, k) => entry + sigma * noise[k]);
  };
}
