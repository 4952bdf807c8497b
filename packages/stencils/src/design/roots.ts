import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { analyseStencil } from "../analysis.ts";
import { characteristic } from "../stability.ts";
import { type Stencil, StencilError } from "../stencil.ts";

export interface Root {
  readonly re: number;
  readonly im: number;
  readonly modulus: number;
}

/** The roots of the characteristic polynomial at h = ητ, largest first: the eigenvalues of its companion matrix. */
export function stencilRoots(stencil: Stencil, h = 0): Root[] {
  if (!(h >= 0 && h <= 1000)) throw new StencilError(`eta * tau must be from 0 to 1000, not ${h}`);
  const { a, beta } = analyseStencil(stencil);
  const coefficients = characteristic(a, beta, h).slice(1);
  const companion = Matrix.zeros(a.length, a.length);
  coefficients.forEach((coefficient, j) => {
    companion.set(0, j, -coefficient);
    if (j > 0) companion.set(j, j - 1, 1);
  });
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(companion);
  return realEigenvalues
    .map((re, k) => ({ re, im: imaginaryEigenvalues[k], modulus: Math.hypot(re, imaginaryEigenvalues[k]) }))
    .sort((one, other) => other.modulus - one.modulus || other.im - one.im);
}
