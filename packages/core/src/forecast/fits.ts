import type { Weights } from "../contract/stepper.ts";
import { noiseGain, truncationGain, valueWeights } from "./polynomial.ts";

/** A polynomial through, or fitted to, the newest samples, with what it does one step ahead on an even grid. */
export interface Fit {
  readonly degree: number;
  readonly window: number;
  readonly weights: Weights;
  /** The newest sample less its forecast from those before it. */
  readonly missWeights: Weights;
  readonly noiseGain: number;
  readonly truncationGain: number;
  /** What `evenUse` has worked out so far. */
  readonly uses: EvenUse[];
}

/** A fit on an even grid, with weights for every age from 0. */
export interface EvenUse {
  readonly weights: Weights;
  readonly missWeights: Weights;
  readonly spread: number;
}

export function startingAt(age: number, weights: Weights): Weights {
  return age === 0 ? weights : [...new Array<number>(age).fill(0), ...weights];
}

/** The newest sample less what the older ones give for it. */
export function asMiss(weights: Weights): Weights {
  return weights.map((weight, age) => (age === 0 ? 1 : -weight));
}

/** How many times more a fit errs on these nodes than one even step ahead. It is at least 1. */
export function spreadOn(fit: Fit, nodes: readonly number[]): number {
  const weights = valueWeights(nodes, fit.degree);
  const truncation = truncationGain(weights, nodes, fit.degree) / fit.truncationGain;
  return Math.max(1, noiseGain(weights) / fit.noiseGain, truncation);
}

/** The fit to the samples from age `from` on, at the newest sample or one step ahead of it. */
export function evenUse(fit: Fit, steps: 0 | 1, from: number): EvenUse {
  return fit.uses[2 * from + steps] ?? workOutUse(fit, steps, from);
}

function workOutUse(fit: Fit, steps: 0 | 1, from: number): EvenUse {
  const nodes = Array.from({ length: fit.window }, (_, k) => -steps - from - k);
  const weights = startingAt(from, valueWeights(nodes, fit.degree));
  return (fit.uses[2 * from + steps] = { weights, missWeights: asMiss(weights), spread: spreadOn(fit, nodes) });
}

function fit(degree: number, window: number): Fit {
  const nodes = Array.from({ length: window }, (_, age) => -1 - age);
  const weights = valueWeights(nodes, degree);
  return {
    degree,
    window,
    weights,
    missWeights: asMiss(startingAt(1, weights)),
    uses: [],
    noiseGain: noiseGain(weights),
    truncationGain: truncationGain(weights, nodes, degree),
  };
}

export const HIGHEST_DEGREE = 8;

/** The windows of the least-squares fits, for each degree from 0. */
const WINDOWS = [[4, 24], [3, 6, 12, 24], [5, 9, 16, 24], [7, 12, 24], [10, 16, 24], [13, 24], [16]];

/** The candidates. FITS[d] interpolates with degree d, and the least-squares fits follow. */
export const FITS: readonly Fit[] = [
  ...Array.from({ length: HIGHEST_DEGREE + 1 }, (_, degree) => fit(degree, degree + 1)),
  ...WINDOWS.flatMap((windows, degree) => windows.map((window) => fit(degree, window))),
];
