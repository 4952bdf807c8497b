const MOST_ITERATIONS = 40;

/**
 * The orthogonal matrix nearest to a c by c block of overlaps, by Newton and Schulz: Q ← Q − Q (QᵀQ − I) / 2.
 * There is none if the block is close to singular.
 */
export function nearestOrthogonal(block: Float64Array, c: number): Float64Array | undefined {
  let Q = block;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const defect = new Float64Array(c * c);
    for (let k = 0; k < c; k++) {
      defect[k * c + k] -= 1;
      for (let i = 0; i < c; i++) for (let j = 0; j < c; j++) defect[i * c + j] += Q[k * c + i] * Q[k * c + j];
    }
    const next = Q.slice();
    let size = 0;
    for (let i = 0; i < c; i++) {
      for (let k = 0; k < c; k++) {
        size += defect[i * c + k] ** 2;
        for (let j = 0; j < c; j++) next[i * c + j] -= (Q[i * c + k] * defect[k * c + j]) / 2;
      }
    }
    if (size < Number.EPSILON) return next;
    Q = next;
  }
  return undefined;
}
