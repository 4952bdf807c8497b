// Makes events and labels of the device's notes.
import type { EventKind } from "@eigenflow/core";
import type { BatchEvent, BatchJob, Chunk, ChunkResult } from "@eigenflow/core/batch";
import { inOrder, type Labels, phaseOf, plainLabels, product, relabel, swapped } from "./labels.ts";
import type { Note, Notes } from "./notes.ts";
import { Replay, type Turn } from "./replay.ts";
import type { Times } from "./times.ts";

type Answers = Omit<ChunkResult, "events">;
type Details = Pick<BatchEvent, "labels" | "gap" | "resolution" | "reason">;

const NOTHING = new Float64Array(0);
/** The device's stand-in for infinity is above this. */
const UNKNOWN = 1e29;

export class Settler {
  readonly #job: BatchJob;
  readonly #times: Times;
  readonly #flows: number;
  readonly #tolerance: number;
  readonly #replay: Replay;
  readonly #plain: Labels;
  /** Of the flows whose labels are not their columns. */
  readonly #labels = new Map<number, Labels>();
  readonly #spare: Float64Array;
  #events: BatchEvent[] = [];

  constructor(job: BatchJob, times: Times, flows: number, tolerance: number) {
    const { n } = job.settings.shape;
    this.#job = job;
    this.#times = times;
    this.#flows = flows;
    this.#tolerance = tolerance;
    this.#replay = new Replay(job, times, flows);
    this.#plain = plainLabels(n);
    this.#spare = new Float64Array(2 * n * n);
  }

