/** A wide avoided crossing has a gap under these shares of the spectrum's width, and of what the gap has been. */
export const VALLEY = { ofWidth: 0.01, ofPeak: 0.1 } as const;
/** A peak is raised in steps of this factor, so that a gap can go unwatched in between. */
const PEAK_STEP = 1.05;

/** Follows each gap of the sorted spectrum through its local minima. */
export class Valleys {
  static readonly saved = ["peak", "last", "least", "leastAt"];

  /** The largest gap since the last event, and the gap at the last sample. */
  readonly peak: Float64Array;
  private readonly last: Float64Array;
  /** The bottom of the valley that the gap is in, or infinity, and its place on the clock. */
  readonly least: Float64Array;
  readonly leastAt: Float64Array;

  /** Counts the changes to the bands. */
  revision = 0;

  constructor(m: number) {
    [this.peak, this.last, this.least, this.leastAt] = [0, 0, Infinity, 0].map((start) =>
      new Float64Array(m - 1).fill(start),
    );
  }

  /** The range of each gap in which nothing here changes. Inside a valley there is none. */
  bands(): { low: number[]; high: number[] } {
    const [low, high]: number[][] = [[], []];
    for (let p = 0; p < this.peak.length; p++) {
      low.push(this.least[p] < Infinity ? Infinity : VALLEY.ofPeak * this.peak[p]);
      high.push(PEAK_STEP * this.peak[p]);
    }
    return { low, high };
  }

  forget(p: number): void {
    this.revision++;
    this.peak[p] = this.last[p] = 0;
    this.least[p] = Infinity;
  }

  /** Notes gap p, and tells whether it has now risen from a bottom by more than the width of a tie. */
  hasLeft(p: number, gap: number, tie: number, position: number): boolean {
    const isFalling = gap < this.last[p];
    this.last[p] = gap;
    if (gap > PEAK_STEP * this.peak[p]) {
      this.peak[p] = gap;
      this.revision++;
    }
    if (!(isFalling && gap < VALLEY.ofPeak * this.peak[p] && gap < this.least[p])) return gap > this.least[p] + tie;
    if (this.least[p] === Infinity) this.revision++;
    this.least[p] = gap;
    this.leastAt[p] = position;
    return false;
  }

  /** Ends a valley, and tells whether it was deep enough to report. With two eigenvalues the width is the gap. */
  close(p: number, width: number): boolean {
    const isDeep = this.least[p] < VALLEY.ofWidth * Math.max(width, this.peak[p]);
    this.least[p] = Infinity;
    this.revision++;
    if (isDeep) this.peak[p] = this.last[p];
    return isDeep;
  }
}
