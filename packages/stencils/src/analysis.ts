import Fraction from "fraction.js";
import { backwardFractions } from "./backward.ts";
import { parasitic, rootRadius, stableLimit } from "./stability.ts";
import { MOST_WEIGHTS, type Stencil, StencilError } from "./stencil.ts";

/** What follows from a stencil's weights. */
export interface StencilAnalysis {
  readonly a: readonly number[];
  readonly beta: number;
  /** The weights of τ Ȧ[k] ≈ Σ backward[j] A[k−j]. */
  readonly backward: readonly number[];
  /** One step errs by O(τ^order). */
  readonly order: number;
  /** One step falls short of the true z[k+1] by about errorConstant τ^order times that derivative of z. */
  readonly errorConstant: number;
  /** The recursion is stable for 0 < ητ < stableLimit. */
  readonly stableLimit: number;
}

/** A root this near to the unit circle counts as on it, and a stable range this narrow as none. */
const ROUNDING = 1e-7;

/** Σ a[j] (−j)^power: what the formula makes of z = t^power, apart from its ż term. */
function moment(a: readonly Fraction[], power: number): Fraction {
  return a.reduce((sum, weight, j) => sum.add(weight.mul(BigInt(-j) ** BigInt(power))), new Fraction(0));
}

function parseWeight(text: string, name: string): Fraction {
  try {
    return new Fraction(text);
  } catch (cause) {
    throw new StencilError(`stencil ${name}: "${text}" is not a rational number such as "-1/8"`, { cause });
  }
}

function convergentLimit(name: string, a: readonly number[], beta: number): number {
  const refuse = (reason: string): never => {
    throw new StencilError(`stencil ${name} does not converge: ${reason}`);
  };
  if (beta === 0) refuse("beta is 0, so it ignores the derivative, and 1 is a double root");
  const radius = rootRadius(parasitic(a));
  if (radius > 1 + ROUNDING) {
    refuse(`it has a root of modulus ${Number(radius.toPrecision(7))}, and all must lie within the unit circle`);
  }
  const limit = stableLimit(a, beta);
  if (limit < ROUNDING) refuse("besides 1 it has a root on the unit circle, which leaves it for every eta * tau > 0");
  return limit;
}

function analyseAfresh({ name, weights, backwardPoints }: Stencil): StencilAnalysis {
  if (weights.length < 1 || weights.length > MOST_WEIGHTS) {
    throw new StencilError(`stencil ${name} has ${weights.length} weights: give 1 to ${MOST_WEIGHTS}`);
  }
  const exact = weights.map((text) => parseWeight(text, name));
  if (!moment(exact, 0).equals(1)) {
    throw new StencilError(
      `stencil ${name} is not consistent: its weights sum to ${moment(exact, 0).toFraction()}, not 1`,
    );
  }
  let order = 2;
  let factorial = 2;
  while (order <= exact.length && moment(exact, order).equals(1)) factorial *= ++order;
  const a = exact.map((weight) => weight.valueOf());
  const beta = new Fraction(1).sub(moment(exact, 1)).valueOf();
  return {
    a,
    beta,
    backward: backwardFractions(backwardPoints).map((weight) => weight.valueOf()),
    order,
    errorConstant: new Fraction(1).sub(moment(exact, order)).valueOf() / factorial,
    stableLimit: convergentLimit(name, a, beta),
  };
}

const analysed = new WeakMap<Stencil, StencilAnalysis>();

/** Computes a stencil's order and stable limit. A formula that does not converge is refused. */
export function analyseStencil(stencil: Stencil): StencilAnalysis {
  const analysis = analysed.get(stencil) ?? analyseAfresh(stencil);
  analysed.set(stencil, analysis);
  return analysis;
}
