import { EigenflowError, type Flow, type FlowSource, OptionError, type Span, toFlow } from "@eigenflow/core";
import { requireKnownOptions, resolveSettings } from "@eigenflow/core/internal";
import { crossingFlow, genericFlow } from "@eigenflow/flows";
import { wallClock } from "../clock.ts";
import { WARM_UP } from "../statistics.ts";
import { comparedMethods, contenders } from "./contenders.ts";
import { measure } from "./measure.ts";
import { LEAST_JUDGED, trialOf } from "./trial.ts";
import type { ComparedMethod, CompareOptions, Comparison, MethodRun, Trial } from "./types.ts";

/** A run is not begun if its least number of steps would take more operations than this for each of its seconds. */
const OPERATIONS_A_SECOND = 2e10;
const LARGEST_N = 512;
const OPTIONS = ["methods", "sizes", "samples", "seconds", "clock", "onProgress", "stencil", "eta", "mu", "tau"];

const BUILT_IN = { generic: genericFlow, crossing: (n: number, seed: number) => crossingFlow(n, seed).matrix };

function demand(option: string, value: unknown, holds: boolean, wanted: string): void {
  if (!holds) throw new OptionError(option, `${option} must be ${wanted}, not ${String(value) || "empty"}`);
}

function isListOf<Item>(list: readonly Item[], fits: (item: Item) => boolean): boolean {
  return Array.isArray(list) && list.length > 0 && list.every(fits);
}

function runOf(method: ComparedMethod, trial: Trial, options: CompareOptions, seconds: number): MethodRun {
  const { n, warmUp } = trial;
  const { prepare, operations } = contenders[method];
  const start = prepare(trial, options);
  const needed = Math.ceil((operations(n) * (warmUp + LEAST_JUDGED)) / OPERATIONS_A_SECOND);
  if (needed > Math.ceil(seconds)) {
    // A system that cannot take this n at all says so here, which is the better reason.
    if (method !== "ode") start();
    const billions = Number((operations(n) / 1e9).toPrecision(2));
    throw new OptionError(
      "seconds",
      `a step takes ${billions} billion operations: raise seconds to ${needed} to run it`,
    );
  }
  return { method, n, ...measure(start, trial, seconds, options.clock ?? wallClock) };
}

function growthOf(runs: readonly MethodRun[]): Comparison["growth"] {
  return comparedMethods.flatMap((method) => {
    const [smaller, larger] = runs.filter((run) => run.method === method).slice(-2);
    if (!larger) return [];
    const exponent =
      Math.log(larger.microsecondsPerStep / smaller.microsecondsPerStep) / Math.log(larger.n / smaller.n);
    return [{ method, from: smaller.n, to: larger.n, exponent }];
  });
}

function compare(
  flowFor: (n: number) => Flow,
  sizes: readonly number[],
  samples: number,
  options: CompareOptions,
): Comparison {
  const { methods: asked = comparedMethods, seconds = 2, stencil, eta, mu, onProgress } = options;
  demand(
    "methods",
    asked,
    isListOf(asked, (name) => comparedMethods.includes(name)),
    `some of ${comparedMethods.join(", ")}`,
  );
  const isSize = (n: number): boolean => Number.isInteger(n) && n >= 1 && n <= LARGEST_N;
  demand("sizes", sizes, isListOf(sizes, isSize), `whole numbers from 1 to ${LARGEST_N}`);
  demand("samples", samples, Number.isInteger(samples) && samples > 0, "a whole number above 0");
  demand("seconds", seconds, Number.isFinite(seconds) && seconds > 0, "a finite number above 0");
  const [methods, ascending] = [[...new Set(asked)], [...new Set(sizes)].sort((one, other) => one - other)];
  // A fault in the recursion's options is the caller's, and no reason to skip a method.
  const { times, length, tau } = flowFor(ascending[0]);
  const step = times && length > 1 ? (times[length - 1] - times[0]) / (length - 1) : tau;
  const { znn } = resolveSettings({ n: 1, tau: step, method: "znn", stencil, eta, mu });
  const warmUp = Math.max(WARM_UP, 4 + Math.max(znn?.a.length ?? 0, znn?.backward.length ?? 0));
  const runs: Comparison["runs"] = [];
  const skipped: Comparison["skipped"] = [];
  for (const n of ascending) {
    const trial = trialOf(flowFor(n), n, samples, warmUp);
    for (const method of methods) {
      onProgress?.({ done: runs.length + skipped.length, total: methods.length * ascending.length, method, n });
      try {
        runs.push(runOf(method, trial, options, seconds));
      } catch (error) {
        if (!(error instanceof EigenflowError)) throw error;
        skipped.push({ method, n, reason: error.message });
      }
    }
  }
  return { runs, skipped, growth: growthOf(runs) };
}

/** Measures the methods' errors and costs on a real symmetric flow. One that cannot take it is listed with the reason. */
export function compareOnFlow(source: FlowSource, options: CompareOptions & Span = {}): Comparison {
  requireKnownOptions(options, [...OPTIONS, "start", "end", "times"]);
  const flow = toFlow(source, options);
  const { sizes = [flow.n], samples = 20_000 } = options;
  const tooLarge = Array.isArray(sizes) && sizes.some((n) => n > flow.n);
  demand("sizes", sizes, !tooLarge, `at most the flow's n of ${flow.n}`);
  return compare(() => flow, sizes, samples, options);
}

/** The same on a built-in flow of each size: `generic`, whose eigenvalues avoid each other, or `crossing`. */
export function compareOnSizes(
  options: CompareOptions & { readonly flow?: keyof typeof BUILT_IN; readonly seed?: number } = {},
): Comparison {
  requireKnownOptions(options, [...OPTIONS, "flow", "seed"]);
  const { flow = "generic", seed = 0, sizes = [2, 4, 8, 16, 32], samples = 1000, tau = 0.005 } = options;
  demand("flow", flow, Object.hasOwn(BUILT_IN, flow), `one of ${Object.keys(BUILT_IN).join(", ")}`);
  demand("seed", seed, Number.isInteger(seed), "a whole number");
  const flowFor = (n: number): Flow => toFlow(BUILT_IN[flow](n, seed), { tau, end: (samples - 1) * tau });
  return compare(flowFor, sizes, samples, options);
}
