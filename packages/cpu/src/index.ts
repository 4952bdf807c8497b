import { entryPoints } from "@eigenflow/core/backend";
import { backend } from "./backend.ts";

export { backend };
export const { createTracker, restoreTracker, track, trackRows } = entryPoints(backend);
export type { FlowEvent, Result, Row, Snapshot, Step, Tracker, TrackerOptions, TrackOptions } from "@eigenflow/core";
