/** WGSL has no f64. `single` is plain f32, and `extended` keeps each number as the sum of two of them. */
export type Precision = "single" | "extended";

interface Traits {
  /** How many f32 make a real number. */
  readonly floats: number;
  /** The relative error of one operation. */
  readonly rounding: number;
  /** The default tolerance, and the least that rounding leaves room for. */
  readonly tolerance: number;
  /** The highest degree with which the vectors are extrapolated. Past it, amplified rounding outweighs the gain. */
  readonly guessDegree: number;
}

export const PRECISIONS: Readonly<Record<Precision, Traits>> = {
  single: { floats: 1, rounding: 2 ** -23, tolerance: 5e-6, guessDegree: 3 },
  extended: { floats: 2, rounding: 2 ** -46, tolerance: 2.5e-12, guessDegree: 7 },
};