  event(kind: EventKind, flow: number, position: number, details?: Details): BatchEvent {
    return { kind, flow, sample: this.#times.sampleAt(position), t: this.#times.timeAt(position), ...details };
  }

  /** Puts the answers in the order of their labels, in place, and gives the chunk's events. */
  settle(chunk: Chunk, notes: Notes, scales: Float64Array, answers: Answers): BatchEvent[] {
    this.#replay.add(chunk);
    this.#events = [];
    const sorts = this.#job.settings.follow === "sorted";
    for (let flow = 0; flow < this.#flows; flow++) {
      if (sorts || notes.has(flow) || this.#labels.has(flow))
        this.#settleFlow(flow, chunk, notes.get(flow) ?? [], scales, answers);
    }
    return this.#events;
  }

  #settleFlow(
    flow: number,
    { firstSample, steps }: Chunk,
    notes: readonly Note[],
    scales: Float64Array,
    answers: Answers,
  ): void {
    const { settings } = this.#job;
    const { values, vectors, nextValues, nextVectors } = answers;
    const predicts = nextValues && settings.predict && settings.method === "deadbeat";
    let labels = this.#labels.get(flow) ?? this.#plain;
    for (let step = 0, k = 0; step < steps; step++) {
      const isNoted = (): boolean => notes[k]?.sample === firstSample + step;
      if (!isNoted() && (!values || (labels === this.#plain && settings.follow !== "sorted"))) continue;
      const row = flow * steps + step;
      const rowOf = (all: Float64Array = NOTHING): Float64Array => {
        const width = all.length / scales.length;
        return all.subarray(row * width, (row + 1) * width);
      };
      for (; isNoted() && notes[k].kind !== "foreseen"; k++)
        labels = this.#take(notes[k], labels, scales[row], rowOf(vectors));
      let ahead = (labels = this.#publish(labels, rowOf(values), rowOf(vectors)));
      for (; isNoted(); k++) {
        const turn = predicts && settings.follow !== "vectors" && this.#replay.turnOf(notes[k]);
        if (turn) ahead = this.#turned(ahead, notes[k], turn, rowOf(nextVectors));
      }
      this.#publish(ahead, rowOf(nextValues), rowOf(nextVectors));
    }
    if (labels !== this.#plain) this.#labels.set(flow, labels);
  }

  #publish(labels: Labels, values: Float64Array, vectors: Float64Array): Labels {
    if (values.length === 0) return labels;
    if (this.#job.settings.follow === "sorted")
      labels = inOrder(labels, values, 2 * this.#tolerance * Math.hypot(...values));
    if (labels !== this.#plain) relabel(labels, values, vectors, this.#spare);
    return labels;
  }

  /** Reports what a note tells, and gives the labels after it. */
  #take(note: Note, labels: Labels, scale: number, vectors: Float64Array): Labels {
    const { flow, kind, sample, since, i, j } = note;
    const times = this.#times;
    const report = (what: EventKind, position: number, details?: Details): void =>
      void this.#events.push(this.event(what, flow, position, details));
    const pair = {
      labels: [i, j].map((column) => labels.columns.indexOf(column)).sort((one, other) => one - other),
      resolution: note.resolution > UNKNOWN ? Infinity : note.resolution * scale,
    };
    const turn = kind === "unsure" && this.#replay.turnOf(note);
    if (turn) {
      const sampled = { at: times.positionOf(sample), gap: -note.gapNow * scale };
      const {
        at,
        gap,
        resolution = pair.resolution,
      } = this.#replay.approachOf({ ...note, gapSince: note.gapSince * scale }, turn) ?? {
        ...sampled,
        resolution: undefined,
      };
      report("avoided", at, { ...pair, gap, resolution });
      return this.#job.settings.follow === "vectors" ? labels : this.#turned(labels, note, turn, vectors);
    }
    if (kind === "pass" || kind === "unsure") {
      report("crossing", this.#crossingPoint(note), pair);
      return this.#job.settings.follow === "sorted" ? swapped(labels, i, j) : labels;
    }
    if (kind === "tied") {
      report("crossing", (times.positionOf(since) + times.positionOf(note.depth)) / 2, pair);
    } else if (kind === "dip") {
      const sampled = { at: times.positionOf(since), gap: note.gapSince * scale };
      const isResolved = since === sample - 1 && note.gapSince > note.gapBefore;
      const closest = isResolved && this.#replay.bottomOf({ ...note, gapSince: sampled.gap });
      const { at, gap } = closest && closest.gap < sampled.gap + pair.resolution ? closest : sampled;
      if (gap > pair.resolution) report("avoided", at, { ...pair, gap });
    } else if (kind === "failed") {
      report(kind, times.positionOf(since), {
        reason: `sample ${since} did not converge on the device: use the cpu back end`,
      });
    } else if (kind !== "foreseen") {
      if (kind === "outlier") this.#replay.outliers.set(flow, since);
      report(kind, times.positionOf(since));
    }
    return labels;
  }

  /** Each column continues its own vector, so after the turn it still shows the phase that its label had before. */
  #turned(labels: Labels, { i, j }: Note, { lower, upper, before, after }: Turn, vectors: Float64Array): Labels {
    if (vectors.length === 0) return swapped(labels, i, j);
    const { n } = this.#job.settings.shape;
    const toJ = product(phaseOf(n, before, lower, vectors, i), phaseOf(n, vectors, j, after, lower));
    const toI = product(phaseOf(n, before, upper, vectors, j), phaseOf(n, vectors, i, after, upper));
    return swapped(labels, i, j, toJ, toI);
  }

  /** The root of the line through the last two differences, after one Newton step on the parabola through three. */
  #crossingPoint({ sample, since, depth, gapNow, gapSince, gapBefore }: Note): number {
    const [before, from, to] = [since - 1, since, sample].map((k) => this.#times.positionOf(k));
    const slope = (gapNow - gapSince) / (to - from);
    const linear = from - gapSince / slope;
    const bend = (slope - (gapSince - gapBefore) / (from - before)) / (to - before);
    const root = linear - (bend * (linear - from) * (linear - to)) / (slope + bend * (2 * linear - from - to));
    if (depth > 2 && sample === since + 1 && root > from && root <= to) return root;
    return linear > from && linear <= to ? linear : to;
  }
}
