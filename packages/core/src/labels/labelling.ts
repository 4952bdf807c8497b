import type { Labelling } from "../contract/stepper.ts";
import type { Eigendata } from "../sample.ts";

export function identityLabelling(m: number): Labelling {
  return { columns: Array.from({ length: m }, (_, label) => label), signs: new Array<number>(m).fill(1) };
}

/** Moves the label of column i to column j, times `signToJ`, and the label of column j to column i. */
export function exchanged({ columns, signs }: Labelling, i: number, j: number, signToJ = 1, signToI = 1): Labelling {
  return {
    columns: columns.map((column) => (column === i ? j : column === j ? i : column)),
    signs: signs.map((sign, label) => sign * (columns[label] === i ? signToJ : columns[label] === j ? signToI : 1)),
  };
}

/** Labels in ascending order. Values within `tie` of each other stay as they are, and each column keeps its sign. */
export function ascending(labelling: Labelling, values: Float64Array, tie: number): Labelling {
  let { columns, signs } = labelling;
  for (let next = 1; next < columns.length; next++) {
    for (let p = next; p > 0 && values[columns[p]] < values[columns[p - 1]] - tie; p--) {
      if (columns === labelling.columns) [columns, signs] = [[...columns], [...signs]];
      for (const list of [columns, signs] as number[][]) [list[p - 1], list[p]] = [list[p], list[p - 1]];
    }
  }
  return columns === labelling.columns ? labelling : { columns, signs };
}

/** Copies eigendata from columns to labels. */
export function writeLabelled({ values, vectors }: Eigendata, { columns, signs }: Labelling, to: Eigendata): void {
  const m = columns.length;
  for (let label = 0; label < m; label++) {
    to.values[label] = values[columns[label]];
    for (let row = 0; row < vectors.length; row += m) {
      to.vectors[row + label] = signs[label] * vectors[row + columns[label]];
    }
  }
}
