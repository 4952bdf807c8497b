import { randomLcg, randomNormal } from "d3-random";

export interface Random {
  uniform(low: number, high: number): number;
  normal(): number;
}

/** The same numbers for the same seed, in every engine. */
export function seeded(seed: number): Random {
  // Nearby seeds of a linear congruential generator start alike, so they are spread out first.
  const source = randomLcg((Math.imul(seed + 1, 0x9e3779b1) >>> 0) / 2 ** 32);
  const normal = randomNormal.source(source)();
  return { uniform: (low, high) => low + (high - low) * source(), normal };
}

/** The symmetric part of a matrix of standard normal entries. */
export function randomSymmetric(n: number, random: Random): Float64Array {
  const A = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    A[i * n + i] = random.normal();
    for (let j = 0; j < i; j++) A[i * n + j] = A[j * n + i] = Math.SQRT1_2 * random.normal();
  }
  return A;
}

/** Normal rows, made orthonormal by Gram and Schmidt. The second round removes what rounding left of the first. */
export function randomOrthogonal(n: number, random: Random): Float64Array {
  const Q = Float64Array.from({ length: n * n }, () => random.normal());
  for (let i = 0; i < n; i++) {
    const row = Q.subarray(i * n, (i + 1) * n);
    for (let round = 0; round < 2; round++) {
      for (let earlier = 0; earlier < i * n; earlier += n) {
        let overlap = 0;
        for (let k = 0; k < n; k++) overlap += row[k] * Q[earlier + k];
        for (let k = 0; k < n; k++) row[k] -= overlap * Q[earlier + k];
      }
    }
    const length = Math.hypot(...row);
    for (let k = 0; k < n; k++) row[k] /= length;
  }
  return Q;
}
