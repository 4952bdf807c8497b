// The closer look. Core's own tracker runs over the last few samples of one flow, in double precision, and answers.
import type { Eigendata, FlowEvent, Step, Tracker } from "@eigenflow/core";
import type { BatchJob, Chunk } from "@eigenflow/core/batch";
import { createTracker } from "@eigenflow/cpu";
import type { Note } from "./notes.ts";
import type { Times } from "./times.ts";

/** After this many samples a tracker has reached its highest degree, and has forgotten its first misses. */
const WINDOW = 16;
const MOST_PROBES = 12;
/** The search ends when the gap is within about the square of this share of its least. */
const GAP_PRECISION = 1e-4;

/** The closest approach of two eigenvalues, with its position on the clock. */
export interface Approach {
  readonly at: number;
  readonly gap: number;
  readonly resolution?: number;
}

/** Two curves that kept their order where the device's columns changed theirs. */
export interface Turn {
  readonly lower: number;
  readonly upper: number;
  /** The tracker's vectors on either side of the turn, in which `lower` and `upper` are columns. */
  readonly before: Float64Array;
  readonly after: Float64Array;
}

function ascending(values: Float64Array): number[] {
  return Array.from(values.keys()).sort((one, other) => values[one] - values[other]);
}

interface Run {
  readonly flow: number;
  readonly tracker: Tracker;
  readonly answers: Map<number, Eigendata>;
  readonly events: FlowEvent[];
  last: number;
  step?: Step;
}

export class Replay {
  /** For each flow, the last sample that was an outlier. */
  readonly outliers = new Map<number, number>();
  readonly #job: BatchJob;
  readonly #times: Times;
  readonly #flows: number;
  #chunks: Chunk[] = [];
  /** The notes of a flow come in order, so the next question often finds its tracker nearly there. */
  #run: Run | undefined;

  constructor(job: BatchJob, times: Times, flows: number) {
    this.#job = job;
    this.#times = times;
    this.#flows = flows;
  }

  add(chunk: Chunk): void {
    this.#chunks = this.#chunks.filter(({ firstSample, steps }) => firstSample + steps + WINDOW > chunk.firstSample);
    this.#chunks.push(chunk);
  }

  /** For an `unsure` or a `foreseen` pass: nothing if the two eigenvalues did cross. */
  turnOf(note: Note): Turn | undefined {
    const { answers, step } = this.#runTo(note, note.sample);
    const isAhead = note.kind === "foreseen";
    const before = answers.get(isAhead ? note.sample : note.since);
    const after = isAhead ? step?.next : answers.get(note.sample);
    if (!before || !after) return undefined;
    const order = ascending(after.values);
    const [upper, lower] = [order[note.ranks & 0xffff], order[note.ranks >>> 16]];
    if (!(before.values[lower] < before.values[upper])) return undefined;
    return { lower, upper, before: before.vectors, after: after.vectors };
  }

  /** Where the two of a turn came closest. The tracker has no event yet if its own columns kept their order. */
  approachOf(note: Note, { lower, upper }: Turn): Approach | undefined {
    const event = this.#runTo(note, note.sample).events.findLast(
      ({ kind, labels }) => kind === "avoided" && labels?.includes(lower) && labels.includes(upper),
    );
    if (event && event.t >= this.#times.positionOf(note.since - 1))
      return { ...event, at: event.t, gap: Number(event.gap) };
    return this.#closest(note, note.sample - 1, note.ranks >>> 16);
  }

  /** The bottom of a `dip` whose least gap at a sample was at the one before the note. */
  bottomOf(note: Note): Approach | undefined {
    const rank = note.ranks & 0xffff;
    return this.#closest(note, note.sample - 2, rank) ?? this.#closest(note, note.sample - 1, rank);
  }

  /** Minimises a gap of the sorted spectrum in the step after a sample. Its square is nearly a parabola. */
  #closest(note: Note, sample: number, rank: number): Approach | undefined {
    if (note.sample - sample + 1 >= note.depth) return undefined;
    const { tracker } = this.#runTo(note, sample);
    const probe = (at: number): Approach & { slope: number } => {
      const { values, rates } = tracker.predict(at);
      const [i, j] = ascending(values).slice(rank);
      return {
        at,
        gap: values[j] - values[i],
        slope: ((values[j] - values[i]) / note.gapSince) * (rates[j] - rates[i]),
      };
    };
    const origin = this.#times.positionOf(sample);
    const span = this.#times.positionOf(sample + 1) - origin;
    let newer = probe(span);
    if (!(newer.slope >= 0)) return undefined;
    let older = probe(0);
    if (!(older.slope <= 0)) return { at: origin, gap: older.gap };
    for (let probes = 0; probes < MOST_PROBES; probes++) {
      const curvature = (newer.slope - older.slope) / (newer.at - older.at);
      const move = -newer.slope / curvature;
      if (!(curvature > 0 && -move * (newer.slope / newer.gap) * (note.gapSince / newer.gap) > GAP_PRECISION ** 2))
        break;
      [older, newer] = [newer, probe(Math.min(Math.max(newer.at + move, 0), span))];
    }
    return { at: origin + newer.at, gap: newer.gap };
  }

  #runTo({ flow, sample: now, depth }: Note, last: number): Run {
    const times = this.#times;
    const first = now + 1 - Math.min(depth, WINDOW);
    let run = this.#run;
    if (run?.flow !== flow || run.last > last || run.last < first) {
      const { n, kind } = this.#job.settings.shape;
      const tracker = createTracker({ n, kind, tolerance: this.#job.options.tolerance, start: first });
      run = this.#run = { flow, tracker, answers: new Map(), events: [], last: first - 1 };
    }
    while (run.last < last) {
      const sample = ++run.last;
      const [t, nextT] = times.isTimed ? [times.positionOf(sample), times.positionOf(sample + 1)] : [];
      const isOutlier = this.outliers.get(flow) === sample;
      run.step = isOutlier ? run.tracker.skip(t, nextT) : run.tracker.push(this.#sampleOf(flow, sample), t, nextT);
      const { current, events } = run.step;
      run.answers.delete(sample - 4);
      if (sample > now - 4)
        run.answers.set(sample, { values: current.values.slice(), vectors: current.vectors.slice() });
      run.events.push(...events);
    }
    return run;
  }

  #sampleOf(flow: number, sample: number): Parameters<Tracker["push"]>[0] {
    const { firstSample, steps, samples } = this.#chunks.findLast((chunk) => chunk.firstSample <= sample) as Chunk;
    const width = samples.length / (this.#flows * steps);
    const start = (flow * steps + sample - firstSample) * width;
    const numbers = samples.subarray(start, start + width);
    const { terms } = this.#job;
    return terms ? { terms, coefficients: numbers } : numbers;
  }
}
