import { adjoint, identity, product, widthOf } from "../dense.ts";

const MOST_ITERATIONS = 40;

/**
 * The orthogonal or unitary matrix nearest to a c by c block of overlaps, by Newton and Schulz:
 * Q ← Q − Q (QᴴQ − I) / 2. There is none if the block is close to singular.
 */
export function nearestOrthogonal(block: Float64Array, c: number): Float64Array | undefined {
  const I = identity(c, widthOf(block, c));
  const Q = block.slice();
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const defect = product(adjoint(Q, c), Q, c);
    let size = 0;
    for (let k = 0; k < I.length; k++) size += (defect[k] -= I[k]) ** 2;
    const change = product(Q, defect, c);
    for (let k = 0; k < Q.length; k++) Q[k] -= change[k] / 2;
    if (size < Number.EPSILON) return Q;
  }
  return undefined;
}
