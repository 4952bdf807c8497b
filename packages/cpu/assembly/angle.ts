import { LINEAR_LIMIT } from "./generated/contract";

/** K[i,j]: 0 for a coupling at rounding level unless the step is tiny, and infinite where it is not valid. */
export function angle(coupling: f64, gap: f64, floor: f64, precision: f64): f64 {
  const k = coupling / gap;
  if (k * k <= precision) return k;
  if (abs(coupling) <= floor) return 0;
  return abs(k) < LINEAR_LIMIT ? k : Infinity;
}
