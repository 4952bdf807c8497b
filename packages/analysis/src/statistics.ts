export interface Spread {
  readonly median: number;
  readonly worst: number;
}

/** NaN sorts last, so an answer that is not a number counts as the worst. */
export function quantile(figures: ArrayLike<number>, share: number): number {
  return Float64Array.from(figures).sort()[Math.min(Math.floor(share * figures.length), figures.length - 1)];
}

export function spreadOf(figures: ArrayLike<number>): Spread {
  return { median: quantile(figures, 0.5), worst: quantile(figures, 1) };
}

/** Predictions this soon after a start or a jump are not judged. */
export const WARM_UP = 24;

/** Tells whether a sample is past the warm-up, both of the start and of each break. */
export function settledAfter(breaks: readonly number[], warmUp = WARM_UP): (sample: number) => boolean {
  const early = new Set([0, ...breaks].flatMap((first) => Array.from({ length: warmUp }, (_, age) => first + age)));
  return (sample) => !early.has(sample);
}
