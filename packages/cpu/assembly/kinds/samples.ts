import { LARGEST_NORM } from "../generated/contract";
import { addProduct, copyBytes, largestMagnitude, shrinkFor, sumOfLanes, sumOfSquares } from "../vector";
import { conjugate } from "./complex";
import { Space } from "./workspace";

/** The Frobenius norm, whatever the size of the entries. */
export function normOf(space: Space, sample: usize): f64 {
  const squares = sumOfSquares(sample, space.sampleBytes, space.shrink);
  if (squares > 1e-100 && squares < 1e100) return sqrt(squares) / space.shrink;
  const shrink = shrinkFor(largestMagnitude(sample, space.sampleBytes));
  return sqrt(sumOfSquares(sample, space.sampleBytes, shrink)) / shrink;
}

/** A real sample of an odd size ends in a zero. */
function clearPadding(space: Space): void {
  if (space.isReal && space.n % 2 === 1) store<f64>(space.exchange + space.sampleBytes - 8, 0);
}

export function takeSample(space: Space, sample: usize): void {
  clearPadding(space);
  copyBytes(sample, space.exchange, space.sampleBytes);
}

/** Sums of squares between these have neither overflowed nor lost their small terms. */
function isSound(squares: f64): bool {
  return squares > 1e-20 && squares < 1e20;
}

/** Copies `exchange`, and leaves the squares of its shrunk norm and miss in the header. */
function measureGeneral(space: Space, sample: usize, forecast: usize): void {
  const A = space.exchange, bytes = space.sampleBytes, shrink = f64x2.splat(space.shrink); // prettier-ignore
  let norm = f64x2.splat(0);
  let miss = norm;
  for (let k: usize = 0; k < bytes; k += 16) {
    const a = v128.load(A + k);
    const shrunk = f64x2.mul(a, shrink);
    const missed = f64x2.mul(f64x2.sub(a, v128.load(forecast + k)), shrink);
    v128.store(sample + k, a);
    norm = addProduct(norm, shrunk, shrunk);
    miss = addProduct(miss, missed, missed);
  }
  space.normSquares = sumOfLanes(norm);
  space.missSquares = sumOfLanes(miss);
}

/** The same for (A + Aᴴ)/2. Returns the square of the shrunk ‖A − Aᴴ‖. */
function measureHermitian(space: Space, sample: usize, forecast: usize): f64 {
  const A = space.exchange, stride = space.stride, shrink = f64x2.splat(space.shrink); // prettier-ignore
  const half = f64x2.splat(0.5);
  let norm = f64x2.splat(0);
  let miss = norm;
  let skew = norm;
  for (let end = stride, corner: usize = 0; corner < space.matrixBytes; corner += stride + 16, end += stride) {
    // An entry on the diagonal counts half as much as one that has a mirror image.
    let weight = half;
    for (let above = corner, below = corner; above < end; above += 16, below += stride, weight = f64x2.splat(1)) {
      const upper = v128.load(A + above);
      const difference = f64x2.sub(conjugate(v128.load(A + below)), upper);
      const mean = addProduct(upper, difference, half);
      v128.store(sample + below, conjugate(mean));
      v128.store(sample + above, mean);
      const shrunk = f64x2.mul(mean, shrink);
      const missed = f64x2.mul(f64x2.sub(mean, v128.load(forecast + above)), shrink);
      const skewed = f64x2.mul(difference, shrink);
      norm = addProduct(norm, f64x2.mul(shrunk, weight), shrunk);
      miss = addProduct(miss, f64x2.mul(missed, weight), missed);
      skew = addProduct(skew, f64x2.mul(skewed, weight), skewed);
    }
  }
  space.normSquares = 2 * sumOfLanes(norm);
  space.missSquares = 2 * sumOfLanes(miss);
  return 2 * sumOfLanes(skew);
}

function measureSample(space: Space, sample: usize, forecast: usize): f64 {
  if (!space.isGeneral) return measureHermitian(space, sample, forecast);
  measureGeneral(space, sample, forecast);
  return 0;
}

/** Takes the sample in `exchange`, if it is finite and of the flow's kind, and measures it against the forecast. */
export function admitSample(space: Space, sample: usize, forecast: usize): bool {
  clearPadding(space);
  let skew = measureSample(space, sample, forecast);
  if (!isSound(space.normSquares)) {
    const largest = largestMagnitude(space.exchange, space.sampleBytes);
    space.shrink = largest > 0 ? shrinkFor(largest) : 1;
    skew = measureSample(space, sample, forecast);
  }
  const norm = sqrt(space.normSquares) / space.shrink;
  if (!(norm < LARGEST_NORM && skew <= space.asymmetry * space.asymmetry * space.normSquares)) return false;
  space.norm = norm;
  space.miss = sqrt(space.missSquares) / space.shrink;
  if (space.missSquares > 1e-200 && space.missSquares < 1e200) return true;
  for (let k: usize = 0; k < space.sampleBytes; k += 16) {
    v128.store(space.T + k, f64x2.sub(v128.load(sample + k), v128.load(forecast + k)));
  }
  space.miss = normOf(space, space.T);
  return true;
}
