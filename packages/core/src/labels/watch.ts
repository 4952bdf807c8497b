import type { Bands, Labelling } from "../contract/stepper.ts";
import { modulus, widthOf } from "../dense.ts";
import type { Shape } from "../sample.ts";
import type { Follow } from "../tracker/settings.ts";
import type { Approach, Stretch } from "./approach.ts";
import { LabelWatch, type WatchParts } from "./label-watch.ts";
import { exchanged } from "./labelling.ts";

/** Sorts by insertion, which passes each pair that is out of order exactly once, as neighbours. */
function sortByGroup(order: number[], groups: Int32Array, onPass: (p: number, i: number, j: number) => void): void {
  for (let next = 1; next < order.length; next++) {
    for (let p = next - 1; p >= 0 && groups[order[p]] > groups[order[p + 1]]; p--) {
      const i = order[p];
      const j = order[p + 1];
      order[p] = j;
      order[p + 1] = i;
      onPass(p, i, j);
    }
  }
}

/**
 * Watches the order of the eigenvalues. A stepper's columns follow the vectors, so they change order at true and at
 * narrow avoided crossings alike. The watch tells the two apart, reports them, and turns the labels where it should.
 */
export class Watch extends LabelWatch {
  static readonly saved = ["labelling", "order", "groups", "tiedSince", "hasTies", "lastPosition"];

  /** The columns in ascending order. Tied ones keep the order that they had before the tie. */
  private readonly order: number[];
  private readonly groups: Int32Array;
  /** For each tied pair, where the tie began: −∞ for one that was there from a start. */
  private readonly tiedSince: Float64Array;
  private surprise: Float64Array | undefined = undefined;

  constructor(parts: WatchParts, shape: Shape, follow: Follow) {
    const { m } = shape;
    super(parts, shape, follow, m - 1);
    this.order = [...this.labelling.columns];
    this.groups = Int32Array.from(this.order);
    this.tiedSince = new Float64Array(m * m);
  }

  restart(age: number): void {
    const { ties, stepper, forecaster } = this.parts;
    this.hasTies = ties.group(stepper.values(age));
    for (let p = 0; p < this.order.length; p++) this.order[p] = ties.sorted[p];
    this.groups.set(ties.groups);
    this.tiedSince.fill(-Infinity);
    this.lastPosition = forecaster.timeline.at(age);
    for (let p = 0; p < this.order.length - 1; p++) this.valleys.forget(p);
    this.keepSorted(age);
  }

  advance(): void {
    const { order, valleys } = this;
    const { stepper, forecaster, ties } = this.parts;
    const values = stepper.values(0);
    const position = forecaster.timeline.at(0);
    if (this.hasTies || !this.isInOrder(values)) this.reorder(values);
    const { floor, shares } = ties;
    for (let p = 0; p < shares.length; p++) {
      const gap = values[order[p + 1]] - values[order[p]];
      if (this.hasTies && this.groups[order[p]] === this.groups[order[p + 1]]) valleys.forget(p);
      else if (valleys.hasLeft(p, gap, floor + shares[p] * forecaster.noise, position)) this.leaveValley(p, values);
    }
    this.lastPosition = position;
  }

  bands(): Bands {
    const { ties, forecaster } = this.parts;
    const low: number[] = [];
    for (let p = 0; p < ties.shares.length; p++) {
      low.push(this.valleys.isWatched(p) ? Infinity : 2 * ties.shares[p] * forecaster.noise);
    }
    const trends = low.map((_, p) => (forecaster.noise > 0 ? 0 : this.valleys.trend(p)));
    return { order: this.order.slice(), low, trends };
  }

  override rest(age: number): void {
    super.rest(age);
    const { order, valleys } = this;
    const values = this.parts.stepper.values(age);
    for (let p = 0; p < order.length - 1; p++) {
      if (valleys.isWatched(p)) valleys.follow(p, values[order[p + 1]] - values[order[p]], this.lastPosition);
    }
  }

  foresee(slot: number, ahead: number): Labelling {
    const { stepper, forecaster, ties } = this.parts;
    const values = stepper.values(slot);
    if (this.follow === "vectors" || (!this.hasTies && this.isInOrder(values))) return this.labelling;
    let { labelling } = this;
    if (forecaster.suspects === 0 && forecaster.timeline.depth > 1) {
      const stretch = { older: 0, newer: slot, from: 0, to: ahead };
      const resolution = forecaster.errorAhead(ahead);
      this.surprise = undefined;
      ties.group(values);
      sortByGroup([...this.order], ties.groups.slice(), (_, i, j) => {
        if (this.groups[i] === this.groups[j] || !this.avoidance(i, j, stretch, resolution)) return;
        labelling = this.turned(labelling, i, j, stretch);
      });
    }
    return this.settled(this.labelling, labelling, slot);
  }

  private isInOrder(values: Float64Array): boolean {
    const { order } = this;
    const { floor, shares } = this.parts.ties;
    const { noise } = this.parts.forecaster;
    for (let p = 0; p < shares.length; p++) {
      if (!(values[order[p + 1]] - values[order[p]] > floor + shares[p] * noise)) return false;
    }
    return true;
  }

