// A flow for each point of a grid over the parameters a and b.
import { type Batch, OptionError } from "@eigenflow/core";
import { type BatchBackend, type BatchResult, trackBatchOn } from "@eigenflow/core/batch";
import { createPool } from "@eigenflow/cpu/batch";
import type { Sweep } from "@eigenflow/io";
import { type AdapterInfo, createGpu, GpuError, listAdapters, type Precision } from "@eigenflow/webgpu";
import type { Settings, SweepRequest } from "../settings.ts";
import type { Report } from "./protocol.ts";
import { matrixFrom, numberIn, readFormulas, valueIn } from "./typed.ts";

const GRID = { least: 2, most: 512 };

export interface Engine {
  readonly backend: BatchBackend & { close(): void };
  /** As the page names it. */
  readonly title: string;
}

/** Flow number `grid * i + j` has the i-th value of a and the j-th of b. */
export interface GapMap {
  /** What was swept. */
  readonly request: SweepRequest;
  readonly grid: number;
  readonly a: Float64Array;
  readonly b: Float64Array;
  /** NaN for a flow that failed. */
  readonly gaps: Float64Array;
  readonly times: Float64Array;
  readonly failures: readonly string[];
  readonly samples: number;
  readonly engine: string;
  readonly seconds: number;
}

export function sweepOf(request: SweepRequest): Sweep {
  const count = numberIn(request, "grid");
  if (!(Number.isInteger(count) && count >= GRID.least && count <= GRID.most)) {
    throw new OptionError("grid", `give a whole number from ${GRID.least} to ${GRID.most}`);
  }
  const [a, b, span] = (["a", "b", "sweep"] as const).map((name) => {
    const [from, to] = [valueIn(request, `${name}From`), valueIn(request, `${name}To`)];
    if (to > from) return { from, to };
    throw new OptionError(`${name}To`, `give a number above ${from}`);
  });
  const matrix = matrixFrom(request.sweep, "sweep");
  if (matrix.length < 2) throw new OptionError("sweep", "a gap needs two eigenvalues: give at least 2 rows");
  const content = {
    matrix,
    parameters: { a: { ...a, count }, b: { ...b, count } },
    ...span,
    tau: valueIn(request, "sweepTau"),
  };
  return readFormulas(content, { matrix: "sweep", tau: "sweepTau", "the number of samples": "sweepTau" }) as Sweep;
}

export function cpuEngine(threads = navigator.hardwareConcurrency): Engine {
  return { backend: createPool({ threads }), title: `CPU, ${threads} thread${threads === 1 ? "" : "s"}` };
}

export async function gpuEngine(precision: Precision): Promise<Engine> {
  return { backend: await createGpu({ precision }), title: `WebGPU, ${precision} precision` };
}

export async function summarise(
  { backend }: Engine,
  batch: Batch,
  onShare: (share: number) => void,
): Promise<[BatchResult, seconds: number]> {
  const started = performance.now();
  const result = await trackBatchOn(backend, batch, {
    keep: "summary",
    onProgress: (done, total) => onShare(done / total),
  });
  return [result, (performance.now() - started) / 1000];
}

/** The adapter that WebGPU would use, or null if there is none. */
export async function adapter(): Promise<AdapterInfo | null> {
  try {
    return (await listAdapters())[0] ?? null;
  } catch (error) {
    if (error instanceof GpuError && error.fault === "no-adapter") return null;
    throw error;
  }
}

export async function sweep(
  request: SweepRequest & Pick<Settings, "backend" | "precision">,
  report: Report,
): Promise<GapMap> {
  const batch = sweepOf(request);
  const engine = request.backend === "cpu" ? cpuEngine() : await gpuEngine(request.precision as Precision);
  const [{ summaries = [], events, length }, seconds] = await summarise(engine, batch, report).finally(
    engine.backend.close,
  );
  const { a, b } = batch.parameters;
  return {
    request,
    grid: Number(request.grid),
    a,
    b,
    gaps: Float64Array.from(summaries, ({ leastGap, eventCounts }) => (eventCounts.failed ? NaN : leastGap)),
    times: Float64Array.from(summaries, ({ leastGapTime }) => leastGapTime),
    failures: events.flatMap(({ reason }) => reason ?? []),
    samples: length,
    engine: engine.title,
    seconds,
  };
}
