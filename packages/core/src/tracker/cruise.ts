import { CALM, type Glide, type Glider, MISS, NORM, REFUSED } from "../contract/stepper.ts";
import { MONITOR } from "../forecast/miss-monitor.ts";
import type { Clock } from "./clock.ts";
import type { Follower } from "./follower.ts";

/** No part of the tracker remembers more than this many steps, and the ring of misses holds some more. */
const REMEMBERED = 32;
const RING = 64;

/**
 * A run of calm steps on an even clock. Nothing is decided in them, so their bookkeeping waits until someone looks at
 * the tracker. A step is then so little code that it is fast even before the engine has optimised it.
 */
export class Cruise {
  /** How many more steps it may take before a review is due. */
  left = 0;
  /** Of the next sample. */
  index = 0;
  /** The time of its last step. */
  t = NaN;
  /** What became of the sample that it did not keep. The glide is done, and the bookkeeping is not. */
  handedBack: Glide | undefined = undefined;
  private norm = NaN;
  private alarm = NaN;
  private start = NaN;
  private tau = NaN;
  private readonly misses = new Array<number>(RING).fill(NaN);
  private readonly glider: Glider;
  private readonly reading: Float64Array;
  private readonly follower: Follower;
  private readonly clock: Clock;

  constructor(glider: Glider, follower: Follower, clock: Clock) {
    this.glider = glider;
    this.reading = follower.stepper.reading;
    this.follower = follower;
    this.clock = clock;
  }

  /** After a calm step that the clock has yet to count. */
  open(): void {
    const { clock } = this;
    const { planner, monitor } = this.follower.forecaster;
    if (clock.runsOnTimes || !monitor.isWarm || monitor.surge > 0) return;
    this.left = planner.quietSteps;
    this.alarm = planner.alarm;
    this.start = clock.timeAt(0);
    this.tau = clock.unit;
    this.index = clock.count + 1;
  }

  /** Glides, and tells whether the step was calm. */
  take(sample: Float64Array): boolean {
    const glide = this.glider.glide(sample);
    const { reading, index } = this;
    const miss = reading[MISS];
    const isKept = glide === CALM && miss <= this.alarm;
    this.handedBack = isKept ? undefined : glide;
    if (!isKept) return false;
    this.misses[index & (RING - 1)] = miss;
    this.norm = reading[NORM];
    this.t = this.start + index * this.tau;
    this.index = index + 1;
    this.left--;
    return true;
  }

  /** Does the bookkeeping that is owed. Whole blocks of misses that would be forgotten anyway are only counted. */
  catchUp(): void {
    const { clock, index } = this;
    if (index <= clock.count) return;
    const { forecaster, watch } = this.follower;
    const old = Math.max(index - clock.count - REMEMBERED, 0);
    const forgotten = old - (old % MONITOR.block);
    forecaster.planner.wait(forgotten);
    clock.count += forgotten;
    while (clock.count < index) {
      clock.propose(undefined, undefined);
      forecaster.noteSmooth(this.norm, this.misses[clock.count & (RING - 1)]);
      clock.commit();
    }
    // A sample that was handed back is in the stepper already.
    watch.rest(this.handedBack === undefined || this.handedBack === REFUSED ? 0 : 1);
  }

  close(): void {
    this.catchUp();
    this.left = 0;
  }
}
