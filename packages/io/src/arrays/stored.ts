// What the binary formats have in common.
import type { SparseMatrix } from "@eigenflow/core";

export interface StoredArray {
  readonly name: string;
  readonly shape: readonly number[];
  readonly complex: boolean;
  /** Whether the first index runs fastest. */
  readonly columnMajor: boolean;
  /** Writes entries in their stored order to `into`, from `at` on. A complex entry takes two numbers. */
  read(first: number, count: number, into: Float64Array, at: number): void;
}

/** One square matrix, in the layout of core. */
export interface StoredMatrix {
  readonly n: number;
  readonly complex: boolean;
  readonly entries: Float64Array | SparseMatrix;
}

/** An array of an archive. It is unpacked and checked only if it is loaded. */
export interface Variable {
  readonly name: string;
  /** Missing if it holds no numbers. Then `load` says what it holds. */
  readonly shape?: readonly number[];
  load(): StoredArray | StoredMatrix;
}

export function entryCount(shape: readonly number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}

export function shapeText(shape: readonly number[]): string {
  return `(${shape.join(", ")})`;
}
