import { analyseStencil, type Stencil, type StencilAnalysis, StencilError, stencilNamed } from "@eigenflow/stencils";
import { SAMPLES_KEPT } from "../contract/stepper.ts";
import { OptionError, SampleError, UnsupportedError } from "../errors.ts";
import type { Kind, MatrixLike, Sample, Shape } from "../sample.ts";
import { perPair } from "../znn/per-pair.ts";
import type { System } from "../znn/system.ts";
import { isStructured, looksComplex, toDense } from "./intake.ts";

export type Method = "deadbeat" | "znn" | "hold";
export type Follow = "curves" | "vectors" | "sorted";

export interface TrackerOptions {
  /** The matrices are n by n. */
  readonly n: number;
  /** Default: for a whole flow, what its samples show. For a stream `symmetric`, or `hermitian` if it is complex. */
  readonly kind?: Kind;
  /** Whether entries are complex, each as two numbers: real, then imaginary. Default: only for `hermitian`. */
  readonly complex?: boolean;
  /** Solves A v = λ M v for a positive definite M. With `varying`, each push takes `{ matrix, mass }`. */
  readonly mass?: MatrixLike | "varying";
  /** The time between samples. Default: 1, or for samples that come with times, the last interval. */
  readonly tau?: number;
  /** The time of the first sample, if samples come without times. Default: 0. */
  readonly start?: number;
  /** Default: `deadbeat`. `znn` is the paper's recursion, and `hold` predicts that nothing changes. */
  readonly method?: Method;
  /** What a label stays with at a crossing. Default: `curves`, and `vectors` for `znn`. */
  readonly follow?: Follow;
  /** The relative residual that is good enough. Default: 2e-13. A larger one is faster on noisy data. */
  readonly tolerance?: number;
  /** With `coast`, the prediction stands in for a sample that holds NaN. Default: `refuse`. */
  readonly missing?: "refuse" | "coast";
  /** With false, `next` is not computed, and holds NaN. */
  readonly predict?: boolean;
  /** The paper's jump test, ‖Ȧ‖ above this number, in place of the test that does not depend on units. */
  readonly jumpThreshold?: number;
  /** For `znn`: the look-ahead formula. Default: `6ifd`. */
  readonly stencil?: string | Stencil;
  /** For `znn`: the decay constant of Ax − λx. Default: half the stencil's stable limit, over tau. */
  readonly eta?: number;
  /** For `znn`: the decay constant of xᵀx − 1. Default: eta. */
  readonly mu?: number;
  /** For `znn`: the equations that give ż. Default: one system for each eigenpair. */
  readonly system?: System;
  /** For `znn`: with false, a recursion that broke down is reported and left to run on, as in the paper. */
  readonly recover?: boolean;
}

export interface ZnnSettings extends StencilAnalysis {
  readonly stencil: Stencil;
  readonly eta: number;
  readonly mu: number;
  readonly system: System;
  readonly recover: boolean;
}

/** Options that are checked, with their defaults filled in. */
export interface Settings {
  readonly shape: Shape;
  /** The constant mass, dense unless it was given as a sum or a product, or `varying`. */
  readonly mass?: Sample | "varying";
  readonly tau: number | undefined;
  readonly start: number;
  readonly method: Method;
  readonly follow: Follow;
  readonly tolerance: number;
  /** What a correction aims at, so that it and an accepted miss together stay near the tolerance. */
  readonly precision: number;
  /** The largest ‖A − Aᵀ‖ / ‖A‖ that counts as rounding. */
  readonly asymmetry: number;
  readonly missing: "refuse" | "coast";
  readonly predict: boolean;
  readonly jumpThreshold: number | undefined;
  readonly znn: ZnnSettings | undefined;
}

const DEFAULT_TOLERANCE = 2e-13;
const TOLERANCES = { least: 1e-14, most: 0.01 };
export const ROUNDING_ASYMMETRY = 1e-10;
const KINDS: readonly Kind[] = ["symmetric", "hermitian", "general"];
const ZNN_OPTIONS = ["stencil", "eta", "mu", "system", "recover"] as const;
const PROBLEM_OPTIONS = ["kind", "complex", "mass"];
const OPTIONS = ["n", "tau", "start", "method", "follow", "tolerance", "missing", "predict", "jumpThreshold"];

