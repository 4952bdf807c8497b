import { OptionError } from "@eigenflow/core";
import type { Backend } from "@eigenflow/core/backend";
import { simdPerPair } from "./per-pair.ts";
import { simdSolver } from "./solver.ts";
import { SimdStepper } from "./stepper.ts";

/** A tracker of this size takes 1.2 GB. */
const LARGEST_N = 2048;

/** The WebAssembly SIMD back end, for code that takes any back end. */
export const backend: Backend = {
  name: "cpu",
  createStepper({ n }, asymmetry) {
    if (n > LARGEST_N) throw new OptionError("n", `n = ${n} is past the limit of ${LARGEST_N} for dense flows`);
    return new SimdStepper(n, asymmetry);
  },
  createSolver: simdSolver,
  perPair: simdPerPair,
};
