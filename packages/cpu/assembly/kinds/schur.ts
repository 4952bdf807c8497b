// Schur's form A = Q T Qᴴ by plane rotations: to Hessenberg form, and then Francis's double-shift iteration. On a real
// matrix the arithmetic stays real until a 2 by 2 block with a complex pair is split, so its real eigenvalues come out
// real and its pairs conjugate. T replaces A in `space.T`, and Qᴴ is built in `space.S`. Entries are about 1.
import { largestMagnitude } from "../vector";
import { complex, conjugate, imaginaryPart, over, realPart, root, rotateLines, scaled, square, times } from "./complex";
import { at, Space } from "./workspace";

const MOST_ITERATIONS: i32 = 300;
/** A square below this is zero for all purposes. */
const NEGLIGIBLE: f64 = 1e-280;
/** A Hermitian Hessenberg matrix is tridiagonal, and a bulge stays this close to its diagonal. */
const HERMITIAN_REACH: i32 = 5;

function get(space: Space, i: i32, j: i32): v128 {
  return v128.load(at(space, space.T, i, j));
}

function put(space: Space, i: i32, j: i32, z: v128): void {
  v128.store(at(space, space.T, i, j), z);
}

/**
 * The similarity in the plane of p and p + 1 that takes (a, b) to (r, 0), which it returns. It acts on the columns
 * from `left` on and the rows down to `bottom`, as far as `reach` from the diagonal.
 */
function rotatePlane(space: Space, p: i32, a: v128, b: v128, left: i32, bottom: i32, reach: i32): v128 {
  if (square(b) < NEGLIGIBLE) return a;
  const n = space.n;
  const T = space.T;
  const length = sqrt(square(a));
  const radius = sqrt(square(a) + square(b));
  const phase = square(a) < NEGLIGIBLE * 1e-20 ? complex(1, 0) : f64x2.div(a, f64x2.splat(length));
  const c = length / radius;
  const s = scaled(times(phase, conjugate(b)), 1 / radius);
  const top = max(p - reach, 0);
  rotateLines(at(space, T, p, left), at(space, T, p + 1, left), 16, min(p + reach + 1, n) - left, c, s);
  rotateLines(at(space, T, top, p), at(space, T, top, p + 1), space.stride, bottom + 1 - top, c, conjugate(s));
  rotateLines(at(space, space.S, p, 0), at(space, space.S, p + 1, 0), 16, n, c, s);
  return scaled(phase, radius);
}

/** Zeroes entry (p + 1, column) against the one above it. */
function eliminate(space: Space, p: i32, column: i32, bottom: i32, reach: i32): void {
  rotatePlane(space, p, get(space, p, column), get(space, p + 1, column), column, bottom, reach);
  put(space, p + 1, column, f64x2.splat(0));
}

/** λ − d for the eigenvalue of the block [a b; c d] at p that is further from d. */
function farOffset(space: Space, p: i32): v128 {
  const half = scaled(f64x2.sub(get(space, p, p), get(space, p + 1, p + 1)), 0.5);
  const r = root(f64x2.add(times(half, half), times(get(space, p, p + 1), get(space, p + 1, p))));
  return realPart(times(conjugate(half), r)) >= 0 ? f64x2.add(half, r) : f64x2.sub(half, r);
}

/** Makes the block at p triangular. Its first eigenvector is (λ − d, c). */
function splitBlock(space: Space, p: i32, reach: i32): void {
  const offset = farOffset(space, p);
  const value = f64x2.add(get(space, p + 1, p + 1), offset);
  rotatePlane(space, p, offset, get(space, p + 1, p), p, p + 1, reach);
  put(space, p + 1, p, f64x2.splat(0));
  if (!space.isReal || imaginaryPart(value) === 0) return;
  put(space, p, p, value);
  put(space, p + 1, p + 1, conjugate(value));
}

/** Wilkinson's shift, and every tenth time one that breaks a cycle. */
function shiftFor(space: Space, last: i32, iteration: i32): v128 {
  const d = get(space, last, last);
  const c = get(space, last, last - 1);
  if (iteration % 10 === 9) {
    const size = sqrt(square(c)) + sqrt(square(get(space, last - 1, last - 2)));
    return f64x2.add(d, scaled(complex(0.75, 0.66), size));
  }
  const offset = farOffset(space, last - 1);
  return square(offset) < NEGLIGIBLE ? d : f64x2.sub(d, over(times(get(space, last - 1, last), c), offset));
}

/** One step with two shifts: conjugate ones for a real matrix, and else the same one twice. */
function chaseBulge(space: Space, first: i32, last: i32, shift: v128, reach: i32): void {
  const other = space.isReal ? conjugate(shift) : shift;
  const corner = f64x2.sub(get(space, first, first), shift);
  const below = get(space, first + 1, first);
  const x = f64x2.add(
    times(corner, f64x2.sub(get(space, first, first), other)),
    times(get(space, first, first + 1), below),
  );
  const y = times(below, f64x2.add(corner, f64x2.sub(get(space, first + 1, first + 1), other)));
  const z = times(below, get(space, first + 2, first + 1));
  const bottom = min(first + 3, last);
  rotatePlane(space, first, x, rotatePlane(space, first + 1, y, z, first, bottom, reach), first, bottom, reach);
  for (let column = first; column < last - 1; column++) {
    if (column + 3 <= last) eliminate(space, column + 2, column, min(column + 4, last), reach);
    eliminate(space, column + 1, column, min(column + 4, last), reach);
  }
}

/** False if the iteration did not converge, as on a matrix that is not finite. */
export function triangularise(space: Space): bool {
  const n = space.n;
  memory.fill(space.S, 0, space.matrixBytes);
  for (let i = 0; i < n; i++) store<f64>(at(space, space.S, i, i), 1);
  for (let column = 0; column < n - 2; column++) {
    for (let p = n - 2; p > column; p--) eliminate(space, p, column, n - 1, n);
  }
  const reach = space.isGeneral ? n : HERMITIAN_REACH;
  const small = f64.EPSILON * largestMagnitude(space.T, space.matrixBytes);
  for (let last = n - 1, iteration = 0; last > 0;) {
    // In a cluster, rounding can hold an entry just above the bound, which is therefore eased step by step.
    const bound = small * <f64>(1 + iteration / 10);
    let first = last;
    while (first > 0 && !(square(get(space, first, first - 1)) <= bound * bound)) first--;
    if (first > 0) put(space, first, first - 1, f64x2.splat(0));
    if (first >= last - 1) {
      if (first < last) splitBlock(space, first, reach);
      last = first - 1;
      iteration = 0;
    } else {
      if (iteration === MOST_ITERATIONS) return false;
      chaseBulge(space, first, last, shiftFor(space, last, iteration++), reach);
    }
  }
  return true;
}
