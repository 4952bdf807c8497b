// A flow file's matrix as Σ c[j] B[j] with real coefficients. A complex one takes two terms: c B = Re c B + Im c (i B).
import type { Sum } from "@eigenflow/core";
import { compress } from "../arrays/sparse.ts";
import type { StoredMatrix } from "../arrays/stored.ts";
import type { Cell, Program } from "./program.ts";

/** Up to this n, the terms of a matrix of formulas are dense. Beyond it they would take up to n⁴ numbers. */
const DENSE_TERMS = 8;

export interface Terms {
  readonly n: number;
  readonly complex: boolean;
  readonly terms: Sum["terms"];
  /** Where each term's coefficient is in the program's memory. */
  readonly places: readonly number[];
}

export interface Scaled {
  readonly matrix: StoredMatrix;
  readonly factor: Cell;
}

/** The matrix, or i times it, with complex entries. */
function asComplex({ complex, entries }: StoredMatrix, isTurned: boolean): StoredMatrix["entries"] {
  if (complex && !isTurned) return entries;
  const numbers = entries instanceof Float64Array ? entries : entries.entries;
  const result = new Float64Array(complex ? numbers.length : 2 * numbers.length);
  for (let k = 0; 2 * k < result.length; k++) {
    const [real, imaginary] = complex ? [numbers[2 * k], numbers[2 * k + 1]] : [numbers[k], 0];
    result[2 * k] = isTurned ? 0 - imaginary : real;
    result[2 * k + 1] = isTurned ? real : imaginary;
  }
  return entries instanceof Float64Array ? result : { ...entries, entries: result };
}

export function termsOf(parts: readonly Scaled[]): Terms {
  const complex = parts.some(({ matrix, factor }) => matrix.complex || factor.complex);
  const terms = parts.flatMap(({ matrix, factor }) =>
    !complex
      ? [matrix.entries]
      : (factor.complex ? [false, true] : [false]).map((isTurned) => asComplex(matrix, isTurned)),
  );
  const places = parts.flatMap(({ factor }) => (factor.complex ? [factor.at, factor.at + 1] : [factor.at]));
  return { n: parts[0].matrix.n, complex, terms, places };
}

/** One part for all constant entries, and one for each distinct formula. `cells` is row-major. */
export function partsOf(n: number, cells: readonly Cell[], program: Program): Scaled[] {
  const one = program.constant(1);
  const isZero = ({ isConstant, at }: Cell): boolean =>
    isConstant && program.memory[at] === 0 && program.memory[at + 1] === 0;
  const groups = new Map<Cell, number[]>();
  cells.forEach((cell, entry) => {
    if (isZero(cell)) return;
    const factor = cell.isConstant ? one : cell;
    if (!groups.get(factor)?.push(entry)) groups.set(factor, [entry]);
  });
  if (groups.size === 0) groups.set(one, []);
  return Array.from(groups, ([factor, members]) => {
    const complex = factor === one && members.some((entry) => cells[entry].complex);
    const parts = complex ? 2 : 1;
    const numbers = members.map((entry) =>
      factor === one ? program.memory.slice(cells[entry].at, cells[entry].at + parts) : [1],
    );
    if (n > DENSE_TERMS) {
      const [rows, columns] = [members.map((entry) => Math.floor(entry / n)), members.map((entry) => entry % n)];
      return {
        factor,
        matrix: { n, complex, entries: compress(n, complex, { rows, columns, values: numbers.flat() }) },
      };
    }
    const entries = new Float64Array(parts * n * n);
    members.forEach((entry, k) => entries.set(numbers[k], parts * entry));
    return { factor, matrix: { n, complex, entries } };
  });
}
