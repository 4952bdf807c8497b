// Batches on one thread and on more. Starting the workers is part of the time.
import { availableParallelism } from "node:os";
import type { Batch } from "@eigenflow/core";
import { trackBatch } from "@eigenflow/cpu/batch";
import { genericFlow } from "@eigenflow/flows";
import { table } from "../table.ts";

const TAU = 0.001;
const ROUNDS = process.argv.includes("--quick") ? 1 : 3;

/** B0 + B1 sin(t + φ)/5 + B2 g/5, with φ and g of its own for each flow. */
function sweep(n: number, count: number, length: number): Batch {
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

async function seconds(batch: Batch, threads: number): Promise<number> {
  let best = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const before = performance.now();
    await trackBatch(batch, { threads, keep: "summary" });
    best = Math.min(best, (performance.now() - before) / 1000);
  }
  return best;
}

const row = table("A sweep, kept as summaries", "n", "flows", "samples", "threads", "flow-steps a second", "speed-up");
for (const [n, count, length] of [
  [2, 100_000, 8],
  [7, 1024, 4000],
  [32, 128, 2000],
  [64, 32, 1000],
]) {
  const batch = sweep(n, count, length);
  const alone = await seconds(batch, 1);
  for (const threads of new Set([1, 2, availableParallelism()])) {
    const taken = threads === 1 ? alone : await seconds(batch, threads);
    row(n, count, length, threads, (count * length) / taken, alone / taken);
  }
}
