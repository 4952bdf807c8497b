// Newton's step towards the eigenvectors of a general T. X⁻¹ takes the place of Xᴴ, and it acts on the residual, so
// that the condition of X does not limit the residual that is reached:
//
//   μ[j] = xᴴTx / xᴴx    F = X⁻¹(TX − X diag μ)    λ[j] = μ[j] + F[j,j]
//   K[i,j] = F[i,j] / (λ[j] − λ[i])      X ← X (I + K)
import { FAILED, LINEAR_LIMIT, MOST_PASSES, ONE_PASS, SEVERAL_PASSES, WORST_CONDITION } from "../generated/contract";
import { copyBytes, largestMagnitude, shrinkFor } from "../vector";
import { complex, item, over, overlap, realPart, scaled, setItem, square, times } from "./complex";
import { condition } from "./inverse";
import { multiply, multiplySample } from "./multiply";
import { findPartners, mirrorPartners, normaliseColumns } from "./phases";
import { at, Space } from "./workspace";

/** Turns TX in Y into the residual of the Rayleigh quotients, which it writes to `values`. */
function subtractQuotients(space: Space, X: usize, values: usize): void {
  const stride = space.stride;
  for (let j: usize = 0; j < stride; j += 16) {
    const length = realPart(overlap(X + j, X + j, stride, space.n));
    const mu = scaled(overlap(X + j, space.Y + j, stride, space.n), 1 / length);
    v128.store(values + j, mu);
    for (let k = j; k < space.matrixBytes; k += stride) {
      v128.store(space.Y + k, f64x2.sub(v128.load(space.Y + k), times(mu, v128.load(X + k))));
    }
  }
}

/** Turns F in S into I + K, and returns ‖K‖², or infinity where the linear step is not valid. */
function linearStep(space: Space, values: usize, floorShare: f64, precision: f64): f64 {
  const n = space.n;
  for (let j = 0; j < n; j++) setItem(values, j, f64x2.add(item(values, j), v128.load(at(space, space.S, j, j))));
  const largest = largestMagnitude(values, space.stride);
  const shrink = shrinkFor(largest > 0 ? largest : space.norm);
  const floor = floorShare * largest * shrink;
  let size: f64 = 0;
  for (let i = 0, row = space.S; i < n; i++, row += space.stride) {
    for (let j = 0; j < n; j++) {
      if (j === i) continue;
      const coupling = scaled(item(row, j), shrink);
      let k = over(coupling, scaled(f64x2.sub(item(values, j), item(values, i)), shrink));
      if (!(square(k) <= precision)) {
        if (square(coupling) <= floor * floor) k = f64x2.splat(0);
        else if (!(square(k) < LINEAR_LIMIT * LINEAR_LIMIT)) return Infinity;
      }
      setItem(row, j, k);
      size += square(k);
    }
    setItem(row, i, complex(1, 0));
  }
  return size;
}

/** The step keeps real vectors real and pairs conjugate, so for a real flow the guess has to be made of those. */
export function correctGeneral(space: Space, X: usize, T: usize, precision: f64, floorShare: f64): i32 {
  const values = X + space.matrixBytes;
  if (space.isReal && !findPartners(space, X)) return FAILED;
  let bound = 0.25 * max(1.0, <f64>space.n / 16);
  for (let pass = 0; pass < MOST_PASSES && condition(space, X) < WORST_CONDITION; pass++) {
    multiplySample(space, space.Y, T, X);
    subtractQuotients(space, X, values);
    multiply(space, space.S, space.G, space.Y);
    const size = linearStep(space, values, floorShare, precision);
    if (!(size < bound)) break;
    multiply(space, space.Y, X, space.S);
    copyBytes(X, space.Y, space.matrixBytes);
    normaliseColumns(space, X);
    if (space.isReal) mirrorPartners(space, X, space.n + 1);
    if (size <= precision) return pass === 0 ? ONE_PASS : SEVERAL_PASSES;
    bound = size;
  }
  return FAILED;
}
