import { OptionError } from "@eigenflow/core";
import { wallClock } from "../clock.ts";
import { type Claim, claimsOf } from "./claims.ts";
import { type Experiments, rateNorms, runExperiment, secondsOf, SETUPS } from "./experiments.ts";
import { type Figure, figuresOf } from "./figures.ts";

export interface PaperOptions {
  /** Chooses the random similarity. Default: 0. */
  readonly seed?: number;
  /** What times the runs, in milliseconds. Default: `performance.now`. */
  readonly clock?: () => number;
  /** Told before each run. */
  readonly onProgress?: (progress: { readonly done: number; readonly total: number }) => void;
}

export interface Reproduction {
  /** Figures 1 to 11. */
  readonly figures: Figure[];
  readonly claims: Claim[];
}

/** Runs every experiment of Uhlig and Zhang's paper. */
export function reproducePaper({ seed = 0, clock = wallClock, onProgress }: PaperOptions = {}): Reproduction {
  if (!Number.isInteger(seed)) throw new OptionError("seed", `seed must be a whole number, not ${seed}`);
  const setups = Object.entries(SETUPS);
  const experiments = Object.fromEntries(
    setups.map(([name, setup], done) => {
      onProgress?.({ done, total: setups.length });
      return [name, runExperiment(setup, seed)];
    }),
  ) as Experiments;
  const rates = rateNorms(experiments.coarse, seed);
  const timed = (name: keyof Experiments): number => secondsOf(SETUPS[name], seed, clock);
  const seconds = { fine: timed("fine"), coarse: timed("coarse"), six: timed("six"), coupled: timed("coupled") };
  return { figures: figuresOf(experiments, rates), claims: claimsOf(experiments, rates, seconds) };
}
