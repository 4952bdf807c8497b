import { combineStretchUnrolled, LONGEST_STRETCH } from "./generated/unrolled";
import { BASIS_RING, SAMPLE_RING, Workspace } from "./workspace";

/** to ← Σ weights[age] ring[head − age]. Terms of weight 0 are not read, so they may be stale, or `to` itself. */
export function combineRing(
  to: usize,
  weights: usize,
  count: i32,
  ring: usize,
  ringSize: i32,
  head: i32,
  spacing: usize,
  bytes: usize,
): void {
  const end = weights + <usize>count * 8;
  const newest = ring + <usize>head * spacing;
  const last = ring + <usize>(ringSize - 1) * spacing;
  for (let at: usize = 0; at < bytes; at += <usize>LONGEST_STRETCH * 16) {
    combineStretchUnrolled(<i32>((bytes - at) >> 4), to + at, weights, end, newest + at, ring + at, last + at, spacing);
  }
}

export function combineSamples(space: Workspace, to: usize, weights: usize, count: i32, head: i32): void {
  combineRing(to, weights, count, space.samples, SAMPLE_RING, head, space.sampleBytes, space.sampleBytes);
}

export function combineBases(space: Workspace, to: usize, weights: usize, count: i32, head: i32): void {
  combineRing(to, weights, count, space.bases, BASIS_RING, head, space.basisBytes, <usize>space.n * space.stride);
}
