// A complex number is one v128: its real part, and then its imaginary part. Arrays are byte addresses.
import { addProduct, sumOfLanes } from "../vector";

export function complex(re: f64, im: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(re), 1, im);
}

export function realPart(z: v128): f64 {
  return f64x2.extract_lane(z, 0);
}

export function imaginaryPart(z: v128): f64 {
  return f64x2.extract_lane(z, 1);
}

export function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0.0, -0.0));
}

export function timesI(z: v128): v128 {
  return v128.xor(v128.shuffle<f64>(z, z, 1, 0), f64x2(-0.0, 0.0));
}

export function scaled(z: v128, factor: f64): v128 {
  return f64x2.mul(z, f64x2.splat(factor));
}

export function times(a: v128, b: v128): v128 {
  return addProduct(f64x2.mul(v128.shuffle<f64>(a, a, 0, 0), b), v128.shuffle<f64>(a, a, 1, 1), timesI(b));
}

/** |z|². */
export function square(z: v128): f64 {
  return sumOfLanes(f64x2.mul(z, z));
}

export function over(a: v128, b: v128): v128 {
  return f64x2.div(times(a, conjugate(b)), f64x2.splat(square(b)));
}

/** One of the two square roots. That of a real number is exactly real, or exactly imaginary. */
export function root(z: v128): v128 {
  const larger = sqrt((sqrt(square(z)) + abs(realPart(z))) / 2);
  const smaller = larger > 0 ? imaginaryPart(z) / (2 * larger) : 0;
  return realPart(z) >= 0 ? complex(larger, smaller) : complex(smaller, larger);
}

/** Entry k of an array. */
export function item(array: usize, k: i32): v128 {
  return v128.load(array + ((<usize>k) << 4));
}

export function setItem(array: usize, k: i32, z: v128): void {
  v128.store(array + ((<usize>k) << 4), z);
}

/** Four entries at a time, since a call of `memory.copy` costs more than a small matrix does. */
export function copyMatrix(to: usize, from: usize, bytes: usize): void {
  const end = from + bytes;
  for (; from + 64 <= end; from += 64, to += 64) {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    v128.store(to, v128.load(from, 32), 32);
    v128.store(to, v128.load(from, 48), 48);
  }
  for (; from < end; from += 16, to += 16) v128.store(to, v128.load(from));
}

/** y ← y + a x. */
export function addMultiple(y: usize, a: v128, x: usize, bytes: usize): void {
  const re = v128.shuffle<f64>(a, a, 0, 0);
  const im = timesI(v128.shuffle<f64>(a, a, 1, 1));
  for (let at: usize = 0; at < bytes; at += 16) {
    const z = v128.load(x + at);
    v128.store(y + at, addProduct(addProduct(v128.load(y + at), re, z), im, v128.shuffle<f64>(z, z, 1, 0)));
  }
}

/** x ← a x, for `count` entries that are `step` bytes apart. */
export function multiplyLine(x: usize, step: usize, count: i32, a: v128): void {
  for (const end = x + <usize>count * step; x < end; x += step) v128.store(x, times(a, v128.load(x)));
}

/** xᴴy, for `count` entries that are `step` bytes apart. */
export function overlap(x: usize, y: usize, step: usize, count: i32): v128 {
  let byReal = f64x2.splat(0);
  let byImaginary = byReal;
  for (const end = x + <usize>count * step; x < end; x += step, y += step) {
    const z = v128.load(y);
    byReal = addProduct(byReal, v128.load64_splat(x), z);
    byImaginary = addProduct(byImaginary, v128.load64_splat(x, 8), z);
  }
  return f64x2.sub(byReal, timesI(byImaginary));
}

/** (x, y) ← (c x + s y, c y − s̄ x), for `count` entries that are `step` bytes apart. */
export function rotateLines(x: usize, y: usize, step: usize, count: i32, c: f64, s: v128): void {
  const cosine = f64x2.splat(c);
  const re = v128.shuffle<f64>(s, s, 0, 0);
  const im = v128.shuffle<f64>(s, s, 1, 1);
  for (const end = x + <usize>count * step; x < end; x += step, y += step) {
    const a = v128.load(x);
    const b = v128.load(y);
    v128.store(x, addProduct(addProduct(f64x2.mul(cosine, a), re, b), im, timesI(b)));
    v128.store(y, addProduct(f64x2.sub(f64x2.mul(cosine, b), f64x2.mul(re, a)), im, timesI(a)));
  }
}
