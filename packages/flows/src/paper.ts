// The test flows of Uhlig and Zhang: a block of 5 by 5, and two lone diagonal entries that cross its eigenvalues.
import type { DenseFunction } from "./dense.ts";
import { switching, withSimilarity } from "./modifiers.ts";

const { sin, cos, exp, atan } = Math;

/** From the rows of an upper triangle, each starting on the diagonal. */
function fromUpper(rows: readonly (readonly number[])[]): Float64Array {
  const n = rows.length;
  const A = new Float64Array(n * n);
  rows.forEach((row, i) => row.forEach((entry, k) => (A[i * n + i + k] = A[(i + k) * n + i] = entry)));
  return A;
}

export function seedMatrix(t: number): Float64Array {
  return fromUpper([
    [sin(t) + 2, exp(sin(t)), 0, -exp(sin(t)), 1 / 2, 1 + cos(t), 0],
    [cos(t) - 2, 0, 1, cos(2 * t), 1, 0],
    [-0.12 * t ** 2 + 2.4 * t - 7, 0, 0, 0, 0],
    [1 / (t + 1), atan(t), sin(2 * t), 0],
    [1, exp(cos(t)), 0],
    [1 / (t + 2), 0],
    [-0.15 * t ** 2 + 3 * t - 6],
  ]);
}

export function jumpMatrix(t: number): Float64Array {
  return fromUpper([
    [sin(t) + 2, exp(sin(t)), 0, -exp(sin(t)), 0, 1 + cos(t), 0],
    [0, 0, 1, cos(2 * t), 1, 0],
    [1.3 * t - 15, 0, 0, 0, 0],
    [1 / (t + 1), 1, 2 * cos(2 * t), 0],
    [-3, exp(cos(t)), 0],
    [6 / (t + 2), 0],
    [14.05 - t],
  ]);
}

export interface PaperFlowOptions {
  /** The times at which it switches between the seed and the jump matrix. Default: 8 and 14.5. */
  readonly jumps?: readonly number[];
  readonly seed?: number;
}

/** The paper's flow, which it runs from t = 0 to 20, under a random similarity. */
export function paperFlow({ jumps = [8, 14.5], seed = 0 }: PaperFlowOptions = {}): DenseFunction {
  return withSimilarity(switching([seedMatrix, jumpMatrix], jumps), seed);
}
