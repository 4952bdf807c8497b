import { EigenflowError } from "./errors.ts";
import type { FlowEvent } from "./events.ts";
import type { Flow } from "./flow.ts";
import type { Eigendata, Sample } from "./sample.ts";
import type { Span } from "./source.ts";
import type { TrackerOptions } from "./tracker/settings.ts";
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
  /** How many linear systems of `znn` were solved by least squares, up to here. */
  readonly singularSystems: number;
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
  /** How many linear systems of `znn` were solved by least squares, up to here. */
  readonly singularSystems: number;
}

/** Beyond this many numbers in one array, a flow is better taken row by row. */
const LARGEST_RESULT = 2 ** 29;

export function* rowsOf(flow: Flow, tracker: Tracker): Generator<Row> {
  const { times, length } = flow;
  let predicted: Eigendata | undefined;
  let index = 0;
  for (const sample of flow.samples()) {
    if (index === length) throw new EigenflowError(`the flow has more samples than its length of ${length}`);
    const step = tracker.push(sample, times?.[index], times?.[index + 1]);
    const { current, next } = step;
    predicted ??= { values: next.values.map(() => NaN), vectors: next.vectors.map(() => NaN) };
    const events = index === length - 1 ? [...step.events, ...tracker.pendingEvents()] : step.events;
    yield {
      index,
      t: times?.[index] ?? step.t,
      sample,
      current,
      predicted,
      events,
      singularSystems: tracker.singularSystems,
    };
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

/** Holds all rows of a flow. */
export function collect({ n, length }: Flow, rows: Iterable<Row>, m = n): Result {
  if (length * n * m > LARGEST_RESULT) {
    throw new EigenflowError(`${length} samples of size ${n} are too many to hold at once: use trackRows`);
  }
  const [t, values, predictedValues, vectors, predictedVectors] = [1, m, m, n * m, n * m].map(
    (width) => new Float64Array(length * width),
  );
  const events: FlowEvent[] = [];
  let singularSystems = 0;
  for (const row of rows) {
    ({ singularSystems } = row);
    t[row.index] = row.t;
    values.set(row.current.values, row.index * m);
    vectors.set(row.current.vectors, row.index * n * m);
    predictedValues.set(row.predicted.values, row.index * m);
    predictedVectors.set(row.predicted.vectors, row.index * n * m);
    for (const event of row.events) events.push(event);
  }
  events.sort((one, other) => one.sample - other.sample);
  return { n, m, length, t, values, vectors, predictedValues, predictedVectors, events, singularSystems };
}
