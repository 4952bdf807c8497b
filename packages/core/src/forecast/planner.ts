import { SAMPLES_KEPT, type Stepper } from "../contract/stepper.ts";
import { type Fit, FITS, HIGHEST_DEGREE } from "./fits.ts";
import type { Timeline } from "./timeline.ts";

/** Scoring every fit costs more than a step, so it is done at these intervals. */
export const REVIEW = { warmUp: 12, soonest: 4, noisy: 16, smooth: 256 } as const;
/** The weight of a new score in the running mean. */
const LEARNING_RATE = 0.25;
/** A fit has to beat holding by this much, in the logarithm: on a random walk nothing does. */
const HOLD_BONUS = 0.05;
/** Past this spread another fit may do better than the one that is best one step ahead. */
const FAR = 100;

/** Chooses the degree and the window of the extrapolation, by how each candidate would have done. */
export class Planner {
  static readonly saved = ["scores", "choice", "guessDegree", "smooth", "countdown", "waited", "alarm"];

  private readonly stepper: Stepper;
  private readonly timeline: Timeline;
  private readonly tolerance: number;
  /** The running mean of log(miss / the miss of holding), or NaN. */
  private readonly scores = new Float64Array(FITS.length);
  private choice = 0;
  private guessDegree = 0;
  /** Whether some fit forecasts well within the tolerance. */
  smooth = false;
  private countdown = 0;
  private waited = 0;
  /** A miss above this brings the next review forward. */
  private alarm = NaN;

  constructor(stepper: Stepper, timeline: Timeline, tolerance: number) {
    this.stepper = stepper;
    this.timeline = timeline;
    this.tolerance = tolerance;
    this.reset();
  }

  get fit(): Fit {
    return FITS[this.choice];
  }

  /** The fit for the eigenvectors, which can be less smooth than the samples, and need to be less exact. */
  get guessFit(): Fit {
    return FITS[this.guessDegree];
  }

  reset(): void {
    this.scores.fill(NaN);
    this.choice = this.guessDegree = this.countdown = this.waited = this.alarm = 0;
    this.smooth = false;
  }

  /** Counts a sample, and tells whether a review is due. */
  isDue(miss: number): boolean {
    return ++this.waited >= this.countdown || (miss > this.alarm && this.waited >= REVIEW.soonest);
  }

  /** Scores across a pause say nothing of the usual step, so a review waits until the pause has left the window. */
  shouldWait(spread: number): boolean {
    return spread >= FAR && this.waited < this.countdown + SAMPLES_KEPT;
  }

  /** Asks for an early review, because a guess was poor. */
  hurry(): void {
    this.countdown = Math.min(this.countdown, Math.max(REVIEW.noisy, this.waited));
  }

  /** Scores the candidates on the newest sample and basis. Returns the miss of the new choice, or 0 if untried. */
  review(norm: number): number {
    const { depth } = this.timeline;
    const misses = this.measureFits(norm);
    if (!this.smooth) this.chooseByScore();
    const miss = misses[this.choice];
    this.guessDegree = this.chooseGuessDegree();
    // Right after a start, the degree that the samples have just made possible is taken on trust.
    const canClimb = (degree: number): boolean => degree === depth - 2 && degree < HIGHEST_DEGREE;
    const climbs = !this.smooth && canClimb(this.choice);
    if (climbs) this.choice++;
    if (canClimb(this.guessDegree)) this.guessDegree++;
    this.waited = 0;
    this.countdown = depth < REVIEW.warmUp ? 1 : this.smooth ? REVIEW.smooth : REVIEW.noisy;
    this.alarm = Math.max((this.tolerance * norm) / 2, 4 * miss);
    return climbs ? 0 : miss;
  }

  /** The best fit for some other point than the next step, and its error as a multiple of the usual miss. */
  outlook(ahead: number, from: number): { fit: Fit; spread: number } {
    let best = { fit: this.fit, spread: this.timeline.spread(this.fit, ahead, from) };
    if (best.spread < FAR) return best;
    FITS.forEach((fit, index) => {
      const handicap = Math.exp(this.scores[index] - this.scores[this.choice]);
      if (!(handicap < best.spread) || fit.window > this.timeline.depth - from) return;
      const spread = Math.max(handicap, 1) * this.timeline.spread(fit, ahead, from);
      if (spread < best.spread) best = { fit, spread };
    });
    return best;
  }

  /** Stops at the lowest degree that is good enough, if the next one confirms that this is no accident. */
  private measureFits(norm: number): number[] {
    const { scores, timeline } = this;
    const enough = (this.tolerance * norm) / 16;
    const least = Math.max((norm * Number.EPSILON) / 16, Number.MIN_VALUE);
    const misses: number[] = [];
    const wasSmooth = this.smooth;
    this.smooth = false;
    for (let index = 0; index < FITS.length; index++) {
      const fit = FITS[index];
      misses.push(fit.window < timeline.depth ? this.stepper.measure(timeline.missWeights(fit)) : NaN);
      const score = Math.log(Math.max(misses[index], least) / Math.max(misses[0], least));
      const isFresh = wasSmooth || Number.isNaN(scores[index]);
      scores[index] = isFresh ? score : scores[index] + LEARNING_RATE * (score - scores[index]);
      if (index > 0 && index <= HIGHEST_DEGREE && misses[index - 1] <= enough && misses[index] <= 4 * enough) {
        this.smooth = true;
        this.choice = index - 1;
        scores.fill(NaN, index + 1);
        break;
      }
    }
    return misses;
  }

  private chooseByScore(): void {
    let best = -HOLD_BONUS;
    this.choice = 0;
    for (let index = 1; index < FITS.length; index++) {
      if (this.scores[index] < best) [best, this.choice] = [this.scores[index], index];
    }
  }

  /** A guess is good enough when one pass, which squares its error, reaches the tolerance. */
  private chooseGuessDegree(): number {
    const enough = Math.sqrt(this.tolerance) / 64;
    const highest = Math.min(HIGHEST_DEGREE, this.timeline.depth - 2);
    let [best, least] = [0, Infinity];
    for (let degree = 0; degree <= highest && degree <= best + 2 && least > enough; degree++) {
      const miss = this.stepper.measureBases(this.timeline.missWeights(FITS[degree]));
      if (miss < least) [best, least] = [degree, miss];
    }
    return best;
  }
}
