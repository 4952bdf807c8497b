import type { Backend } from "./contract/stepper.ts";
import { EigenflowError, UnsupportedError } from "./errors.ts";
import type { FlowEvent } from "./events.ts";
import type { Flow } from "./flow.ts";
import type { Eigendata, Sample } from "./sample.ts";
import { type FlowSource, type Span, toFlow } from "./source.ts";
import type { TrackerOptions } from "./tracker/settings.ts";
import { createTrackerOn } from "./tracker/tracker.ts";
import type { Tracker } from "./tracker/types.ts";

export interface TrackOptions extends Omit<TrackerOptions, "n">, Span {}

/** One sample of a whole flow, with its answers. The next row overwrites it. */
export interface Row {
  readonly index: number;
  readonly t: number;
  readonly sample: Sample;
  readonly current: Eigendata;
  /** What was predicted for this sample from those before it. NaN in row 0. */
  readonly predicted: Eigendata;
  readonly events: readonly FlowEvent[];
}

/** A whole flow's answers, row after row: `values` is length by m, and `vectors` is length by n by m. */
export interface Result {
  readonly n: number;
  readonly m: number;
  readonly length: number;
  readonly t: Float64Array;
  readonly values: Float64Array;
  readonly vectors: Float64Array;
  readonly predictedValues: Float64Array;
  readonly predictedVectors: Float64Array;
  /** In the order of their samples. */
  readonly events: readonly FlowEvent[];
}

/** Beyond this many numbers in one array, a flow is better taken row by row. */
const LARGEST_RESULT = 2 ** 29;

function* rowsOf(flow: Flow, tracker: Tracker): Generator<Row> {
  const { times, length } = flow;
  let predicted: Eigendata | undefined;
  let index = 0;
  for (const sample of flow.samples()) {
    if (index === length) throw new EigenflowError(`the flow has more samples than its length of ${length}`);
    const step = tracker.push(sample, times?.[index], times?.[index + 1]);
    const { current, next } = step;
    predicted ??= { values: next.values.map(() => NaN), vectors: next.vectors.map(() => NaN) };
    const events = index === length - 1 ? [...step.events, ...tracker.pendingEvents()] : step.events;
    yield { index, t: times?.[index] ?? step.t, sample, current, predicted, events };
    predicted.values.set(next.values);
    predicted.vectors.set(next.vectors);
    index++;
  }
  if (index < length) throw new EigenflowError(`the flow ended after ${index} of its ${length} samples`);
}

/** The options of the tracker for a flow whose sampling is settled. `znn` takes its step from the times. */
export function trackerOptionsFor(flow: Omit<Flow, "samples">, options: TrackOptions): TrackerOptions {
  const { n, times, length, start } = flow;
  const isStepped = times && length > 1 && options.method === "znn";
  const tau = isStepped ? (times[length - 1] - times[0]) / (length - 1) : flow.tau;
  const rest = Object.entries(options).filter(([option]) => option !== "times" && option !== "end");
  return { ...Object.fromEntries(rest), n, tau, start };
}

function prepare(backend: Backend, source: FlowSource, options: TrackOptions): { flow: Flow; rows: Iterable<Row> } {
  const flow = toFlow(source, options);
  if (flow.complex) throw new UnsupportedError("the flow is complex, and only real symmetric flows can be tracked");
  return { flow, rows: rowsOf(flow, createTrackerOn(backend, trackerOptionsFor(flow, options))) };
}

/** Tracks a flow in constant memory. The options are checked at once, and the samples as the rows are taken. */
export function trackRowsOn(backend: Backend, source: FlowSource, options: TrackOptions = {}): Iterable<Row> {
  return prepare(backend, source, options).rows;
}

export function trackOn(backend: Backend, source: FlowSource, options: TrackOptions = {}): Result {
  const { flow, rows } = prepare(backend, source, options);
  const { n, length } = flow;
  const m = n;
  if (length * n * m > LARGEST_RESULT) {
    throw new EigenflowError(`${length} samples of size ${n} are too many to hold at once: use trackRows`);
  }
  const [t, values, predictedValues, vectors, predictedVectors] = [1, m, m, n * m, n * m].map(
    (width) => new Float64Array(length * width),
  );
  const events: FlowEvent[] = [];
  for (const row of rows) {
    t[row.index] = row.t;
    values.set(row.current.values, row.index * m);
    vectors.set(row.current.vectors, row.index * n * m);
    predictedValues.set(row.predicted.values, row.index * m);
    predictedVectors.set(row.predicted.vectors, row.index * n * m);
    for (const event of row.events) events.push(event);
  }
  events.sort((one, other) => one.sample - other.sample);
  return { n, m, length, t, values, vectors, predictedValues, predictedVectors, events };
}
