import { adjoined, adjoinedFrozen, coupled } from "@eigenflow/comprehensive";
import { type FlowEvent, type MatrixFunction, orthogonality, residual, type TrackOptions } from "@eigenflow/core";
import { track, trackRows } from "@eigenflow/cpu";
import { paperFlow } from "@eigenflow/flows";
import { analyseStencil, stencilNamed } from "@eigenflow/stencils";
import type { Clock } from "../clock.ts";
import { settledAfter } from "../statistics.ts";

const N = 7;
const END = 20;
const JUMPS = [8, 14.5];
const TIMED_ROUNDS = 3;

interface Setup extends TrackOptions {
  readonly tau: number;
  readonly jumps?: readonly number[];
  /** In place of the paper's flow. */
  readonly flow?: MatrixFunction;
}

/** As in the paper: its jump test, and no restart after a breakdown. */
const znn = (stencil: string, tau: number, eta: number): Setup => ({
  method: "znn",
  stencil,
  tau,
  eta,
  jumpThreshold: 300,
  recover: false,
});

/** Two of its eigenvalues are equal at all times, so their P is singular. */
const doubled = (t: number): Float64Array => {
  const [sin, cos] = [Math.sin(t), Math.cos(t)];
  return Float64Array.of(sin, 0, 0, 0, 0, sin, 0, 0, 0, 0, 4 + t, cos, 0, 0, cos, -4 - t);
};

export const SETUPS = {
  coarse: znn("5ifd", 0.005, 4.5),
  fine: znn("5ifd", 0.001, 80),
  fineSlowDecay: znn("5ifd", 0.001, 4.5),
  fineEqualDecay: znn("5ifd", 0.001, 22.5),
  coarseFastDecay: znn("5ifd", 0.005, 20),
  six: znn("6ifd", 0.005, 4.5),
  sixFastDecay: znn("6ifd", 0.005, 66),
  // The paper does not state τ and η for 7ifd. These have ητ at half its stable limit.
  seven: { ...znn("7ifd", 0.0001, 270), jumps: [4.5, 13] },
  sevenCoarse: { ...znn("7ifd", 0.001, 27), jumps: [4.5, 13] },
  coupled: { ...znn("5ifd", 0.005, 4.5), system: coupled },
  singular: { ...znn("5ifd", 0.005, 4.5), jumps: [], flow: doubled },
  adjoined: { ...znn("5ifd", 0.005, 4.5), system: adjoined },
  frozen: { ...znn("5ifd", 0.005, 4.5), system: adjoinedFrozen },
  hold: { method: "hold", tau: 0.001 },
  deadbeat: { method: "deadbeat", tau: 0.001 },
} satisfies Record<string, Setup>;

/** The paper's flow from t = 0 to 20 under one method. Eigendata and errors are those of the predictions. */
export interface Experiment {
  readonly t: number[];
  /** One curve for each label. */
  readonly values: number[][];
  readonly residual: number[];
  readonly orthogonality: number[];
  readonly events: FlowEvent[];
  readonly singularSystems: number;
  readonly jumps: readonly number[];
  /** Those of a curve's figures that are past the warm-up of the start and of the jumps, and within a span of time. */
  settled(curve: readonly number[], from?: number, to?: number): number[];
}

export type Experiments = Record<keyof typeof SETUPS, Experiment>;

export function runExperiment({ jumps = JUMPS, flow, ...options }: Setup, seed: number): Experiment {
  const [t, residuals, orthogonalities]: number[][] = [[], [], []];
  const values: number[][] = [];
  const events: FlowEvent[] = [];
  let singularSystems = 0;
  for (const row of trackRows(flow ?? paperFlow({ jumps, seed }), { ...options, kind: "symmetric", end: END })) {
    t.push(row.t);
    row.predicted.values.forEach((value, label) => (values[label] ??= []).push(value));
    residuals.push(residual(row.sample as Float64Array, row.predicted));
    orthogonalities.push(orthogonality(row.predicted));
    events.push(...row.events);
    ({ singularSystems } = row);
  }
  const isSettled = settledAfter(jumps.map((time) => Math.round(time / options.tau)));
  return {
    t,
    values,
    residual: residuals,
    orthogonality: orthogonalities,
    events,
    singularSystems,
    jumps,
    settled: (curve, from = 0, to = END) => curve.filter((_, k) => isSettled(k) && t[k] >= from && t[k] <= to),
  };
}

/** The best of some rounds, without making the samples or checking the answers. */
export function secondsOf({ tau, jumps = JUMPS, flow, ...options }: Setup, seed: number, clock: Clock): number {
  const matrixAt = flow ?? paperFlow({ jumps, seed });
  const samples = Array.from({ length: Math.round(END / tau) + 1 }, (_, k) => matrixAt(k * tau));
  const rounds = Array.from({ length: TIMED_ROUNDS }, () => {
    const before = clock();
    track(samples, { ...options, tau, kind: "symmetric" });
    return clock() - before;
  });
  return Math.min(...rounds) / 1000;
}

/** ‖Ȧ‖₂ at each sample of the first experiment, by its backward formula. NaN until that has its samples. */
export function rateNorms({ t }: Experiment, seed: number): number[] {
  const { backward } = analyseStencil(stencilNamed("5ifd"));
  const samples = t.map(paperFlow({ jumps: JUMPS, seed }));
  const rates = samples.map((sample, k) =>
    sample.map((_, i) => backward.reduce((sum, weight, age) => sum + weight * samples[Math.max(0, k - age)][i], 0)),
  );
  const { values } = track(rates, { predict: false });
  return t.map((_, k) =>
    k + 1 < backward.length ? NaN : Math.max(...values.subarray(k * N, (k + 1) * N).map(Math.abs)) / SETUPS.coarse.tau,
  );
}
