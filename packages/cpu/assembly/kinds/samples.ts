import { LARGEST_NORM } from "../generated/contract";
import { addProduct, copyBytes, largestMagnitude, shrinkFor, sumOfLanes, sumOfSquares } from "../vector";
import { conjugate, scaled } from "./complex";
import { at, Space } from "./workspace";

/** The Frobenius norm, whatever the size of the entries. */
export function normOf(space: Space, sample: usize): f64 {
  const squares = sumOfSquares(sample, space.sampleBytes, space.shrink);
  if (squares > 1e-100 && squares < 1e100) return sqrt(squares) / space.shrink;
  const shrink = shrinkFor(largestMagnitude(sample, space.sampleBytes));
  return sqrt(sumOfSquares(sample, space.sampleBytes, shrink)) / shrink;
}

/** Copies `exchange`, and leaves zero in the padding of a real sample. */
export function takeSample(space: Space, sample: usize): void {
  copyBytes(sample, space.exchange, space.sampleBytes);
  if (space.isReal && space.n % 2 === 1) store<f64>(sample + space.sampleBytes - 8, 0);
}

/** A ← (A + Aᴴ)/2. Returns ‖A − Aᴴ‖. */
function makeHermitian(space: Space, A: usize): f64 {
  let squares = f64x2.splat(0);
  for (let i = 0; i < space.n; i++) {
    let below = at(space, A, i, i);
    for (let above = below, end = at(space, A, i + 1, 0); above < end; above += 16, below += space.stride) {
      const upper = v128.load(above);
      const difference = f64x2.sub(conjugate(v128.load(below)), upper);
      const mean = f64x2.add(upper, scaled(difference, 0.5));
      v128.store(below, conjugate(mean));
      v128.store(above, mean);
      const shrunk = scaled(difference, space.shrink);
      squares = addProduct(squares, shrunk, above === below ? shrunk : f64x2.add(shrunk, shrunk));
    }
  }
  return sqrt(sumOfLanes(squares)) / space.shrink;
}

/** Takes the sample in `exchange`, if it is finite and of the flow's kind, and measures it against the forecast. */
export function admitSample(space: Space, sample: usize, forecast: usize): bool {
  takeSample(space, sample);
  const norm = normOf(space, sample);
  if (!(norm < LARGEST_NORM)) return false;
  space.shrink = shrinkFor(norm);
  if (!space.isGeneral && !(makeHermitian(space, sample) <= space.asymmetry * norm)) return false;
  for (let k: usize = 0; k < space.sampleBytes; k += 16) {
    v128.store(space.T + k, f64x2.sub(v128.load(sample + k), v128.load(forecast + k)));
  }
  space.norm = norm;
  space.miss = normOf(space, space.T);
  return true;
}
