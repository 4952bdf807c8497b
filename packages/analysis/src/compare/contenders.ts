import { coupled, stacked } from "@eigenflow/comprehensive";
import type { TrackOptions } from "@eigenflow/core";
import { createTrackerOn, resolveSettings, trackerOptionsFor } from "@eigenflow/core/internal";
import { perPair, type System } from "@eigenflow/core/znn";
import { countingBackend, stepperBytes } from "./memory.ts";
import { odeModel } from "./ode.ts";
import { staticBaseline } from "./static.ts";
import type { ComparedMethod, CompareOptions, Predictor, Trial } from "./types.ts";

export interface Contender {
  /** About how many operations one step takes. */
  operations(n: number): number;
  /** Gives what starts a fresh run. Either may refuse the trial with an EigenflowError. */
  prepare(trial: Trial, options: CompareOptions): () => Predictor;
}

function tracking({ n, samples, t, tau }: Trial, options: TrackOptions): () => Predictor {
  const times = tau === undefined ? t : undefined;
  const settings = resolveSettings(trackerOptionsFor({ n, length: t.length, tau, times }, options));
  // A recursion holds its past states, the next one, ż, A, Ȧ and V.
  const recursionBytes = settings.znn ? 8 * n * (n + 1) * (settings.znn.a.length + 5) : 0;
  return () => {
    const backend = countingBackend();
    const tracker = createTrackerOn(backend, settings);
    let lost = 0;
    return {
      step(k) {
        const { next, events } = tracker.push(samples[k], times?.[k], times?.[k + 1]);
        for (let j = 0; j < events.length; j++) if (events[j].kind === "lost") lost++;
        return next;
      },
      tally() {
        // The fused kernel keeps its one small system to itself.
        const solverBytes = settings.znn ? backend.solverBytes || 8 * (n + 1) * (n + 3) : 0;
        return {
          bytes: stepperBytes(n) + recursionBytes + solverBytes,
          lost,
          singularSystems: tracker.singularSystems,
        };
      },
    };
  };
}

const lu = (size: number): number => (2 * size ** 3) / 3;
const small = (n: number): number => n * lu(n + 1);
const large = (n: number): number => lu(n * (n + 1));
const cubic = (n: number): number => 10 * n ** 3;

function znn(system: () => System, operations: Contender["operations"]): Contender {
  return {
    operations,
    prepare: (trial, { stencil, eta, mu }) => tracking(trial, { method: "znn", stencil, eta, mu, system: system() }),
  };
}

export const contenders: Readonly<Record<ComparedMethod, Contender>> = {
  // A back end fuses `perPair` itself. A copy goes through the same assembly and LU as the comprehensive systems.
  "per-pair": znn(() => ({ ...perPair }), small),
  stacked: znn(() => stacked, large),
  coupled: znn(() => coupled, large),
  fused: znn(() => perPair, small),
  deadbeat: { operations: cubic, prepare: (trial) => tracking(trial, { method: "deadbeat" }) },
  hold: { operations: cubic, prepare: (trial) => tracking(trial, { method: "hold" }) },
  static: { operations: cubic, prepare: staticBaseline },
  ode: { operations: (n) => 10 * small(n), prepare: odeModel },
};

export const comparedMethods = Object.keys(contenders) as readonly ComparedMethod[];
