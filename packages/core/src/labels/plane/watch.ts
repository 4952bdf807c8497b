import { abs, cosine, item } from "../../complex.ts";
import { type Bands, type Labelling, PROBE } from "../../contract/stepper.ts";
import type { Shape } from "../../sample.ts";
import type { Follow } from "../../tracker/settings.ts";
import type { Stretch } from "../approach.ts";
import { LabelWatch, type WatchParts } from "../label-watch.ts";
import { exchanged } from "../labelling.ts";
import { MeetingFinder } from "./meeting.ts";
import type { PlaneTies } from "./ties.ts";

/** How a pair stands. */
const APART = 0;
const TIED = 1;
const MERGED = 2;
/** A tie ends at this many times the width at which it began, so that noise does not make it flicker. */
const PARTING = 2;

/** Whether the difference of two complex values has turned by more than 60° from one array to the other. */
function hasTurned(before: Float64Array, after: Float64Array, i: number, j: number, shrink: number): boolean {
  const a = (before[2 * j] - before[2 * i]) * shrink;
  const b = (before[2 * j + 1] - before[2 * i + 1]) * shrink;
  const c = (after[2 * j] - after[2 * i]) * shrink;
  const d = (after[2 * j + 1] - after[2 * i + 1]) * shrink;
  const dot = a * c + b * d;
  return dot < 0 || 4 * dot * dot < (a * a + b * b) * (c * c + d * d);
}

/**
 * Watches the eigenvalues of a general flow. The plane has no order, so it looks at every pair. Their difference
 * reverses at a crossing, and turns by a right angle at an exceptional point.
 */
export class PlaneWatch extends LabelWatch {
  static readonly saved = ["labelling", "states", "tiedSince", "approaches", "hasTies", "lastPosition"];

  /** For each pair: how it stands, where its tie began (−∞ if at a start), and its last difference before that. */
  private readonly states: Int32Array;
  private readonly tiedSince: Float64Array;
  private readonly approaches: Float64Array;
  private readonly ties: PlaneTies;
  private readonly meetings: MeetingFinder;

  constructor(parts: WatchParts & { readonly ties: PlaneTies }, shape: Shape, follow: Follow) {
    const pairs = (shape.m * (shape.m - 1)) / 2;
    super(parts, shape, follow, pairs);
    this.states = new Int32Array(pairs);
    this.tiedSince = new Float64Array(pairs);
    this.approaches = new Float64Array(2 * pairs);
    this.ties = parts.ties;
    this.meetings = new MeetingFinder(parts, parts.ties, !shape.complex);
  }

  restart(age: number): void {
    const { stepper, forecaster } = this.parts;
    const { ties, states, meetings } = this;
    const values = stepper.values(age);
    const merged: [number, number][] = [];
    this.hasTies = false;
    for (let i = 0, pair = 0; i < this.shape.m; i++) {
      for (let j = i + 1; j < this.shape.m; j++, pair++) {
        this.valleys.forget(pair);
        if (abs(meetings.difference(age, i, j)) * forecaster.norm > ties.widthOf(values, i, j)) states[pair] = APART;
        else this.keepTied(pair, i, j, values, merged);
      }
    }
    this.tiedSince.fill(-Infinity);
    this.lastPosition = forecaster.timeline.at(age);
    this.reportMerged(merged, this.lastPosition);
    this.keepSorted(age);
  }

  advance(): void {
    const { stepper, forecaster } = this.parts;
    const { ties, states, valleys } = this;
    const { m } = this.shape;
    const before = this.labelling;
    const stretch = this.stretchFrom(this.lastPosition);
    const values = stepper.values(0);
    const older = stepper.values(stretch.older);
    const position = forecaster.timeline.at(0);
    const shrink = 1 / (forecaster.norm || 1);
    const merged: [number, number][] = [];
    this.hasTies = false;
    this.steadiness = undefined;
    this.meetings.begin();
    for (let i = 0, pair = 0; i < m; i++) {
      for (let j = i + 1; j < m; j++, pair++) {
        const re = (values[2 * j] - values[2 * i]) * shrink;
        const im = (values[2 * j + 1] - values[2 * i + 1]) * shrink;
        const gap = Math.sqrt(re * re + im * im) / shrink;
        const tie = ties.widthOf(values, i, j);
        if (gap <= (states[pair] === APART ? tie : PARTING * tie)) {
          if (states[pair] === APART) this.enterTie(pair, i, j, stretch.older);
          this.keepTied(pair, i, j, values, merged);
        } else if (states[pair] !== APART) {
          this.leaveTie(pair, i, j, tie);
        } else if (hasTurned(older, values, i, j, shrink) && this.meet(i, j, stretch)) {
          valleys.forget(pair);
        } else if (valleys.hasLeft(pair, gap, tie, position)) {
          this.leaveValley(pair, i, j, tie);
        }
      }
    }
    if (merged.length > 0) this.reportMerged(merged, position);
    this.labelling = this.settled(before, this.labelling, 0);
    this.lastPosition = position;
  }

