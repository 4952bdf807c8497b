// Many flows at once, on worker threads. Each call has a pool of its own, which ends with it.
import { createBatchTrackerOn, streamBatchOn, trackBatchOn } from "@eigenflow/core/batch";
import type { BatchBlock, BatchOptions, BatchResult, BatchSource } from "@eigenflow/core/batch";
import type { BatchTracker, BatchTrackerOptions } from "@eigenflow/core/batch";
import { createPool, type PoolOptions } from "./pool.ts";

export { createPool, type Pool, type PoolOptions } from "./pool.ts";
export type { BatchBlock, BatchOptions, BatchResult, BatchTracker, BatchTrackerOptions };

/** Tracks a batch, and holds what `keep` asks for. */
export async function trackBatch(source: BatchSource, options: BatchOptions & PoolOptions = {}): Promise<BatchResult> {
  const { threads, ...rest } = options;
  const pool = createPool({ threads });
  return trackBatchOn(pool, source, rest).finally(pool.close);
}

/** Tracks a batch in bounded memory. The options are checked at once, and the samples as blocks are taken. */
export function streamBatch(source: BatchSource, options: BatchOptions & PoolOptions = {}): AsyncIterable<BatchBlock> {
  const { threads, ...rest } = options;
  const pool = createPool({ threads });
  const blocks = streamBatchOn(pool, source, rest);
  return (async function* () {
    try {
      yield* blocks;
    } finally {
      pool.close();
    }
  })();
}

/** A tracker for many live streams. */
export async function createBatchTracker(options: BatchTrackerOptions & PoolOptions): Promise<BatchTracker> {
  const { threads, ...rest } = options ?? {};
  const pool = createPool({ threads });
  try {
    const tracker = await createBatchTrackerOn(pool, rest);
    return {
      backend: tracker.backend,
      push: (samples, t, nextT) => tracker.push(samples, t, nextT),
      pendingEvents: () => tracker.pendingEvents(),
      close() {
        tracker.close();
        pool.close();
      },
    };
  } catch (error) {
    pool.close();
    throw error;
  }
}
