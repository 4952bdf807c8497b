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
}

function fit(degree: number, window: number): Fit {
  const nodes = Array.from({ length: window }, (_, age) => -1 - age);
  const weights = valueWeights(nodes, degree);
  return {
    degree,
    window,
    weights,
    missWeights: [1, ...weights.map((weight) => -weight)],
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
