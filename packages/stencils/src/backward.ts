import Fraction from "fraction.js";
import { MOST_WEIGHTS, StencilError } from "./stencil.ts";

/** From τ d/dt = Σ ∇^m / m, cut after m = points − 1: w[0] = Σ 1/m, and w[j] = (−1)^j C(points − 1, j) / j. */
export function backwardFractions(points: number): Fraction[] {
  if (!Number.isInteger(points) || points < 2 || points > MOST_WEIGHTS) {
    throw new StencilError(`a backward formula needs a whole number of points, 2 to ${MOST_WEIGHTS}, not ${points}`);
  }
  const weights = [new Fraction(0)];
  let signedBinomial = new Fraction(1);
  for (let j = 1; j < points; j++) {
    signedBinomial = signedBinomial.mul(j - points).div(j);
    weights.push(signedBinomial.div(j));
    weights[0] = weights[0].add(1, j);
  }
  return weights;
}

/** The exact weights w of τ Ȧ[k] ≈ Σ w[j] A[k−j]. The error in Ȧ has order points − 1. */
export function backwardFormula(points: number): string[] {
  return backwardFractions(points).map((weight) => weight.toFraction());
}
