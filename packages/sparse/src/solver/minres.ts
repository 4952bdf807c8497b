import { dot, lengthOf, mix, type Multiply, scale, zeros } from "../algebra/vectors.ts";

/** Paige and Saunders's minimal residual method, for a symmetric P that may be indefinite or singular. */
export class Minres {
  private readonly work: Float64Array[];

  constructor(size: number) {
    this.work = zeros(8, size);
  }

  /**
   * Improves x until ‖q − P x‖ ≤ tolerance, and tells whether it got there. K is a positive definite
   * preconditioner. The Lanczos vectors are v, with z = K v, and Givens rotations (c, s) make their matrix triangular.
   */
  solve(P: Multiply, K: Multiply, q: Float64Array, x: Float64Array, tolerance: number, maxIterations: number): boolean {
    let [previous, v, next, z, nextZ, older, newer] = this.work;
    const residual = this.work[7];
    for (const vector of [previous, older, newer]) vector.fill(0);
    P(x, v);
    mix(v, -1, v, 1, q);
    residual.set(v);
    if (lengthOf(residual) <= tolerance) return true;
    K(v, z);
    let phi = Math.sqrt(dot(v, z));
    for (const vector of [v, z]) scale(vector, 1 / phi);
    let [beta, c, s, olderC, olderS] = [0, 1, 0, 1, 0];
    for (let iteration = 0; iteration < maxIterations; iteration++) {
      P(z, next);
      const alpha = dot(z, next);
      for (let i = 0; i < next.length; i++) next[i] -= alpha * v[i] + beta * previous[i];
      K(next, nextZ);
      const nextBeta = Math.sqrt(Math.max(dot(next, nextZ), 0));
      const [far, near] = [olderS * beta, c * olderC * beta + s * alpha];
      const unrotated = c * alpha - s * olderC * beta;
      const pivot = Math.hypot(unrotated, nextBeta);
      if (!(pivot > 0)) return false;
      [olderC, olderS, c, s] = [c, s, unrotated / pivot, nextBeta / pivot];
      for (let i = 0; i < x.length; i++) older[i] = (z[i] - far * older[i] - near * newer[i]) / pivot;
      mix(x, 1, x, c * phi, older);
      if (nextBeta === 0) return true;
      for (const vector of [next, nextZ]) scale(vector, 1 / nextBeta);
      phi *= -s;
      mix(residual, s * s, residual, c * phi, next);
      if (lengthOf(residual) <= tolerance) return true;
      [previous, v, next, z, nextZ, older, newer, beta] = [v, next, previous, nextZ, z, newer, older, nextBeta];
    }
    return false;
  }
}
