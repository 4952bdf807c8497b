// The preconditioner for those who bring none: a polynomial in B = A − σM, with σ just below the spectrum. It saves
// few products, but the work on a whole block, which costs more than they do, is then done once for dozens of them.
import type { Noise } from "../algebra/noise.ts";
import type { SmallEigensolver } from "../algebra/small-eigen.ts";
import { dot, lengthOf, mix, type Multiply, scale, zeros } from "../algebra/vectors.ts";
import type { Operator } from "./problem.ts";

const HIGHEST_DEGREE = 33;
/** A polynomial of degree d inverts on [(REACH / d)², 1]. Below that it keeps the eigenvalues apart. */
const REACH = 0.6;
const LANCZOS_STEPS = 10;

export class Chebyshev {
  private readonly work: Float64Array[];
  private readonly noise: Noise;
  private readonly small: SmallEigensolver;

  constructor(n: number, noise: Noise, small: SmallEigensolver) {
    this.work = zeros(3, n);
    this.noise = noise;
    this.small = small;
  }

  /**
   * A positive definite approximation of B⁻¹. `top` is the highest tracked vector, and `width` is topᵀ B top.
   * With D the absolute row sums, or a bound on the spectrum, no eigenvalue of D⁻¹B is above 1.
   */
  inverse(B: Operator, top: Float64Array, width: number): Multiply {
    const diagonal = B.rowSums() ?? new Float64Array(top.length).fill(this.upperBound(B.multiply));
    const least = Math.max(width / dot(top, top) / 100, Number.EPSILON);
    const weights = diagonal.map((sum) => 1 / Math.max(sum, least));
    const relativeWidth = width / top.reduce((sum, entry, i) => sum + (entry * entry) / weights[i], 0);
    // An odd degree stays positive even past a bound that was too low.
    const degree = Math.min(Math.floor(REACH / Math.sqrt(relativeWidth)), HIGHEST_DEGREE) | 1;
    const low = (REACH / degree) ** 2;
    const [centre, radius] = [(1 + low) / 2, (1 - low) / 2];
    const [step, image] = this.work;
    return (r, z) => {
      for (let i = 0; i < z.length; i++) z[i] = step[i] = (weights[i] * r[i]) / centre;
      for (let k = 1, rho = radius / centre; k < degree; k++) {
        const next = 1 / ((2 * centre) / radius - rho);
        const [momentum, gain] = [next * rho, (2 * next) / radius];
        B.multiply(z, image);
        advance(z, step, momentum, gain, weights, r, image);
        rho = next;
      }
    };
  }

  /** The largest Ritz value of a few Lanczos steps, plus a margin from the last coupling. */
  private upperBound(B: Multiply): number {
    let [previous, v, w] = this.work;
    scale(v, 1 / lengthOf(this.noise.fill(v)));
    const T: number[][] = [];
    let beta = 0;
    do {
      B(v, w);
      const alpha = dot(v, w);
      T.push([...T.map((_, j) => (j === T.length - 1 ? beta : 0)), alpha]);
      mix(w, 1, w, -alpha, v);
      if (beta > 0) mix(w, 1, w, -beta, previous);
      beta = lengthOf(w);
      scale(w, 1 / beta);
      [previous, v, w] = [v, w, previous];
    } while (T.length < LANCZOS_STEPS && beta > Number.EPSILON);
    return Math.max(...this.small.solve(T).values) + beta / 2;
  }
}

function advance(
  z: Float64Array,
  step: Float64Array,
  momentum: number,
  gain: number,
  weights: Float64Array,
  r: Float64Array,
  image: Float64Array,
): void {
  for (let i = 0; i < z.length; i++) z[i] += step[i] = momentum * step[i] + gain * weights[i] * (r[i] - image[i]);
}
