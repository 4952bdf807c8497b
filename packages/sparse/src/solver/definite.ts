// Whether a matrix B is positive definite, from products alone.
//
// Conjugate gradients on B x = b leave the residual R(BK) b, where K is the preconditioner and R(0) = 1. As long as
// every direction had pᵀBp > 0, all roots of R are positive, so |R| ≥ 1 at any eigenvalue ≤ 0: the part of b along
// its eigenvector cannot shrink. For a random b that part is about 1, whatever symmetry B has. So a residual far
// below 1 shows that there is no such eigenvalue.
import { dot, lengthOf, mix, type Multiply } from "../algebra/vectors.ts";

/** The residual at which B passes. It is also about the chance that a B which should not pass does. */
const DOUBT = 1e-3;

export type Definiteness = "definite" | "indefinite" | "undecided";

/** `r` holds the random b, with entries of variance 1. If B is indefinite, `p` is left with pᵀBp ≤ 0. */
export function testDefinite(
  B: Multiply,
  K: Multiply,
  [r, p, w]: readonly Float64Array[],
  maxIterations: number,
): Definiteness {
  p.fill(0);
  for (let iteration = 0, last = Infinity; !(lengthOf(r) <= DOUBT); iteration++) {
    K(r, w);
    const energy = dot(r, w);
    if (iteration === maxIterations || !(energy > 0 && energy < Infinity)) return "undecided";
    mix(p, energy / last, p, 1, w);
    B(p, w);
    const curvature = dot(p, w);
    if (curvature <= 0) return "indefinite";
    mix(r, 1, r, -energy / curvature, w);
    last = energy;
  }
  return "definite";
}
