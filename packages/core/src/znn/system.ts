import type { LinearSolver } from "../contract/stepper.ts";

/** Everything that ż depends on. Matrices are row-major, and row i of z is the eigenpair (x, λ), n + 1 numbers. */
export interface ZnnPoint {
  readonly n: number;
  readonly A: Float64Array;
  /** Ȧ. */
  readonly rate: Float64Array;
  readonly z: Float64Array;
  readonly eta: number;
  readonly mu: number;
}

/** Writes ż, laid out as z. Returns how many of its linear systems were singular. */
export type Derivative = (point: ZnnPoint, zdot: Float64Array) => number;

/** A way to set up and solve P ż = q. Any system runs with any stencil. */
export interface System {
  readonly name: string;
  /** Allocates what the system needs at size n, or refuses that size. */
  prepare(n: number, createSolver: (size: number) => LinearSolver): Derivative;
}