function shown(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** Refuses a value that is given and does not hold. */
export function requireOption(option: string, value: unknown, holds: boolean, wanted: string): void {
  if (value !== undefined && !holds) throw new OptionError(option, `${option} must be ${wanted}, not ${shown(value)}`);
}

export function requireKnownOptions(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((option) => !known.includes(option));
  if (unknown) throw new OptionError(unknown, `there is no option ${shown(unknown)}: use ${known.join(", ")}`);
}

export function positive(option: string, value: number | undefined): number | undefined {
  requireOption(option, value, Number.isFinite(value) && Number(value) > 0, "a finite number above 0");
  return value;
}

function oneOf<Choice>(option: string, value: Choice | undefined, choices: readonly Choice[]): Choice {
  requireOption(option, value, choices.includes(value as Choice), `one of ${choices.join(", ")}`);
  return value ?? choices[0];
}

function analysed(choice: string | Stencil): StencilAnalysis & { stencil: Stencil } {
  requireOption("stencil", choice, typeof choice === "string" || Array.isArray(choice?.weights), "a name or a stencil");
  try {
    const stencil = typeof choice === "string" ? stencilNamed(choice) : choice;
    return { ...analyseStencil(stencil), stencil };
  } catch (cause) {
    throw cause instanceof StencilError ? new OptionError("stencil", cause.message, { cause }) : cause;
  }
}

function znnSettings(options: TrackerOptions): ZnnSettings {
  const formula = analysed(options.stencil ?? "6ifd");
  const { stableLimit, stencil, backward } = formula;
  const tau = options.tau ?? 1;
  const eta = positive("eta", options.eta) ?? stableLimit / 2 / tau;
  const mu = positive("mu", options.mu) ?? eta;
  for (const [name, rate] of Object.entries({ eta, mu })) {
    if (rate * tau < stableLimit) continue;
    const [product, limit, most] = [rate * tau, stableLimit, stableLimit / tau].map((x) => Number(x.toPrecision(3)));
    const fault = `${name} * tau = ${product} is past ${stencil.name}'s stable limit of ${limit}`;
    throw new OptionError(name, `${fault}: use ${name} below ${most}, or a stencil with a wider stable range`);
  }
  requireOption("backwardPoints", backward.length, backward.length <= SAMPLES_KEPT, `at most ${SAMPLES_KEPT}`);
  const { system = perPair } = options;
  requireOption("system", system, typeof system?.prepare === "function", "a system object, such as perPair");
  return { ...formula, eta, mu, system, recover: oneOf("recover", options.recover, [true, false]) };
}

/** The largest ‖A − Aᴴ‖ / ‖A‖ that counts as rounding. */
export function asymmetryFor(tolerance = DEFAULT_TOLERANCE): number {
  return Math.max(ROUNDING_ASYMMETRY, tolerance);
}

function shapeOf(options: TrackerOptions): Shape {
  const { n, mass } = options;
  const isImplied = options.kind === "hermitian" || (typeof mass === "object" && looksComplex(mass, n));
  const complex = oneOf("complex", options.complex ?? isImplied, [false, true]);
  const kind = oneOf<Kind>("kind", options.kind ?? (complex ? "hermitian" : "symmetric"), KINDS);
  if (kind !== "general" && complex !== (kind === "hermitian")) {
    const remedy = complex ? "use hermitian, or general if A = Aᵀ" : "use symmetric";
    throw new OptionError("kind", `a ${complex ? "complex" : "real"} flow cannot have the kind ${kind}: ${remedy}`);
  }
  if (kind === "general" && mass !== undefined) {
    throw new UnsupportedError(
      "a general flow cannot have a mass, only a symmetric or Hermitian one: track M⁻¹A instead",
    );
  }
  const system = options.system?.name ?? perPair.name;
  if (kind !== "symmetric" && system !== perPair.name) {
    throw new UnsupportedError(`the znn system ${system} does not take ${kind} flows: use ${perPair.name}`);
  }
  return { n, m: n, kind, complex, mass: mass !== undefined };
}

function massOf(mass: TrackerOptions["mass"], shape: Shape): Settings["mass"] {
  if (mass === undefined || mass === "varying" || isStructured(mass)) return mass;
  try {
    // Adding 0 turns −0 into 0, as a snapshot's JSON would.
    return toDense(mass, shape).map((entry) => entry + 0);
  } catch (cause) {
    throw cause instanceof SampleError ? new OptionError("mass", `the mass ${cause.fault}`, { cause }) : cause;
  }
}

export function resolveSettings(options: TrackerOptions): Settings {
  const { n, start = 0, tolerance = DEFAULT_TOLERANCE } = options ?? {};
  requireOption("n", n ?? null, Number.isInteger(n) && n >= 1, "a whole number, 1 or more");
  requireKnownOptions(options, [...OPTIONS, ...PROBLEM_OPTIONS, ...ZNN_OPTIONS]);
  requireOption("start", start, Number.isFinite(start), "a finite number");
  const { least, most } = TOLERANCES;
  const isInRange = Number.isFinite(tolerance) && tolerance >= least && tolerance <= most;
  requireOption("tolerance", tolerance, isInRange, `from ${least} to ${most}`);
  const tau = positive("tau", options.tau);
  const method = oneOf<Method>("method", options.method, ["deadbeat", "znn", "hold"]);
  const isZnn = method === "znn";
  const stray = ZNN_OPTIONS.find((option) => !isZnn && options[option] !== undefined);
  if (stray) throw new OptionError(stray, `${stray} belongs to the method znn: choose that method, or leave it out`);
  if (isZnn && options.follow === "curves") {
    throw new OptionError("follow", "znn steps over narrow avoided crossings, so it cannot follow curves: use vectors");
  }
  const shape = shapeOf(options);
  return {
    shape,
    mass: massOf(options.mass, shape),
    tau,
    start,
    method,
    follow: oneOf("follow", options.follow, isZnn ? ["vectors", "sorted"] : ["curves", "vectors", "sorted"]),
    tolerance,
    precision: tolerance / 4,
    asymmetry: asymmetryFor(tolerance),
    missing: oneOf("missing", options.missing, ["refuse", "coast"]),
    predict: oneOf("predict", options.predict, [true, false]),
    jumpThreshold: positive("jumpThreshold", options.jumpThreshold),
    znn: isZnn ? znnSettings(options) : undefined,
  };
}
