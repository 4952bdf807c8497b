// C = A B in tiles that stay in registers. A is read one entry at a time, so that it may as well be transposed.
import { addProduct } from "./vector";
import { Workspace } from "./workspace";

function tile4by4(c: usize, a: usize, b: usize, aRow: usize, aInner: usize, stride: usize, bEnd: usize): void {
  let c00 = f64x2.splat(0);
  let c01 = c00, c10 = c00, c11 = c00, c20 = c00, c21 = c00, c30 = c00, c31 = c00; // prettier-ignore
  const aRow2: usize = aRow * 2;
  const aRow3: usize = aRow * 3;
  do {
    const b0 = v128.load(b);
    const b1 = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    c00 = addProduct(c00, factor, b0);
    c01 = addProduct(c01, factor, b1);
    factor = v128.load64_splat(a + aRow);
    c10 = addProduct(c10, factor, b0);
    c11 = addProduct(c11, factor, b1);
    factor = v128.load64_splat(a + aRow2);
    c20 = addProduct(c20, factor, b0);
    c21 = addProduct(c21, factor, b1);
    factor = v128.load64_splat(a + aRow3);
    c30 = addProduct(c30, factor, b0);
    c31 = addProduct(c31, factor, b1);
    a += aInner;
    b += stride;
  } while (b < bEnd);
  v128.store(c, c00);
  v128.store(c, c01, 16);
  v128.store(c + stride, c10);
  v128.store(c + stride, c11, 16);
  v128.store(c + 2 * stride, c20);
  v128.store(c + 2 * stride, c21, 16);
  v128.store(c + 3 * stride, c30);
  v128.store(c + 3 * stride, c31, 16);
}

function tile2by2(c: usize, a: usize, b: usize, aRow: usize, aInner: usize, stride: usize, bEnd: usize): void {
  let c0 = f64x2.splat(0);
  let c1 = c0;
  do {
    const b0 = v128.load(b);
    c0 = addProduct(c0, v128.load64_splat(a), b0);
    c1 = addProduct(c1, v128.load64_splat(a + aRow), b0);
    a += aInner;
    b += stride;
  } while (b < bEnd);
  v128.store(c, c0);
  v128.store(c + stride, c1);
}

function multiplyTiles(space: Workspace, C: usize, A: usize, B: usize, aRow: usize, aInner: usize, upper: bool): void {
  const stride = space.stride;
  const size = <usize>space.even;
  const whole = size & ~3;
  const bEnd = B + <usize>space.n * stride;
  for (let j: usize = 0; j < whole; j += 4) {
    const rows = upper ? j + 4 : whole;
    for (let i: usize = 0; i < rows; i += 4) {
      tile4by4(C + i * stride + j * 8, A + i * aRow, B + j * 8, aRow, aInner, stride, bEnd);
    }
  }
  if (whole === size) return;
  for (let k: usize = 0; k < size; k += 2) {
    tile2by2(C + k * stride + whole * 8, A + k * aRow, B + whole * 8, aRow, aInner, stride, bEnd);
    if (!upper && k < whole)
      tile2by2(C + whole * stride + k * 8, A + whole * aRow, B + k * 8, aRow, aInner, stride, bEnd);
  }
}

/** C = A B. */
export function multiply(space: Workspace, C: usize, A: usize, B: usize): void {
  multiplyTiles(space, C, A, B, space.stride, 8, false);
}

/** C = Aᵀ B, or with `upper` at least its upper triangle. */
export function multiplyTransposed(space: Workspace, C: usize, A: usize, B: usize, upper: bool): void {
  multiplyTiles(space, C, A, B, 8, space.stride, upper);
}

/** The least entry on the diagonal of Aᵀ B. */
export function leastColumnOverlap(space: Workspace, A: usize, B: usize): f64 {
  const end = <usize>space.n * space.stride;
  let least = Infinity;
  for (let j = 0; j < space.n; j += 2) {
    let sum = f64x2.splat(0);
    for (let at = <usize>j * 8; at < end; at += space.stride)
      sum = addProduct(sum, v128.load(A + at), v128.load(B + at));
    least = min(least, f64x2.extract_lane(sum, 0));
    if (j + 1 < space.n) least = min(least, f64x2.extract_lane(sum, 1));
  }
  return least;
}
