// The honest baseline: extrapolate A, and solve that from scratch. It has no labels and no events.
import { FORECAST, INCOMING } from "@eigenflow/core/backend";
import { resolveSettings } from "@eigenflow/core/internal";
import { backend } from "@eigenflow/cpu";
import { quantile } from "../statistics.ts";
import { stepperBytes } from "./memory.ts";
import type { Predictor, Trial } from "./types.ts";

const HIGHEST_DEGREE = 8;
const PILOT_ROWS = 100;

/** Lagrange's weights for the samples k, k − 1, ... at the time of sample k + 1. */
function weightsAt({ t, tau }: Trial, k: number, degree: number): number[] {
  const behind = Array.from({ length: degree + 1 }, (_, age) => (tau === undefined ? t[k + 1] - t[k - age] : age + 1));
  return behind.map((own, age) => {
    const others = behind.filter((_, j) => j !== age);
    return others.reduce((product, x) => product * x, 1) / others.reduce((product, x) => product * (x - own), 1);
  });
}

/** The degree whose median miss is least. Choosing it in hindsight costs the baseline no time, and so favours it. */
function bestDegree(trial: Trial): number {
  const { samples } = trial;
  const span = samples.length - 1 - HIGHEST_DEGREE;
  const count = Math.min(PILOT_ROWS, span);
  const rows = Array.from({ length: count }, (_, j) => HIGHEST_DEGREE + Math.floor((j * span) / count));
  const miss = (k: number, weights: number[]): number =>
    samples[k + 1].reduce((most, entry, i) => {
      const rest = weights.reduce((left, weight, age) => left - weight * samples[k - age][i], entry);
      return Math.max(most, Math.abs(rest));
    }, 0);
  const misses = Array.from({ length: HIGHEST_DEGREE + 1 }, (_, degree) =>
    quantile(
      rows.map((k) => miss(k, weightsAt(trial, k, degree))),
      0.5,
    ),
  );
  return misses.indexOf(Math.min(...misses));
}

export function staticBaseline(trial: Trial): () => Predictor {
  const { n, samples } = trial;
  const degree = bestDegree(trial);
  const weights = samples.slice(1).map((_, k) => weightsAt(trial, k, Math.min(k, degree)));
  const { shape, asymmetry } = resolveSettings({ n });
  const ascending = { columns: Array.from({ length: n }, (_, j) => j), signs: new Array<number>(n).fill(1) };
  return () => {
    const stepper = backend.createStepper(shape, asymmetry);
    return {
      step(k) {
        stepper.admit(samples[k]);
        stepper.combine(FORECAST, weights[k]);
        stepper.solve(INCOMING, FORECAST);
        stepper.publish(INCOMING, ascending, stepper.next);
        return stepper.next;
      },
      tally: () => ({ bytes: stepperBytes(n), lost: 0, singularSystems: 0 }),
    };
  };
}
