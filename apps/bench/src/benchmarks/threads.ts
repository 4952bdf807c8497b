// Batches on one thread and on more, in alternating rounds on pools that stay open. The first round starts the workers.
import { availableParallelism } from "node:os";
import { trackBatchOn } from "@eigenflow/core/batch";
import { createPool } from "@eigenflow/cpu/batch";
import { sweep } from "../sweep.ts";
import { table } from "../table.ts";

const ROUNDS = 5;
const THREADS = [...new Set([1, 2, availableParallelism()])];

const COLUMNS = ["n", "flows", "samples", "threads", "first round, s", "best, s", "flow-steps a second", "speed-up"];
const row = table("A sweep, kept as summaries", ...COLUMNS);
for (const [n, count, length] of [
  [2, 20_000, 8],
  [7, 512, 4000],
  [32, 64, 2000],
]) {
  const runs = THREADS.map((threads) => ({ threads, pool: createPool({ threads }), seconds: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { pool, seconds } of runs) {
      const before = performance.now();
      await trackBatchOn(pool, sweep(n, count, length), { keep: "summary" });
      seconds.push((performance.now() - before) / 1000);
    }
  }
  for (const { threads, pool, seconds } of runs) {
    const best = Math.min(...seconds);
    row(n, count, length, threads, seconds[0], best, (count * length) / best, Math.min(...runs[0].seconds) / best);
    pool.close();
  }
}
