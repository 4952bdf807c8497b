import { copyBytes, setEntry, sumOfSquares } from "../vector";
import { addMultiple, complex, item, multiplyLine, over, overlap, realPart, setItem, square } from "./complex";
import { at, integer, setInteger, Space } from "./workspace";

/** A pivot of zero is taken as this, so that the rows of the defective eigenvalues grow and the others stay right. */
const TINY_PIVOT: f64 = 1e-100;

function swapLines(x: usize, y: usize, step: usize, count: i32): void {
  for (const end = x + <usize>count * step; x < end; x += step, y += step) {
    const z = v128.load(x);
    v128.store(x, v128.load(y));
    v128.store(y, z);
  }
}

/** G = X⁻¹, by Gauss and Jordan in place. */
export function invert(space: Space, X: usize): void {
  const n = space.n;
  const stride = space.stride;
  const G = space.G;
  const end = G + space.matrixBytes;
  copyBytes(G, X, space.matrixBytes);
  for (let k = 0, top = G; k < n; k++, top += stride) {
    let best = k;
    let largest = square(item(top, k));
    for (let i = k + 1, row = top + stride; i < n; i++, row += stride) {
      const size = square(item(row, k));
      best = select(i, best, size > largest);
      largest = select(size, largest, size > largest);
    }
    setInteger(space.pivots, k, best);
    if (best !== k) swapLines(top, at(space, G, best, 0), 16, n);
    const pivot = largest < TINY_PIVOT * TINY_PIVOT ? complex(TINY_PIVOT, 0) : item(top, k);
    setItem(top, k, complex(1, 0));
    inline.always(multiplyLine(top, 16, n, over(complex(1, 0), pivot)));
    for (let row = G; row < end; row += stride) {
      if (row === top) continue;
      const factor = f64x2.neg(item(row, k));
      setItem(row, k, f64x2.splat(0));
      inline.always(addMultiple(row, factor, top, stride));
    }
  }
  for (let k = n - 1; k >= 0; k--) {
    const other = integer(space.pivots, k);
    if (other !== k) swapLines(at(space, G, 0, k), at(space, G, 0, other), stride, n);
  }
}

/** Inverts a basis, and writes its condition numbers ‖x‖ ‖y‖, with yᴴ a row of the inverse. Returns the largest. */
export function condition(space: Space, X: usize): f64 {
  const conditions = X + space.matrixBytes + space.stride;
  let largest: f64 = 0;
  invert(space, X);
  for (let i = 0; i < space.n; i++) {
    const x = at(space, X, 0, i);
    const length = realPart(overlap(x, x, space.stride, space.n));
    const kappa = sqrt(length * sumOfSquares(at(space, space.G, i, 0), space.stride, 1));
    const bounded = kappa < 1 / f64.EPSILON ? kappa : Infinity;
    setEntry(conditions, i, bounded);
    if (bounded > largest) largest = bounded;
  }
  return largest;
}
