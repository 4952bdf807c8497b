// Brings whatever a user calls a matrix into the form that a stepper takes, and says what is wrong with one it refused.
import { LARGEST_NORM } from "../contract/stepper.ts";
import { frobeniusNorm } from "../diagnostics.ts";
import { SampleError } from "../errors.ts";
import type { MatrixLike, Product, Sample, Sum } from "../sample.ts";

export function isStructured(matrix: MatrixLike): matrix is Sum | Product {
  return typeof matrix === "object" && matrix !== null && ("terms" in matrix || "multiply" in matrix);
}

/** The n of a sample, by which a flow's size is found. */
export function sizeOf(matrix: MatrixLike, index: number): number {
  if (typeof matrix !== "object" || matrix === null) throw notAMatrix(index);
  if ("rows" in matrix) return matrix.rows;
  if ("multiply" in matrix) return matrix.n;
  if ("terms" in matrix) {
    const [term] = matrix.terms;
    return term && "rowStart" in term ? term.rowStart.length - 1 : sizeOf(term, index);
  }
  if (!(matrix.length > 0)) throw notAMatrix(index);
  const n = typeof matrix[0] === "number" ? Math.sqrt(matrix.length) : matrix.length;
  if (!Number.isInteger(n)) throw new SampleError(index, `has ${matrix.length} entries, which no square matrix has`);
  return n;
}

function notAMatrix(index: number): SampleError {
  return new SampleError(index, "is not a matrix: give a row-major Float64Array, an array of rows, or a Matrix");
}

function wrongSize(index: number, found: string, n: number): SampleError {
  return new SampleError(index, `${found}, but the flow is square, ${n} by ${n}: every sample needs that size`);
}

function addUp({ terms, coefficients }: Sum, n: number, dense: Float64Array, index: number): void {
  if (coefficients.length !== terms.length) {
    throw new SampleError(
      index,
      `has ${coefficients.length} coefficients for ${terms.length} terms: give one for each`,
    );
  }
  dense.fill(0);
  terms.forEach((term, j) => {
    const c = coefficients[j];
    if ("rowStart" in term) {
      const { rowStart, columns, entries } = term;
      if (rowStart.length !== n + 1) throw wrongSize(index, `has a term with ${rowStart.length - 1} rows`, n);
      for (let i = 0; i < n; i++) {
        for (let k = rowStart[i]; k < rowStart[i + 1]; k++) dense[i * n + columns[k]] += c * entries[k];
      }
    } else {
      if (term.length !== dense.length) throw wrongSize(index, `has a term with ${term.length} entries`, n);
      for (let k = 0; k < dense.length; k++) dense[k] += c * term[k];
    }
  });
}

function multiplyOut(product: Product, n: number, dense: Float64Array, index: number): void {
  if (product.n !== n) throw wrongSize(index, `has ${product.n} rows`, n);
  const [unit, column] = [new Float64Array(n), new Float64Array(n)];
  for (let j = 0; j < n; j++) {
    unit.fill(0)[j] = 1;
    product.multiply(unit, column.fill(0));
    for (let i = 0; i < n; i++) dense[i * n + j] = column[i];
  }
}

function copyNumbers(from: ArrayLike<unknown>, dense: Float64Array, offset: number, index: number): void {
  for (let k = 0; k < from.length; k++) {
    const entry = from[k];
    if (typeof entry !== "number") throw new SampleError(index, `holds ${JSON.stringify(String(entry))}, not a number`);
    dense[offset + k] = entry;
  }
}

/** Writes any form of an n by n matrix to `dense`, row-major. `index` names the sample in an error. */
export function densify(matrix: MatrixLike, n: number, dense: Float64Array, index: number): Float64Array {
  if (typeof matrix !== "object" || matrix === null) throw notAMatrix(index);
  if ("rows" in matrix) {
    if (matrix.rows !== n || matrix.columns !== n) throw wrongSize(index, `is ${matrix.rows} by ${matrix.columns}`, n);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) dense[i * n + j] = matrix.get(i, j);
  } else if ("terms" in matrix) {
    addUp(matrix, n, dense, index);
  } else if ("multiply" in matrix) {
    multiplyOut(matrix, n, dense, index);
  } else if (typeof matrix.length !== "number") {
    throw notAMatrix(index);
  } else if (typeof matrix[0] !== "object") {
    if (matrix.length !== dense.length) throw wrongSize(index, `has ${matrix.length} entries`, n);
    copyNumbers(matrix, dense, 0, index);
  } else {
    if (matrix.length !== n) throw wrongSize(index, `has ${matrix.length} rows`, n);
    for (let i = 0; i < n; i++) {
      const row = matrix[i] as ArrayLike<number> | undefined;
      if (row?.length !== n) throw wrongSize(index, `has a row of ${row?.length ?? 0} entries`, n);
      copyNumbers(row, dense, i * n, index);
    }
  }
  return dense;
}

/** The numbers that make up a sample. A product shows none. */
function numbersOf(sample: Sample): number[] | Float64Array {
  return sample instanceof Float64Array ? sample : "terms" in sample ? Array.from(sample.coefficients) : [];
}

/** Whether a sample stands for one that is missing: it holds NaN, and no infinity. */
export function isMissing(sample: Sample): boolean {
  const numbers = numbersOf(sample);
  return numbers.some(Number.isNaN) && !numbers.some((entry) => Math.abs(entry) === Infinity);
}

/** Why a stepper refused a sample. */
export function faultOf(sample: Sample, n: number, index: number): SampleError {
  const numbers = numbersOf(sample);
  const infinite = numbers.findIndex((entry) => Math.abs(entry) === Infinity);
  const bad = infinite >= 0 ? infinite : numbers.findIndex(Number.isNaN);
  const isDense = sample instanceof Float64Array;
  const entry = (k: number): string => (isDense ? `entry (${Math.floor(k / n)}, ${k % n})` : `coefficient ${k}`);
  if (bad >= 0) {
    const remedy = infinite >= 0 ? "entries must be finite" : "mend it, or set missing to coast to bridge it";
    return new SampleError(index, `holds ${numbers[bad]} at ${entry(bad)}: ${remedy}`);
  }
  if (!isDense) return new SampleError(index, "is not finite, or not symmetric: check its terms or its product");
  if (!(frobeniusNorm(sample) < LARGEST_NORM / 2)) {
    return new SampleError(index, `has a norm near ${LARGEST_NORM} or above: scale the flow down`);
  }
  const mirror = (k: number): number => (k % n) * n + Math.floor(k / n);
  const skew = sample.map((value, k) => Math.abs(value - sample[mirror(k)]));
  const worst = skew.reduce((best, value, k) => (value > skew[best] ? k : best), 0);
  const pair = `${entry(worst)} is ${sample[worst]} and ${entry(mirror(worst))} is ${sample[mirror(worst)]}`;
  return new SampleError(index, `is not symmetric: ${pair}. If that is noise, raise the tolerance or pass (A + Aᵀ)/2`);
}
