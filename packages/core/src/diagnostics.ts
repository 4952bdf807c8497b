import { addMultiple, product, widthOf } from "./dense.ts";
import type { Eigendata } from "./sample.ts";

/** A power of two near the largest entry, with a finite inverse. Dividing by it is exact, and keeps squares in range. */
export function magnitudeOf(entries: ArrayLike<number>): number {
  let largest = 0;
  for (let k = 0; k < entries.length; k++) largest = Math.max(largest, Math.abs(entries[k]));
  return largest > 0 && largest < Infinity ? 2 ** Math.max(Math.floor(Math.log2(largest)), -1022) : 1;
}

/** Whether a sum of squares has neither overflowed nor lost its small terms. */
export function isSound(squares: number): boolean {
  return squares > 1e-200 && squares < 1e200;
}

export function frobeniusNorm(entries: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < entries.length; k++) sum += entries[k] * entries[k];
  if (isSound(sum)) return Math.sqrt(sum);
  const magnitude = magnitudeOf(entries);
  sum = 0;
  for (let k = 0; k < entries.length; k++) sum += (entries[k] / magnitude) ** 2;
  return Math.sqrt(sum) * magnitude;
}

/** The n of a square matrix. No square is twice another, so its length also tells whether it is complex. */
function sizeOf({ length }: Float64Array): number {
  return Number.isInteger(Math.sqrt(length)) ? Math.sqrt(length) : Math.sqrt(length / 2);
}

/** ‖AV − MVD‖ in the Frobenius norm. With a mass, each vector is first scaled to length one. */
export function absoluteResidual(
  matrix: Float64Array,
  { values, vectors, kind }: Eigendata,
  mass?: Float64Array,
): number {
  const n = sizeOf(matrix);
  const row = vectors.length / n;
  const width = kind === "hermitian" || row > n ? 2 : 1;
  const hasComplexValues = width === 2 && values.length === row;
  const defect = product(matrix, vectors, n);
  const right = mass ? product(mass, vectors, n) : vectors;
  for (let j = 0; j < row / width; j++) {
    const [re, im] = hasComplexValues ? [values[2 * j], values[2 * j + 1]] : [values[j], 0];
    for (let at = width * j; at < defect.length; at += row) addMultiple(defect, at, -re, -im, right, at, width);
    if (!mass) continue;
    const places = Array.from({ length: width * n }, (_, k) => Math.floor(k / width) * row + width * j + (k % width));
    const length = frobeniusNorm(places.map((at) => vectors[at]));
    for (const at of places) defect[at] /= length;
  }
  return frobeniusNorm(defect);
}

/** ‖AV − VD‖ / ‖A‖ in Frobenius norms, for a row-major A. With a mass it is ‖AV − MVD‖ / ‖A‖ for vectors of length one. */
export function residual(matrix: Float64Array, eigendata: Eigendata, mass?: Float64Array): number {
  const defect = absoluteResidual(matrix, eigendata, mass);
  return defect === 0 ? 0 : defect / frobeniusNorm(matrix);
}

/** ‖G − I‖ in the Frobenius norm, for a real or complex m by m matrix G. */
export function distanceFromIdentity(gram: Float64Array, m: number): number {
  const diagonal = widthOf(gram, m) * (m + 1);
  let sum = 0;
  for (let k = 0; k < gram.length; k++) sum += (gram[k] - (k % diagonal === 0 ? 1 : 0)) ** 2;
  return Math.sqrt(sum);
}

/** ‖VᴴMV − I‖ in the Frobenius norm. NaN for a general flow, whose eigenvectors are not meant to be orthogonal. */
export function orthogonality({ values, vectors, kind }: Eigendata, mass?: Float64Array): number {
  if (kind === "general") return NaN;
  const m = values.length;
  const right = mass ? product(mass, vectors, sizeOf(mass)) : vectors;
  const width = kind === "hermitian" ? 2 : 1;
  const gram = new Float64Array(width * m * m);
  for (let row = 0; row < vectors.length; row += width * m) {
    for (let i = 0, at = row; i < m; i++, at += width) {
      addMultiple(gram, width * i * m, vectors[at], width === 2 ? -vectors[at + 1] : 0, right, row, width * m);
    }
  }
  return distanceFromIdentity(gram, m);
}
