// One group of flows on the device: its buffers, and the dispatches that take it through a chunk.
import type { BatchJob, Chunk } from "@eigenflow/core/batch";
import type { Session } from "./device/session.ts";
import { GpuError } from "./errors.ts";
import { addNotes, type Notes } from "./host/notes.ts";
import { rowSizeOf } from "./host/unpack.ts";
import { COUNTERS, type Layout, NOTE_WORDS, PARAMETERS } from "./layout.ts";
import { bytesFor, logRoom } from "./plan.ts";

const COUNTER_BYTES = 4 * COUNTERS.length;
const MOST_DISPATCHES_AT_ONCE = 16;

export interface Group {
  readonly session: Session;
  readonly pipeline: GPUComputePipeline;
  readonly layout: Layout;
  readonly job: BatchJob;
  readonly flows: number;
  readonly tolerance: number;
  /** After this many loop iterations, a flow leaves the rest to the next dispatch. */
  readonly effort: number;
}

/** The buffers of one chunk. */
export interface Upload extends Readonly<Record<"parameters" | "weights" | "input" | "output", GPUBuffer>> {
  readonly steps: number;
}

export class Kernel {
  readonly #group: Group;
  readonly #buffers = new Set<GPUBuffer>();
  readonly #kept: Record<"terms" | "state" | "memory" | "log", GPUBuffer>;

  /** For use within `session.checked`, as `upload` is. */
  constructor(group: Group, terms: Float32Array<ArrayBuffer>) {
    this.#group = group;
    const { state, memory, log } = bytesFor(group.layout, group.job, group.flows, 1);
    this.#kept = {
      terms: this.#filled("storage", terms),
      state: this.#allocate("storage", state),
      memory: this.#allocate("storage", memory),
      log: this.#allocate("storage", log),
    };
  }

  upload({ firstSample, steps }: Chunk, input: Float32Array<ArrayBuffer>, weights: Float32Array<ArrayBuffer>): Upload {
    const { layout, job, flows, tolerance, effort } = this.#group;
    const { znn } = job.settings;
    const given: Record<keyof typeof PARAMETERS, number> = {
      ...{ zero: 0, flows, firstSample, steps, tolerance },
      ...{ n: layout.n, bases: layout.bases, ...layout.state },
      terms: job.terms?.length ?? 0,
      rowSize: rowSizeOf(layout.n, job.keep),
      logRoom: logRoom(flows),
      effort,
      startUp: znn ? Math.max(znn.a.length, znn.backward.length) : 0,
      recovers: Number(znn?.recover ?? false),
    };
    const words = new Uint32Array(4 * Math.ceil(Object.keys(PARAMETERS).length / 4));
    Object.entries(PARAMETERS).forEach(([name, type], k) => {
      (type === "u32" ? words : new Float32Array(words.buffer))[k] = given[name as keyof typeof given];
    });
    return {
      steps,
      parameters: this.#filled("uniform", words),
      weights: this.#filled("storage", weights),
      input: this.#filled("storage", input),
      output: this.#allocate("storage", bytesFor(layout, job, flows, steps).output),
    };
  }

  /** A flow stops when it has had its share of a dispatch, or the log is full. So this goes on until all are through. */
  async compute({ steps, parameters, weights, input, output }: Upload): Promise<{ notes: Notes; singular: number }> {
    const { session, pipeline, layout, flows } = this.#group;
    const { terms, state, memory, log } = this.#kept;
    const buffers = [parameters, weights, input, terms, state, memory, output, log];
    const notes: Notes = new Map();
    // In each dispatch that finds room in the log, every flow gets half a step further at least.
    for (let times = 1, left = 2 * steps + 2; left > 0; times = Math.min(2 * times, MOST_DISPATCHES_AT_ONCE)) {
      const workgroups = Math.ceil(flows / layout.flowsPerWorkgroup);
      const [, counters] = await Promise.all([
        session.checked(() => session.dispatch(pipeline, buffers, workgroups, times)),
        session.read(log, COUNTER_BYTES),
      ]);
      const [noted, finished, singular, cutShort] = new Uint32Array(counters);
      if (cutShort) {
        const remedy = "use a smaller n, another adapter, or the cpu back end";
        throw new GpuError("driver", `the driver ended the kernel's loops early at n = ${layout.n}: ${remedy}`);
      }
      const isDone = finished === flows;
      if (isDone || noted > logRoom(flows)) {
        if (noted > 0) addNotes(notes, await session.read(log, COUNTER_BYTES + 4 * NOTE_WORDS * noted), COUNTER_BYTES);
        session.write(log, new Uint32Array(isDone ? COUNTERS.length : 1));
      } else {
        left -= times;
      }
      if (isDone) return { notes, singular };
    }
    throw new GpuError("driver", "the device did not finish its work: use another adapter, or the cpu back end");
  }

  async download({ parameters, weights, input, output }: Upload): Promise<Float32Array> {
    const bytes = await this.#group.session.read(output, output.size);
    this.#free([parameters, weights, input, output]);
    return new Float32Array(bytes);
  }

  close(): void {
    this.#free([...this.#buffers]);
  }

  #free(buffers: readonly GPUBuffer[]): void {
    for (const buffer of buffers) if (this.#buffers.delete(buffer)) buffer.destroy();
  }

  #allocate(use: "uniform" | "storage", bytes: number): GPUBuffer {
    const buffer = this.#group.session.buffer(use, bytes);
    this.#buffers.add(buffer);
    return buffer;
  }

  #filled(use: "uniform" | "storage", data: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>): GPUBuffer {
    const buffer = this.#allocate(use, data.byteLength);
    this.#group.session.write(buffer, data);
    return buffer;
  }
}
