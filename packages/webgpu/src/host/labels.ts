/** A number of modulus 1: its real and its imaginary part. */
export type Phase = readonly [number, number];

export const ONE: Phase = [1, 0];

export const product = ([a, b]: Phase, [c, d]: Phase): Phase => [a * c - b * d, a * d + b * c];

/** The phase of xᴴy for two columns of n by n matrices, real or complex. */
export function phaseOf(n: number, X: Float64Array, x: number, Y: Float64Array, y: number): Phase {
  const parts = X.length / (n * n);
  let [re, im] = [0, 0];
  for (let k = 0; k < n; k++) {
    const [a, b] = [(k * n + x) * parts, (k * n + y) * parts];
    re += X[a] * Y[b];
    if (parts === 1) continue;
    re += X[a + 1] * Y[b + 1];
    im += X[a] * Y[b + 1] - X[a + 1] * Y[b];
  }
  const modulus = Math.hypot(re, im);
  return modulus > 0 ? [re / modulus, im / modulus] : ONE;
}

/** The device's columns follow the vectors. Label l is phases[l] times column columns[l]. */
export interface Labels {
  readonly columns: readonly number[];
  readonly phases: readonly Phase[];
}

export function plainLabels(n: number): Labels {
  return { columns: Array.from({ length: n }, (_, label) => label), phases: new Array<Phase>(n).fill(ONE) };
}

/** Moves the label of column i to column j, times `toJ`, and that of column j to column i, times `toI`. */
export function swapped(labels: Labels, i: number, j: number, toJ = ONE, toI = ONE): Labels {
  const [columns, phases] = [[...labels.columns], [...labels.phases]];
  const [ofI, ofJ] = [columns.indexOf(i), columns.indexOf(j)];
  [columns[ofI], columns[ofJ]] = [j, i];
  [phases[ofI], phases[ofJ]] = [product(phases[ofI], toJ), product(phases[ofJ], toI)];
  return { columns, phases };
}

/** Labels in ascending order. Values within `tie` of each other stay as they are, and each column keeps its phase. */
export function inOrder(labels: Labels, values: Float64Array, tie: number): Labels {
  const isBelow = (one: number, other: number): boolean =>
    values[labels.columns[one]] < values[labels.columns[other]] - tie;
  if (!labels.columns.some((_, label) => label > 0 && isBelow(label, label - 1))) return labels;
  const order: number[] = [];
  labels.columns.forEach((_, label) =>
    order.splice(order.findLastIndex((other) => !isBelow(label, other)) + 1, 0, label),
  );
  return { columns: order.map((label) => labels.columns[label]), phases: order.map((label) => labels.phases[label]) };
}

/** Takes a row of values, and of vectors unless that is empty, from columns to labels, in place. */
export function relabel(
  { columns, phases }: Labels,
  values: Float64Array,
  vectors: Float64Array,
  spare: Float64Array,
): void {
  const n = columns.length;
  spare.set(values);
  for (let label = 0; label < n; label++) values[label] = spare[columns[label]];
  const parts = vectors.length / (n * n);
  spare.set(vectors);
  for (let label = 0; label < n && parts > 0; label++) {
    const [re, im] = phases[label];
    for (let k = 0; k < n; k++) {
      const [from, to] = [(k * n + columns[label]) * parts, (k * n + label) * parts];
      vectors[to] = re * spare[from];
      if (parts === 1) continue;
      vectors[to] -= im * spare[from + 1];
      vectors[to + 1] = re * spare[from + 1] + im * spare[from];
    }
  }
}
