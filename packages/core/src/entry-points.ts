import type { Backend } from "./contract/stepper.ts";
import type { FlowSource } from "./source.ts";
import type { Result, Row, TrackOptions } from "./track.ts";
import type { TrackerOptions } from "./tracker/settings.ts";
import type { Snapshot, Tracker } from "./tracker/types.ts";
import type { System } from "./znn/system.ts";
import { trackOn, trackRowsOn } from "./track.ts";
import { createTrackerOn, restoreTrackerOn } from "./tracker/tracker.ts";

/** What every stepper back end offers its users. */
export interface EntryPoints {
  /** A tracker for a live stream. */
  readonly createTracker: (options: TrackerOptions) => Tracker;
  /** Continues, bit for bit, from a snapshot. One that was taken with a `znn` system of its own needs it again. */
  readonly restoreTracker: (snapshot: Snapshot, options?: { readonly system?: System }) => Tracker;
  /** Tracks a whole flow, and holds all of its answers. */
  readonly track: (source: FlowSource, options?: TrackOptions) => Result;
  /** Tracks a whole flow in constant memory. The options are checked at once, and the samples as rows are taken. */
  readonly trackRows: (source: FlowSource, options?: TrackOptions) => Iterable<Row>;
}

/** Puts core's tracker on a back end. */
export function entryPoints(backend: Backend): EntryPoints {
  return {
    createTracker: (options) => createTrackerOn(backend, options),
    restoreTracker: (snapshot, options) => restoreTrackerOn(backend, snapshot, options?.system),
    track: (source, options) => trackOn(backend, source, options),
    trackRows: (source, options) => trackRowsOn(backend, source, options),
  };
}
