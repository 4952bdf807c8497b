// What Eigenflow's own steppers decide by, so that they agree with each other.

/** A calm gap is also wider than this many tolerances, and than this share of its peak. */
export const CALM_TOLERANCES = 4;
export const VALLEY_OF_PEAK = 0.1;

/** A linear correction is valid up to this |K[i,j]|. */
export const LINEAR_LIMIT = 0.1;
export const MOST_PASSES = 10;
/** Extrapolation multiplies by up to 2⁹, so larger samples could overflow. */
export const LARGEST_NORM = 1e300;

/** A general flow's basis is corrected up to this condition number. Beyond it, it is found from scratch. */
export const WORST_CONDITION = 1e7;
/** Two unit vectors of a real flow are a conjugate pair if each entry is within this of the other's conjugate. */
export const CONJUGATE_WITHIN = 1e-8;

/** A matrix is singular to working precision if its least pivot is at most this share of its largest. */
export const SINGULAR_PIVOT = 1e-14;

/** Couplings below this share of the largest |λ| are rounding errors: all m² of them stay within the precision. */
export function couplingFloor(precision: number, m: number): number {
  return Math.max((2 * precision) / m, 4 * Number.EPSILON);
}
