import { wholeFlows } from "./entry-points.ts";
import type { TrackOptions } from "./options.ts";
import { createTracker } from "./tracker.ts";

export { createTracker };
export const { track, trackRows } = wholeFlows<TrackOptions>(createTracker);
export type { Selection } from "./end.ts";
export { selectFrom } from "./entry-points.ts";
export { ConvergenceError } from "./errors.ts";
export type { TrackerOptions, TrackOptions } from "./options.ts";
export type { SparseTracker } from "./tracker.ts";
export type { FlowEvent, Product, Result, Row, SparseMatrix, Step, Sum } from "@eigenflow/core";
