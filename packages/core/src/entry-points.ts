import type { Backend } from "./contract/stepper.ts";
import { SampleError } from "./errors.ts";
import type { Flow } from "./flow.ts";
import { detectKind } from "./kind.ts";
import { massFlowOf } from "./mass.ts";
import type { Kind } from "./sample.ts";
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
  /** Tracks a whole flow in constant memory. Unless its kind is given, a first pass over the samples detects it. */
  readonly trackRows: (source: FlowSource, options?: TrackOptions) => Iterable<Row>;
}

/** Puts core's tracker on a back end. */
export function entryPoints(backend: Backend): EntryPoints {
  const createTracker = (options: TrackerOptions): Tracker => createTrackerOn(backend, resolveSettings(options));
  const start = (flow: Flow, options: TrackOptions): { rows: Iterable<Row>; kind: Kind } => {
    const tracker = createTracker(trackerOptionsFor(flow, options));
    return { rows: rowsOf(flow, tracker, massFlowOf(flow, options.mass)), kind: tracker.kind };
  };
  const trackWhole = (flow: Flow, options: TrackOptions): Result => {
    const { rows, kind } = start(flow, options);
    return collect(flow, rows, flow.n, kind);
  };
  return {
    createTracker,
    restoreTracker: (snapshot, options) => restoreTrackerOn(backend, snapshot, options?.system),
    track(source, options = {}) {
      const flow = open(source, options);
      // Most flows are symmetric, and need not be read twice. A general one shows itself by a refused sample.
      try {
        return trackWhole(flow, options);
      } catch (error) {
        if (!(error instanceof SampleError) || options.kind || detectKind(flow, options) !== "general") throw error;
        return trackWhole(flow, { ...options, kind: "general" });
      }
    },
    trackRows(source, options = {}) {
      const flow = open(source, options);
      return start(options.kind ? flow : { ...flow, kind: detectKind(flow, options) }, options).rows;
    },
  };
}

function open(source: FlowSource, options: TrackOptions): Flow {
  return toFlow(source, { ...options, complex: options.complex ?? options.kind === "hermitian" });
}
