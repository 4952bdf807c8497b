import type { Backend } from "./contract/stepper.ts";
import { UnsupportedError } from "./errors.ts";
import type { Flow } from "./flow.ts";
import { type FlowSource, toFlow } from "./source.ts";
import { collect, type Result, type Row, rowsOf, trackerOptionsFor, type TrackOptions } from "./track.ts";
import { resolveSettings, type TrackerOptions } from "./tracker/settings.ts";
import { createTrackerOn, restoreTrackerOn } from "./tracker/tracker.ts";
import type { Snapshot, Tracker } from "./tracker/types.ts";
import type { System } from "./znn/system.ts";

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
  const createTracker = (options: TrackerOptions): Tracker => createTrackerOn(backend, resolveSettings(options));
  const rowsFor = (flow: Flow, options: TrackOptions): Iterable<Row> => {
    if (flow.complex) throw new UnsupportedError("the flow is complex, and only real symmetric flows can be tracked");
    return rowsOf(flow, createTracker(trackerOptionsFor(flow, options)));
  };
  return {
    createTracker,
    restoreTracker: (snapshot, options) => restoreTrackerOn(backend, snapshot, options?.system),
    track(source, options = {}) {
      const flow = toFlow(source, options);
      return collect(flow, rowsFor(flow, options));
    },
    trackRows: (source, options = {}) => rowsFor(toFlow(source, options), options),
  };
}
