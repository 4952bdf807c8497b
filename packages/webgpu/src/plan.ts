// What the device can take: which jobs, how many flows at once, and how much of them in one dispatch.
import { OptionError, UnsupportedError } from "@eigenflow/core";
import { SAMPLES_KEPT } from "@eigenflow/core/backend";
import type { BatchJob, Budget } from "@eigenflow/core/batch";
import type { AdapterInfo } from "./device/adapters.ts";
import { GpuError } from "./errors.ts";
import { rowSizeOf } from "./host/unpack.ts";
import { COUNTERS, type Layout, NOTE_WORDS, notesAtOnce, TAIL } from "./layout.ts";
import { type Precision, PRECISIONS } from "./precision.ts";
import { memoryBytes } from "./shader/memory.ts";

export interface Limits {
  /** The bytes in one buffer. */
  readonly maxStorageBufferBindingSize: number;
  readonly maxComputeWorkgroupsPerDimension: number;
}

const LARGEST_N = 128;
/** Enough invocations to fill a large GPU. More would only make dispatches longer. */
const INVOCATIONS = 2 ** 16;
/** A chunk is short enough that the host's work on one overlaps the device's on the next. */
const CHUNK = { bytes: 2 ** 24, steps: 256 } as const;
/** Loop iterations in a dispatch: of all invocations, of one, and of one on llvmpipe, which ends all loops at 65,535. */
const EFFORT = { ofAll: 2 ** 28, ofOne: 2 ** 17, onLlvmpipe: 2 ** 13 } as const;
/** The log is emptied once it holds this many notes for each flow. */
const NOTES_PER_FLOW = 4;
const LEAST_NOTES = 256;

function refuse(what: string, remedy = "use the cpu back end"): never {
  throw new UnsupportedError(`the webgpu back end cannot take ${what}: ${remedy}`);
}

export function requireSupported({ settings, options }: BatchJob, precision: Precision): void {
  const { shape, znn, missing, jumpThreshold } = settings;
  if (shape.kind === "general") refuse("general flows, only symmetric and Hermitian ones");
  if (shape.mass) refuse("a mass");
  if (shape.m !== shape.n) refuse("a selection of eigenpairs (lowest or highest)");
  if (shape.n > LARGEST_N) refuse(`n = ${shape.n}, only up to ${LARGEST_N}`);
  if (znn && shape.complex) refuse("the method znn on Hermitian flows", "use deadbeat, or the cpu back end");
  if (znn && znn.system.name !== "per-pair")
    refuse(`the system ${znn.system.name}`, "use per-pair, or the cpu back end");
  if (znn && znn.a.length > SAMPLES_KEPT) refuse(`a stencil with more than ${SAMPLES_KEPT} past points`);
  if (missing === "coast") refuse("missing samples (missing: coast)");
  if (jumpThreshold !== undefined) refuse("a jumpThreshold", "leave it out, or use the cpu back end");
  const least = PRECISIONS[precision].tolerance;
  if (Number(options.tolerance) < least) {
    const remedy = precision === "single" ? "raise it, or use extended precision" : "raise it, or use the cpu back end";
    throw new OptionError(
      "tolerance",
      `tolerance ${options.tolerance} is below the ${least} of ${precision} precision: ${remedy}`,
    );
  }
}

export const logRoom = (flows: number): number => Math.max(LEAST_NOTES, NOTES_PER_FLOW * flows);

/** A browser may hide llvmpipe's name. */
export function effortFor({ lanes }: Layout, flows: number, { software, name }: AdapterInfo): number {
  const ofOne = software && !/swiftshader/i.test(name) ? EFFORT.onLlvmpipe : EFFORT.ofOne;
  return Math.min(ofOne, Math.ceil(EFFORT.ofAll / (flows * lanes)));
}

/** The bytes of each buffer whose size depends on the flows. */
export function bytesFor(
  layout: Layout,
  { terms, keep }: BatchJob,
  flows: number,
  steps: number,
): Record<"state" | "memory" | "log" | "input" | "output" | "terms", number> {
  const { n, packed } = layout;
  const entry = 4 * layout.floats;
  return {
    state: flows * layout.state.stateSize * entry,
    memory: flows * memoryBytes(layout.capacity),
    log: 4 * (COUNTERS.length + NOTE_WORDS * (logRoom(flows) + flows * notesAtOnce(n))),
    input: flows * steps * (1 + (terms?.length ?? packed)) * entry,
    output: flows * (steps * rowSizeOf(n, keep) + TAIL.size) * entry,
    terms: (terms?.length ?? 0) * packed * entry,
  };
}

/** The largest whole number up to `most` that fits, or 0. */
function mostThatFit(most: number, fits: (count: number) => boolean): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function budgetFor(layout: Layout, job: BatchJob, count: number, limits: Limits): Budget {
  const room = limits.maxStorageBufferBindingSize;
  const largest = (flows: number, steps: number): number =>
    Math.max(...Object.values(bytesFor(layout, job, flows, steps)));
  const dispatchable = limits.maxComputeWorkgroupsPerDimension * layout.flowsPerWorkgroup;
  const flows = mostThatFit(
    Math.min(count, dispatchable, INVOCATIONS / layout.lanes),
    (some) => largest(some, 1) <= room,
  );
  if (flows === 0) {
    const fault = `one flow of size ${layout.n} needs a buffer of ${largest(1, 1)} bytes, and the limit is ${room}`;
    throw new GpuError("memory", `${fault}: raise the limit, or use the cpu back end`);
  }
  const steps = mostThatFit(CHUNK.steps, (some) => {
    const { input, output } = bytesFor(layout, job, flows, some);
    return Math.max(input, output) <= Math.min(room, CHUNK.bytes);
  });
  return { flows, flowSteps: flows * Math.max(1, steps), groups: 1 };
}
