// Batches on one thread and on more. Starting the workers is part of the time.
import { availableParallelism } from "node:os";
import type { Batch } from "@eigenflow/core";
import { trackBatch } from "@eigenflow/cpu/batch";
import { sweep } from "../sweep.ts";
import { table } from "../table.ts";

const ROUNDS = process.argv.includes("--quick") ? 1 : 3;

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
