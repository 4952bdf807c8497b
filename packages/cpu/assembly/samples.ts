import { LARGEST_NORM } from "./generated/contract";
import { LARGEST_UNROLLED, packAndMeasureUnrolled } from "./generated/unrolled";
import { addProduct, entry, largestMagnitude, setEntry, shrinkFor, sumOfLanes, sumOfSquares } from "./vector";
import { Workspace } from "./workspace";

/** A sum of squares in this range has lost nothing that matters to overflow or underflow. */
export function isWellScaled(squares: f64): bool {
  return squares > 1e-100 && squares < 1e100;
}

/** Packs the symmetric part of `exchange`, and returns ‖shrink (A − Aᵀ)‖². */
export function pack(space: Workspace, sample: usize): f64 {
  const n = space.n;
  const A = space.exchange;
  const shrink = space.shrink;
  const down = <usize>n * 8;
  let to = sample + space.rowBytes;
  let skew: f64 = 0;
  for (let i = 0; i < n; i++) {
    const diagonal = A + <usize>i * (down + 8);
    setEntry(sample, i, load<f64>(diagonal));
    let below = diagonal + down;
    for (let above = diagonal + 8, end = A + <usize>(i + 1) * down; above < end; above += 8, below += down, to += 8) {
      const upper = load<f64>(above);
      const difference = load<f64>(below) - upper;
      store<f64>(to, upper + 0.5 * difference);
      skew += difference * shrink * (difference * shrink);
    }
  }
  return 2 * skew;
}

/** Writes a packed sample out in rows that are `stride` bytes apart. */
export function unpack(space: Workspace, sample: usize, to: usize, stride: usize): void {
  const n = space.n;
  let from = sample + space.rowBytes;
  for (let i = 0; i < n; i++) {
    const diagonal = to + <usize>i * (stride + 8);
    store<f64>(diagonal, entry(sample, i));
    let below = diagonal + stride;
    for (let above = diagonal + 8, end = diagonal + <usize>(n - i) * 8; above < end; above += 8, below += stride) {
      const value = load<f64>(from);
      store<f64>(above, value);
      store<f64>(below, value);
      from += 8;
    }
  }
}

function packedSquares(space: Workspace, sample: usize, shrink: f64): f64 {
  const diagonal = space.rowBytes;
  return (
    sumOfSquares(sample, diagonal, shrink) + 2 * sumOfSquares(sample + diagonal, space.sampleBytes - diagonal, shrink)
  );
}

export function packedNorm(space: Workspace, sample: usize): f64 {
  const squares = packedSquares(space, sample, space.shrink);
  if (isWellScaled(squares)) return sqrt(squares) / space.shrink;
  const shrink = shrinkFor(largestMagnitude(sample, space.sampleBytes));
  return sqrt(packedSquares(space, sample, shrink)) / shrink;
}

/** Σ (shrink (x[k] − y[k]))². */
function squaredDistance(x: usize, y: usize, bytes: usize, shrink: f64): f64 {
  const factor = f64x2.splat(shrink);
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const difference = f64x2.mul(f64x2.sub(v128.load(x + at), v128.load(y + at)), factor);
    sum = addProduct(sum, difference, difference);
  }
  return sumOfLanes(sum);
}

function squaredMiss(space: Workspace, x: usize, y: usize, shrink: f64): f64 {
  const diagonal = space.rowBytes;
  const rest = squaredDistance(x + diagonal, y + diagonal, space.sampleBytes - diagonal, shrink);
  return squaredDistance(x, y, diagonal, shrink) + 2 * rest;
}

/** Leaves in the header ‖A − Aᵀ‖², ‖A‖² and the squared miss, each of shrunk entries. */
function packAndMeasure(space: Workspace, sample: usize, forecast: usize): void {
  if (space.n <= LARGEST_UNROLLED) return packAndMeasureUnrolled(space.n, space, sample, forecast);
  space.skew = pack(space, sample);
  const shrink = f64x2.splat(space.shrink);
  let squares = f64x2.splat(0);
  let misses = squares;
  // The diagonal comes last, since the entries above it count twice.
  for (let at = space.sampleBytes, end = space.rowBytes; ; end = 0) {
    while (at > end) {
      at -= 16;
      const pair = v128.load(sample + at);
      const scaled = f64x2.mul(pair, shrink);
      const miss = f64x2.mul(f64x2.sub(pair, v128.load(forecast + at)), shrink);
      squares = addProduct(squares, scaled, scaled);
      misses = addProduct(misses, miss, miss);
    }
    if (end === 0) break;
    squares = f64x2.add(squares, squares);
    misses = f64x2.add(misses, misses);
  }
  space.norm = sumOfLanes(squares);
  space.miss = sumOfLanes(misses);
}

/** Takes the sample in `exchange`, if it is finite and symmetric, and measures it against the forecast. */
export function admitSample(space: Workspace, sample: usize, forecast: usize): bool {
  packAndMeasure(space, sample, forecast);
  return finishAdmitting(space, sample, forecast);
}

/** The rest of `admitSample`, after `packAndMeasure`. */
export function finishAdmitting(space: Workspace, sample: usize, forecast: usize): bool {
  if (!isWellScaled(space.norm)) {
    space.shrink = shrinkFor(largestMagnitude(space.exchange, (<usize>space.n * <usize>space.n * 8 + 15) & ~15));
    packAndMeasure(space, sample, forecast);
  }
  const isSymmetric = space.skew <= space.asymmetry * space.asymmetry * space.norm;
  space.norm = sqrt(space.norm) / space.shrink;
  space.miss = sqrt(space.miss) / space.shrink;
  if (space.miss === Infinity || space.norm === 0) {
    const shrink = shrinkFor(largestMagnitude(forecast, space.sampleBytes));
    space.miss = sqrt(squaredMiss(space, sample, forecast, shrink)) / shrink;
  }
  return isSymmetric && space.norm < LARGEST_NORM;
}
