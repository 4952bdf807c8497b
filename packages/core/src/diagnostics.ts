import type { Eigendata } from "./sample.ts";

/** A power of two near the largest entry. Dividing by it is exact, and keeps squares from overflowing. */
export function magnitudeOf(entries: ArrayLike<number>): number {
  let largest = 0;
  for (let k = 0; k < entries.length; k++) largest = Math.max(largest, Math.abs(entries[k]));
  return largest > 0 && largest < Infinity ? 2 ** Math.floor(Math.log2(largest)) : 1;
}

export function frobeniusNorm(entries: ArrayLike<number>): number {
  const magnitude = magnitudeOf(entries);
  let sum = 0;
  for (let k = 0; k < entries.length; k++) sum += (entries[k] / magnitude) ** 2;
  return Math.sqrt(sum) * magnitude;
}

/** ‖AV − VD‖ in the Frobenius norm. */
export function absoluteResidual(matrix: Float64Array, { values, vectors }: Eigendata): number {
  const m = values.length;
  const n = vectors.length / m;
  const defect = new Float64Array(n * m);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < m; j++) defect[i * m + j] = -vectors[i * m + j] * values[j];
    for (let k = 0; k < n; k++) {
      const entry = matrix[i * n + k];
      for (let j = 0; j < m; j++) defect[i * m + j] += entry * vectors[k * m + j];
    }
  }
  return frobeniusNorm(defect);
}

/** ‖AV − VD‖ / ‖A‖ in Frobenius norms, for a row-major A. */
export function residual(matrix: Float64Array, eigendata: Eigendata): number {
  const defect = absoluteResidual(matrix, eigendata);
  return defect === 0 ? 0 : defect / frobeniusNorm(matrix);
}

/** ‖G − I‖ in the Frobenius norm, for an m by m matrix G. */
export function distanceFromIdentity(gram: Float64Array, m: number): number {
  let sum = 0;
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < m; j++) sum += (gram[i * m + j] - (i === j ? 1 : 0)) ** 2;
  }
  return Math.sqrt(sum);
}

/** ‖VᵀV − I‖ in the Frobenius norm. */
export function orthogonality({ values, vectors }: Eigendata): number {
  const m = values.length;
  const gram = new Float64Array(m * m);
  for (let row = 0; row < vectors.length; row += m) {
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < m; j++) gram[i * m + j] += vectors[row + i] * vectors[row + j];
    }
  }
  return distanceFromIdentity(gram, m);
}
