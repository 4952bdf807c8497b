import type { Result, TrackOptions } from "@eigenflow/core";
import type { DenseFunction } from "@eigenflow/flows";

/** A back end, as the suites for whole flows see it. */
export interface Subject {
  track(flow: DenseFunction, options: TrackOptions): Result | Promise<Result>;
  /** The bound on the current residual and orthogonality. Predictions may be ten times that. */
  readonly exact: number;
  readonly sizes: readonly number[];
  /** How many cases a property is tried on. */
  readonly runs: number;
  /** Whether it refuses `missing: "coast"`, which it then has to do by name. */
  readonly refusesGaps?: boolean;
}

/** The first seed, unless EIGENFLOW_SEED names another. */
export const SEED = Number(
  (globalThis as { process?: { env: Record<string, string> } }).process?.env.EIGENFLOW_SEED ?? 1,
);