  private reorder(values: Float64Array): void {
    const { ties, forecaster } = this.parts;
    const m = this.order.length;
    const before = this.labelling;
    const hasTies = ties.group(values);
    const groups = ties.groups.slice();
    const clusters = hasTies ? ties.clusters() : [];
    const stretch = this.stretchFrom(this.lastPosition);
    this.surprise = this.steadiness = undefined;
    sortByGroup(this.order, groups, (p, i, j) => {
      this.valleys.forget(p);
      if (this.groups[i] === this.groups[j]) this.leaveTie(p, i, j);
      else this.pass(i, j, stretch);
    });
    for (const cluster of clusters) {
      for (const i of cluster) {
        for (const j of cluster)
          if (this.groups[i] !== this.groups[j]) this.tiedSince[i * m + j] = forecaster.timeline.at(0);
      }
    }
    this.groups.set(groups);
    this.hasTies = hasTies;
    this.labelling = this.settled(before, this.labelling, 0);
  }

  /** Two values that were tied have parted in the other order. They crossed in the middle of their tie. */
  private leaveTie(p: number, i: number, j: number): void {
    const { ties, forecaster, journal } = this.parts;
    const since = this.tiedSince[i * this.order.length + j];
    if (since === -Infinity) return;
    const resolution = ties.floor + ties.shares[p] * forecaster.noise;
    journal.atPosition("crossing", (since + this.lastPosition) / 2, { labels: this.labelsOf(i, j), resolution });
  }

  private pass(i: number, j: number, stretch: Stretch): void {
    const { forecaster, finder, journal } = this.parts;
    const { resolution } = forecaster;
    const now = forecaster.timeline.at(0);
    const labels = this.labelsOf(i, j);
    const avoided = this.avoidance(i, j, stretch, resolution);
    if (avoided) {
      journal.atPosition("avoided", now + avoided.at, { labels, gap: avoided.gap, resolution });
      this.labelling = this.turned(this.labelling, i, j, stretch);
    } else {
      const widest = Math.max(finder.difference(stretch.older, i, j), finder.difference(0, j, i));
      if (!this.isStirred(i, j, widest)) {
        journal.atPosition("crossing", now + finder.crossingPoint(i, j, stretch), { labels, resolution });
      }
      if (this.follow === "sorted") this.labelling = exchanged(this.labelling, i, j);
    }
  }

  /** The closest approach of column i, which was below j and is now above it, if the two did not meet. */
  private avoidance(i: number, j: number, stretch: Stretch, resolution: number): Approach | undefined {
    const { finder } = this.parts;
    const before = finder.difference(stretch.older, i, j);
    const after = finder.difference(stretch.newer, j, i);
    if (!(Math.min(before, after) > resolution)) return undefined;
    this.surprise ??= finder.surprise(stretch);
    const m = this.order.length;
    const width = widthOf(this.surprise, m);
    const angle = Math.max(modulus(this.surprise, i * m + j, width), modulus(this.surprise, j * m + i, width));
    if (stretch.older <= 1 && 2 * after * angle <= resolution) return undefined;
    const start = stretch.from + ((stretch.to - stretch.from) * before) / (before + after);
    const closest = finder.closest(i, j, stretch, start);
    const isLeast = closest.isMinimum && closest.gap <= Math.min(before, after) * (1 + 1e-6) + resolution / 8;
    return isLeast && closest.gap > resolution ? closest : undefined;
  }

  private turned(labelling: Labelling, i: number, j: number, stretch: Stretch): Labelling {
    if (this.follow === "vectors") return labelling;
    if (this.shape.complex) return exchanged(labelling, i, j);
    return exchanged(labelling, i, j, ...this.parts.finder.signsOfTurn(i, j, stretch));
  }

  private leaveValley(p: number, values: Float64Array): void {
    const { order, valleys } = this;
    const { forecaster, finder, journal } = this.parts;
    const { timeline, resolution } = forecaster;
    const now = timeline.at(0);
    let bottom = { at: valleys.leastAt[p] - now, gap: valleys.least[p] };
    const peak = valleys.peak[p];
    if (!valleys.close(p, values[order[order.length - 1]] - values[order[0]]) || this.mayBeNoise(peak)) return;
    const [i, j] = [order[p], order[p + 1]];
    if (valleys.leastAt[p] === timeline.at(1) && bottom.gap > resolution && timeline.depth > 2) {
      const closest = finder.closest(i, j, this.stretchFrom(timeline.at(2)), bottom.at);
      if (closest.gap < bottom.gap) bottom = closest;
    }
    const { floor, shares } = this.parts.ties;
    const tie = floor + shares[p] * forecaster.noise;
    if (!(bottom.gap > tie)) return;
    journal.atPosition("avoided", now + bottom.at, { labels: this.labelsOf(i, j), gap: bottom.gap, resolution: tie });
  }
}
