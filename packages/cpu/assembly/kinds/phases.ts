// The length and the phase of an eigenvector are free. These fix them, and keep the pairs of a real flow conjugate.
import { CONJUGATE_WITHIN } from "../generated/contract";
import { complex, conjugate, item, multiplyLine, overlap, realPart, scaled, setItem, square } from "./complex";
import { at, integer, setInteger, Space } from "./workspace";

function areConjugate(space: Space, X: usize, i: i32, j: i32): bool {
  for (let row = X, end = X + space.matrixBytes; row < end; row += space.stride) {
    if (!(square(f64x2.sub(item(row, i), conjugate(item(row, j)))) <= CONJUGATE_WITHIN * CONJUGATE_WITHIN))
      return false;
  }
  return true;
}

/** Finds for each column the one that is its conjugate, itself if it is real, or −1. Tells whether all have one. */
export function findPartners(space: Space, X: usize): bool {
  const partners = space.partners;
  let isWhole = true;
  for (let i = 0; i < space.n; i++) setInteger(partners, i, -1);
  for (let i = 0; i < space.n; i++) {
    for (let j = i; j < space.n && integer(partners, i) < 0; j++) {
      if (integer(partners, j) >= 0 || !areConjugate(space, X, i, j)) continue;
      setInteger(partners, i, j);
      setInteger(partners, j, i);
    }
    if (integer(partners, i) < 0) isWhole = false;
  }
  return isWhole;
}

/** Makes partners conjugate to the bit, in the first `rows` rows. The row after the matrix holds the eigenvalues. */
export function mirrorPartners(space: Space, X: usize, rows: i32): void {
  const end = at(space, X, rows, 0);
  for (let i = 0; i < space.n; i++) {
    const j = integer(space.partners, i);
    if (j === i) for (let row = X; row < end; row += space.stride) setItem(row, i, complex(realPart(item(row, i)), 0));
    if (j > i) for (let row = X; row < end; row += space.stride) setItem(row, j, conjugate(item(row, i)));
  }
}

export function normaliseColumns(space: Space, X: usize): void {
  const end = X + space.matrixBytes;
  for (let x = X; x < X + space.stride; x += 16) {
    const factor = 1 / sqrt(realPart(overlap(x, x, space.stride, space.n)));
    for (let k = x; k < end; k += space.stride) v128.store(k, scaled(v128.load(k), factor));
  }
}

/** Turns each column until its overlap with that of R is real and positive. Partners turn together. */
export function turnPhases(space: Space, X: usize, R: usize): void {
  const n = space.n;
  const overlaps = space.row;
  for (let j = 0; j < n; j++) setItem(overlaps, j, overlap(at(space, X, 0, j), at(space, R, 0, j), space.stride, n));
  for (let j = 0; j < n; j++) {
    const partner = space.isReal ? integer(space.partners, j) : -1;
    const z = partner < 0 ? item(overlaps, j) : f64x2.add(item(overlaps, j), conjugate(item(overlaps, partner)));
    const size = sqrt(square(z));
    if (size > 1e-100) multiplyLine(at(space, X, 0, j), space.stride, n, f64x2.div(z, f64x2.splat(size)));
  }
}
