import type { Batch } from "@eigenflow/core";
import { genericFlow } from "@eigenflow/flows";
import { TAU } from "./tracking.ts";

/** B0 + B1 sin(t + φ)/5 + B2 g/5, with φ and g of its own for each flow. */
export function sweep(n: number, count: number, length: number): Batch {
  const terms = [0, 1, 2].map((seed) => genericFlow(n, seed)(0));
  const flow: Batch["flow"] = (index) => ({
    n,
    length,
    *samples() {
      const sample = { terms, coefficients: Float64Array.of(1, 0, index / count / 5) };
      for (let k = 0; k < length; k++) {
        sample.coefficients[1] = Math.sin(k * TAU + index) / 5;
        yield sample;
      }
    },
  });
  return { n, count, length, tau: TAU, flow };
}
