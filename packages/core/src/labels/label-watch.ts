import type { Bands, Labelling, Stepper } from "../contract/stepper.ts";
import { columnOverlap } from "../dense.ts";
import type { Forecaster } from "../forecast/forecaster.ts";
import { widthsOf } from "../kind.ts";
import type { Shape } from "../sample.ts";
import type { Journal } from "../tracker/journal.ts";
import type { Follow } from "../tracker/settings.ts";
import { type ApproachFinder, STEADY, type Stretch } from "./approach.ts";
import { ascending, identityLabelling } from "./labelling.ts";
import type { Ties } from "./ties.ts";
import { Valleys } from "./valleys.ts";

/** As a literal, a second one would change its layout, and the engine would discard the code that reads it. */
export class WatchParts {
  readonly stepper: Stepper;
  readonly forecaster: Forecaster;
  readonly ties: Ties;
  readonly finder: ApproachFinder;
  readonly journal: Journal;

  constructor(stepper: Stepper, forecaster: Forecaster, ties: Ties, finder: ApproachFinder, journal: Journal) {
    this.stepper = stepper;
    this.forecaster = forecaster;
    this.ties = ties;
    this.finder = finder;
    this.journal = journal;
  }
}

/** Keeps the labels, and reports where eigenvalues meet: on the real line, or for a general flow in the plane. */
export abstract class LabelWatch {
  labelling: Labelling;
  /** Whether any two eigenvalues were tied at the last sample. */
  hasTies = false;
  readonly valleys: Valleys;
  protected lastPosition = NaN;
  /** Of the columns at the newest sample, once it has been asked for. */
  protected steadiness: Float64Array | undefined = undefined;
  protected readonly parts: WatchParts;
  protected readonly shape: Shape;
  protected readonly follow: Follow;

  /** `gaps` counts the distances between eigenvalues that are watched. */
  constructor(parts: WatchParts, shape: Shape, follow: Follow, gaps: number) {
    this.parts = parts;
    this.shape = shape;
    this.follow = follow;
    const labelling = identityLabelling(shape.m);
    this.labelling = shape.complex ? { ...labelling, phases: labelling.signs.map(() => 0) } : labelling;
    this.valleys = new Valleys(parts.stepper.glider?.peaks ?? new Float64Array(gaps));
  }

  /** Takes the basis of this age as it is, as after a jump. */
  abstract restart(age: number): void;
  /** Moves on to the newest sample. */
  abstract advance(): void;
  /** The labelling of a prediction that lies `ahead` of the newest sample. */
  abstract foresee(slot: number, ahead: number): Labelling;
  /** Where `advance` and `foresee` would find nothing, as long as the valleys' revision and the noise stay. */
  abstract bands(): Bands;

  /** Moves on to a sample whose gaps are within the bands, and whose basis has this age by now. */
  rest(age: number): void;
  rest(): void {
    this.lastPosition = this.parts.forecaster.timeline.at(0);
  }

  /** With `sorted`, puts the labels in order on a sample that the watch does not move on to. */
  keepSorted(slot: number): void {
    this.labelling = this.settled(this.labelling, this.labelling, slot);
  }

  /** The labelling of a slot, sorted if that is asked for. `before` is that of the sample before the slot's. */
  settled(before: Labelling, proposed: Labelling, slot: number): Labelling {
    const { stepper, ties } = this.parts;
    const { kind } = this.shape;
    const isSorted = this.follow === "sorted";
    const after = isSorted ? ascending(proposed, stepper.values(slot), ties.floor, widthsOf(kind).values) : proposed;
    return after === before || kind === "symmetric" ? after : this.continued(before, after.columns, slot);
  }

  /** From one of the last samples to the newest. */
  protected stretchFrom(position: number): Stretch {
    const { timeline } = this.parts.forecaster;
    let older = 1;
    while (older < 3 && timeline.at(older) > position) older++;
    return { older, newer: 0, from: timeline.at(older) - timeline.at(0), to: 0 };
  }

  /** Whether a gap could be noise that is too new to have a level, and so makes no tie yet. */
  protected mayBeNoise(gap: number): boolean {
    const { forecaster } = this.parts;
    return (forecaster.noise === 0 || !forecaster.monitor.isWarm) && gap <= forecaster.resolution;
  }

  /** Noise also stirs the vectors of the values that it reorders. Those of a true crossing stay themselves. */
  protected isStirred(i: number, j: number, gap: number): boolean {
    if (!this.mayBeNoise(gap)) return false;
    this.steadiness ??= this.parts.finder.steadiness();
    return Math.max(this.steadiness[i], this.steadiness[j]) < STEADY;
  }

  protected labelsOf(...columns: number[]): number[] {
    return columns.map((column) => this.labelling.columns.indexOf(column)).sort((one, other) => one - other);
  }

  /**
   * A label that moves to another column takes the phase that makes its overlap with its last vector real and positive.
   * In a real flow it can take only a sign, and only if it is real, since pairs stay conjugate.
   */
  private continued(before: Labelling, columns: readonly number[], slot: number): Labelling {
    const { stepper } = this.parts;
    const older = stepper.readVectors(slot < 0 ? 0 : slot + 1).slice();
    const newer = stepper.readVectors(slot);
    const turns = columns.map((column, label) => {
      if (column === before.columns[label]) return 0;
      const [re, im] = columnOverlap(newer, column, older, before.columns[label], columns.length);
      return Math.atan2(im, re) || 0;
    });
    const { signs, phases } = before;
    if (phases) return { columns, signs, phases: phases.map((phase, label) => (phase + turns[label]) % (2 * Math.PI)) };
    const isReal = (label: number): boolean => stepper.values(slot)[2 * columns[label] + 1] === 0;
    return { columns, signs: signs.map((sign, k) => (!isReal(k) ? 1 : Math.cos(turns[k]) < 0 ? -sign : sign)) };
  }
}
