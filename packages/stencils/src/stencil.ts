/**
 * A look-ahead formula z[k+1] = β τ ż[k] + Σ a[j] z[k−j], and the backward formula for Ȧ that goes with it.
 * Consistency fixes β = 1 + Σ j a[j], so β is not part of the data.
 */
export interface Stencil {
  readonly name: string;
  /** a[0], a[1], ... as exact rationals, such as "-1/8". */
  readonly weights: readonly string[];
  /** How many samples the backward formula for Ȧ takes. */
  readonly backwardPoints: number;
}

export const MOST_WEIGHTS = 64;

/** A formula that is malformed, unknown or does not converge. */
export class StencilError extends Error {
  override readonly name = "StencilError";
}
