/** A(t), as a fresh row-major matrix. `track` of any back end takes one, with `tau` and `end`. */
export type DenseFunction = (t: number) => Float64Array;

export function sizeOf(matrix: Float64Array): number {
  return Math.round(Math.sqrt(matrix.length));
}

export function multiply(A: Float64Array, B: Float64Array): Float64Array {
  const n = sizeOf(A);
  const C = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      const factor = A[i * n + k];
      if (factor !== 0) for (let j = 0; j < n; j++) C[i * n + j] += factor * B[k * n + j];
    }
  }
  return C;
}

/** A Bᵀ, where that is known to be symmetric. The result is so to the bit. */
export function symmetricProduct(A: Float64Array, B: Float64Array): Float64Array {
  const n = sizeOf(A);
  const C = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += A[i * n + k] * B[j * n + k];
      C[i * n + j] = C[j * n + i] = sum;
    }
  }
  return C;
}
