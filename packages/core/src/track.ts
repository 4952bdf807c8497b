import { EigenflowError } from "./errors.ts";
import type { FlowEvent } from "./events.ts";
import type { Flow } from "./flow.ts";
import { widthsOf } from "./kind.ts";
import { massFlowOf, type MassSource } from "./mass.ts";
import type { Eigendata, Kind, MatrixLike, Sample } from "./sample.ts";
import type { Span } from "./source.ts";
import { looksComplex } from "./tracker/intake.ts";
import type { TrackerOptions } from "./tracker/settings.ts";
import type { Tracker } from "./tracker/types.ts";

export interface TrackOptions extends Omit<TrackerOptions, "n" | "mass">, Span {
  /** Solves A v = λ M v for a positive definite M: one matrix, or a flow, list or function with one for each sample. */
  readonly mass?: MassSource;
}

/** One sample of a whole flow, with its answers. The next row overwrites it. */
export interface Row {
  readonly index: number;
  readonly t: number;
  readonly sample: Sample;
  /** The mass of this sample, if it varies. */
  readonly mass?: Sample;
  readonly current: Eigendata;
  /** What was predicted for this sample from those before it. NaN in row 0. */
  readonly predicted: Eigendata;
  readonly events: readonly FlowEvent[];
  /** How many linear systems of `znn` were solved by least squares, up to here. */
  readonly singularSystems: number;
  /** The tracker, as it stands after this sample. */
  readonly tracker: Pick<Tracker, "predict" | "diagnostics">;
}

/**
 * A whole flow's answers, row after row: `values` is length by m, and `vectors` is length by n by m. Where the kind
 * makes them complex, each takes two numbers.
 */
export interface Result {
  /** Default: `symmetric`. */
  readonly kind?: Kind;
  readonly n: number;
  readonly m: number;
  readonly length: number;
  readonly t: Float64Array;
  readonly values: Float64Array;
  readonly vectors: Float64Array;
  readonly predictedValues: Float64Array;
  readonly predictedVectors: Float64Array;
  /** For a general flow: the eigenvalues' condition numbers, length by m. */
  readonly conditions?: Float64Array;
  /** In the order of their samples. */
  readonly events: readonly FlowEvent[];
  /** How many linear systems of `znn` were solved by least squares, up to here. */
  readonly singularSystems: number;
}

/** Beyond this many numbers in one array, a flow is better taken row by row. */
const LARGEST_RESULT = 2 ** 29;

/** `masses` is the mass as a flow, if it varies. */
export function* rowsOf(flow: Flow, tracker: Tracker, masses?: Flow): Generator<Row> {
  const { times, length } = flow;
  const nextMasses = masses?.samples()[Symbol.iterator]();
  let predicted: Eigendata | undefined;
  let index = 0;
  for (const sample of flow.samples()) {
    if (index === length) throw new EigenflowError(`the flow has more samples than its length of ${length}`);
    const mass: Sample | undefined = nextMasses?.next().value;
    const step = tracker.push(mass ? { matrix: sample, mass } : sample, times?.[index], times?.[index + 1]);
    const { current, next } = step;
    predicted ??= { values: next.values.map(() => NaN), vectors: next.vectors.map(() => NaN), kind: tracker.kind };
    const events = index === length - 1 ? [...step.events, ...tracker.pendingEvents()] : step.events;
    yield {
      index,
      t: times?.[index] ?? step.t,
      sample,
      mass,
      current,
      predicted,
      events,
      singularSystems: tracker.singularSystems,
      tracker,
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
  const masses = massFlowOf({ ...flow, complex: flow.complex || options.complex }, options.mass);
  const mass = masses ? "varying" : (options.mass as MatrixLike | undefined);
  const hasComplexMass = masses ? masses.complex : typeof mass === "object" && looksComplex(mass, n);
  const complex = flow.complex || hasComplexMass || options.complex;
  const kind = options.kind ?? (flow.kind === "symmetric" ? undefined : flow.kind);
  return { ...Object.fromEntries(rest), n, tau, start, kind, complex, mass };
}

/** Holds all rows of a flow. */
export function collect({ n, length }: Flow, rows: Iterable<Row>, m = n, kind: Kind = "symmetric"): Result {
  const widths = widthsOf(kind);
  const [perValues, perVectors] = [widths.values * m, widths.vectors * n * m];
  if (length * perVectors > LARGEST_RESULT) {
    throw new EigenflowError(`${length} samples of size ${n} are too many to hold at once: use trackRows`);
  }
  const [t, values, predictedValues, vectors, predictedVectors] = [1, perValues, perValues, perVectors, perVectors].map(
    (width) => new Float64Array(length * width),
  );
  const conditions = kind === "general" ? new Float64Array(length * m) : undefined;
  const events: FlowEvent[] = [];
  let singularSystems = 0;
  for (const row of rows) {
    ({ singularSystems } = row);
    t[row.index] = row.t;
    values.set(row.current.values, row.index * perValues);
    vectors.set(row.current.vectors, row.index * perVectors);
    predictedValues.set(row.predicted.values, row.index * perValues);
    predictedVectors.set(row.predicted.vectors, row.index * perVectors);
    if (row.current.conditions) conditions?.set(row.current.conditions, row.index * m);
    for (const event of row.events) events.push(event);
  }
  events.sort((one, other) => one.sample - other.sample);
  return {
    kind,
    n,
    m,
    length,
    t,
    values,
    vectors,
    predictedValues,
    predictedVectors,
    conditions,
    events,
    singularSystems,
  };
}
