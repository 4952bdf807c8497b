import { addProduct } from "./vector";
import { basisAt, BASIS_RING, SAMPLE_RING, Workspace } from "./workspace";

/** A term is a weight and an address. */
const TERM: usize = 16;

/** to ← Σ weights[age] ring[head − age]. Terms of weight 0 are not read, so they may be stale, or `to` itself. */
function combineRing(
  to: usize,
  weights: usize,
  count: i32,
  ring: usize,
  ringSize: i32,
  head: i32,
  spacing: usize,
  bytes: usize,
  terms: usize,
): void {
  let end = terms;
  for (let age = 0; age < count; age++) {
    const weight = load<f64>(weights + <usize>age * 8);
    if (weight === 0) continue;
    store<f64>(end, weight);
    store<usize>(end, ring + <usize>(head >= age ? head - age : head - age + ringSize) * spacing, 8);
    end += TERM;
  }
  let at: usize = 0;
  for (; at + 64 <= bytes; at += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let term = terms; term < end; term += TERM) {
      const weight = v128.load64_splat(term);
      const from = load<usize>(term, 8) + at;
      a = addProduct(a, weight, v128.load(from));
      b = addProduct(b, weight, v128.load(from, 16));
      c = addProduct(c, weight, v128.load(from, 32));
      d = addProduct(d, weight, v128.load(from, 48));
    }
    v128.store(to + at, a);
    v128.store(to + at, b, 16);
    v128.store(to + at, c, 32);
    v128.store(to + at, d, 48);
  }
  for (; at < bytes; at += 16) {
    let sum = f64x2.splat(0);
    for (let term = terms; term < end; term += TERM) {
      sum = addProduct(sum, v128.load64_splat(term), v128.load(load<usize>(term, 8) + at));
    }
    v128.store(to + at, sum);
  }
}

export function combineSamples(space: Workspace, to: usize, weights: usize, count: i32, head: i32): void {
  combineRing(to, weights, count, space.samples, SAMPLE_RING, head, space.sampleBytes, space.sampleBytes, space.terms);
}

export function combineBases(space: Workspace, to: usize, weights: usize, count: i32, head: i32): void {
  const bytes = <usize>space.n * space.stride;
  combineRing(to, weights, count, basisAt(space, 0), BASIS_RING, head, space.basisBytes, bytes, space.terms);
}
