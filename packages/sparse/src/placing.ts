import { type Block, gram, lengthOf } from "./algebra/vectors.ts";

/** Where a new vector goes, and how well it continues the one that was there: 1 if it is the same. */
export interface Placing {
  readonly column: number;
  readonly sign: number;
  readonly likeness: number;
}

/** Gives each of the vectors X, with MX, the column of the reference that it overlaps most. Large overlaps go first. */
export function placings(X: Block, MX: Block, reference: Block): Placing[] {
  const columns = reference.length;
  const overlaps = gram(MX.slice(0, columns), reference);
  const entries = [...overlaps.keys()].sort((one, other) => Math.abs(overlaps[other]) - Math.abs(overlaps[one]));
  const placed: Placing[] = [];
  const filled = new Set<number>();
  for (const entry of entries) {
    const [j, column] = [Math.floor(entry / columns), entry % columns];
    if (placed[j] || filled.has(column)) continue;
    filled.add(column);
    // A wild extrapolation can point the right way for the wrong vector, but then it is too long.
    const likeness = Math.min(Math.abs(overlaps[entry]), lengthOf(X[j]) / lengthOf(reference[column]));
    placed[j] = { column, sign: overlaps[entry] < 0 ? -1 : 1, likeness };
  }
  return placed;
}
