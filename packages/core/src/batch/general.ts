// One kind serves a whole batch, so one general flow makes all of them general.
import type { Batch } from "../flow.ts";
import { detectKind } from "../kind.ts";
import { pauser } from "./pause.ts";
import { faultOfFlow } from "./feeder.ts";
import type { BatchBlock, BatchOptions } from "./types.ts";

function isGeneral(batch: Batch, index: number, options: BatchOptions): boolean {
  try {
    return detectKind(batch.flow(index), options) === "general";
  } catch (error) {
    // The flow will fail at that sample, whatever the kind.
    faultOfFlow(error);
    return false;
  }
}

export async function hasGeneralFlow(batch: Batch, options: BatchOptions): Promise<boolean> {
  const pause = pauser();
  for (let index = 0; index < batch.count; index++) {
    options.signal?.throwIfAborted();
    if (isGeneral(batch, index, options)) return true;
    await pause();
  }
  return false;
}

export class GeneralFlowFound extends Error {}

/** Most batches are symmetric, and need not be read twice. A general flow shows itself by failing. */
export async function* untilGeneral(
  blocks: AsyncIterable<BatchBlock>,
  batch: Batch,
  options: BatchOptions,
): AsyncGenerator<BatchBlock> {
  for await (const block of blocks) {
    const failed = block.kind === "general" ? [] : block.events.filter(({ kind }) => kind === "failed");
    if (failed.some(({ flow }) => isGeneral(batch, flow, options))) throw new GeneralFlowFound();
    yield block;
  }
}