  foresee(slot: number, ahead: number): Labelling {
    const { stepper, forecaster } = this.parts;
    const { m } = this.shape;
    let { labelling } = this;
    if (this.follow === "curves" && forecaster.suspects === 0 && forecaster.timeline.depth > 1) {
      const older = stepper.values(0);
      const values = stepper.values(slot);
      const shrink = 1 / forecaster.norm;
      this.meetings.begin();
      for (let i = 0, pair = 0; i < m; i++) {
        for (let j = i + 1; j < m; j++, pair++) {
          if (this.states[pair] !== APART || !hasTurned(older, values, i, j, shrink)) continue;
          const stretch = { older: 0, newer: slot, from: 0, to: ahead };
          if (this.meetings.examine(i, j, stretch, forecaster.errorAhead(ahead))?.turns) {
            labelling = exchanged(labelling, i, j);
          }
        }
      }
    }
    return this.settled(this.labelling, labelling, slot);
  }

  bands(): Bands {
    // With noise, the width of a tie changes with the condition numbers.
    const isNoisy = this.parts.forecaster.noise > 0;
    const low = Array.from(this.states, (_, pair) => (isNoisy || this.valleys.isWatched(pair) ? Infinity : 0));
    return { order: [], low };
  }

  private enterTie(pair: number, i: number, j: number, older: number): void {
    this.tiedSince[pair] = this.parts.forecaster.timeline.at(0);
    this.approaches.set(this.meetings.difference(older, i, j), 2 * pair);
    this.valleys.forget(pair);
  }

  /** Adds the pair to `merged` if its vectors have just merged. */
  private keepTied(pair: number, i: number, j: number, values: Float64Array, merged: [number, number][]): void {
    this.hasTies = true;
    if (this.states[pair] === MERGED) return;
    this.states[pair] = this.ties.haveMerged(values, i, j) ? MERGED : TIED;
    if (this.states[pair] === MERGED) merged.push([i, j]);
  }

  /** Two values that part on the far side have crossed in the middle of their tie. */
  private leaveTie(pair: number, i: number, j: number, resolution: number): void {
    const since = this.tiedSince[pair];
    const isAcross = cosine(item(this.approaches, pair), this.meetings.difference(0, i, j)) < -0.5;
    if (this.states[pair] === TIED && since > -Infinity && isAcross) {
      const details = { labels: this.labelsOf(i, j), resolution };
      this.parts.journal.atPosition("crossing", (since + this.lastPosition) / 2, details);
    }
    this.states[pair] = APART;
    this.unsign();
  }

  /** One event for all the vectors that have merged into one. */
  private reportMerged(pairs: readonly [number, number][], position: number): void {
    let sets: number[][] = [];
    for (const pair of pairs) {
      const joined = sets.filter((set) => pair.some((column) => set.includes(column)));
      sets = [...sets.filter((set) => !joined.includes(set)), [...new Set([...joined.flat(), ...pair])]];
    }
    for (const set of sets) this.parts.journal.atPosition("exceptional", position, { labels: this.labelsOf(...set) });
  }

  /** Reports a meeting, and tells whether there was one. */
  private meet(i: number, j: number, stretch: Stretch): boolean {
    const { forecaster, journal } = this.parts;
    const { resolution } = forecaster;
    const widest = Math.max(...[stretch.older, 0].map((slot) => abs(this.meetings.difference(slot, i, j))));
    if (this.isStirred(i, j, widest * forecaster.norm)) return true;
    const meeting = this.meetings.examine(i, j, stretch, resolution);
    if (!meeting) return false;
    const { kind, at, gap, turns } = meeting;
    const details = { labels: this.labelsOf(i, j), ...(gap && { gap }), ...(kind !== "exceptional" && { resolution }) };
    journal.atPosition(kind, forecaster.timeline.at(0) + at, details);
    if (turns && this.follow === "curves") this.labelling = exchanged(this.labelling, i, j);
    this.unsign();
    return true;
  }

  /** A sign on one label of a conjugate pair would spoil the pair, so a new labelling is made, which drops it. */
  private unsign(): void {
    if (this.labelling.signs.includes(-1)) this.labelling = { ...this.labelling };
  }

  private leaveValley(pair: number, i: number, j: number, tie: number): void {
    const { valleys, meetings } = this;
    const { forecaster, journal } = this.parts;
    const { timeline, norm } = forecaster;
    const now = timeline.at(0);
    let bottom = { at: valleys.leastAt[pair] - now, gap: valleys.least[pair] };
    const width = norm * Math.max(...this.labelling.columns.map((k) => abs(meetings.difference(0, i, k))));
    const peak = valleys.peak[pair];
    if (!valleys.close(pair, width) || this.mayBeNoise(peak)) return;
    if (valleys.leastAt[pair] === timeline.at(1) && bottom.gap > forecaster.resolution && timeline.depth > 2) {
      const at = meetings.search(i, j, this.stretchFrom(timeline.at(2)), bottom.at, "least");
      const gap = abs(meetings.difference(PROBE, i, j)) * norm;
      if (gap < bottom.gap) bottom = { at, gap };
    }
    if (!(bottom.gap > tie)) return;
    journal.atPosition("avoided", now + bottom.at, { labels: this.labelsOf(i, j), gap: bottom.gap, resolution: tie });
  }
}
