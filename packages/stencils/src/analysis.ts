import Fraction from "fraction.js";
import { backwardFractions } from "./backward.ts";
import { stableLimit } from "./stability.ts";
import { type Stencil, StencilError } from "./stencil.ts";

/** What follows from a stencil's weights. */
export interface StencilAnalysis {
  readonly a: readonly number[];
  readonly beta: number;
  /** The weights of τ Ȧ[k] ≈ Σ backward[j] A[k−j]. */
  readonly backward: readonly number[];
  /** One step errs by O(τ^order). */
  readonly order: number;
  /** The recursion is stable for 0 < ητ < stableLimit. */
  readonly stableLimit: number;
}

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

function analyseAfresh({ name, weights, backwardPoints }: Stencil): StencilAnalysis {
  const exact = weights.map((text) => parseWeight(text, name));
  if (!moment(exact, 0).equals(1)) {
    throw new StencilError(
      `stencil ${name} is not consistent: its weights sum to ${moment(exact, 0).toFraction()}, not 1`,
    );
  }
  let order = 2;
  while (order <= exact.length && moment(exact, order).equals(1)) order++;
  const a = exact.map((weight) => weight.valueOf());
  const beta = new Fraction(1).sub(moment(exact, 1)).valueOf();
  const limit = stableLimit(a, beta);
  if (limit === 0) throw new StencilError(`stencil ${name} does not converge: it is unstable for every eta * tau`);
  const backward = backwardFractions(backwardPoints).map((weight) => weight.valueOf());
  return { a, beta, backward, order, stableLimit: limit };
}

const analysed = new WeakMap<Stencil, StencilAnalysis>();

/** Computes a stencil's order and stable limit. A formula that does not converge is refused. */
export function analyseStencil(stencil: Stencil): StencilAnalysis {
  const analysis = analysed.get(stencil) ?? analyseAfresh(stencil);
  analysed.set(stencil, analysis);
  return analysis;
}
