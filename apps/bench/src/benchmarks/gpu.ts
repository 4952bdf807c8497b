// Sweeps on WebGPU beside the CPU back end. Compiling is timed apart. Flags: --adapter NAME, and --seconds S, the
// longest that a run is expected to take: a size that would take longer is left out, so a real GPU gets larger batches.
import { parseArgs } from "node:util";
import { type Batch, residual, toDense } from "@eigenflow/core";
import { type BatchBackend, type BatchOptions, type BatchResult, trackBatchOn } from "@eigenflow/core/batch";
import { createPool } from "@eigenflow/cpu/batch";
import { createGpu, GpuError } from "@eigenflow/webgpu";
import { sweep } from "../sweep.ts";
import { table } from "../table.ts";

const STEPS = 200;
const COUNTS = [4, 64, 1024, 4096, 65_536];
const SIZES = { deadbeat: [3, 7, 32], znn: [3, 7] } as const;

const { values: flags } = parseArgs({
  options: { adapter: { type: "string" }, seconds: { type: "string", default: "15" } },
  strict: false,
});

async function seconds(backend: BatchBackend, batch: Batch, options: BatchOptions): Promise<number> {
  const before = performance.now();
  await trackBatchOn(backend, batch, { ...options, keep: "summary" });
  return (performance.now() - before) / 1000;
}

/** Of the last prediction for one flow. */
async function predictedResidual(backend: BatchBackend, n: number, options: BatchOptions): Promise<number> {
  const batch = sweep(n, 1, STEPS);
  const result = (await trackBatchOn(backend, batch, options)) as Required<BatchResult>;
  const last = toDense([...batch.flow(0).samples()][STEPS - 1], batch);
  return residual(last, {
    values: result.predictedValues.subarray(-n),
    vectors: result.predictedVectors.subarray(-n * n),
  });
}

const extended = await createGpu({ adapter: flags.adapter as string | undefined }).catch((error: unknown) => {
  if (!(error instanceof GpuError)) throw error;
  console.error(`The GPU benchmark cannot run: ${error.message}`);
  process.exit(1);
});
const single = await createGpu({ device: extended.device, precision: "single" });
const cpu = createPool();
const { name, software } = extended.adapter;
const row = table(
  `${STEPS} steps of each flow on ${name}, ${software ? "a SOFTWARE adapter" : "hardware"}, and on all cores`,
  ...["method  ", "precision", "n", "flows", "flow-steps a second", "on cpu   ", "gpu / cpu", "predicted"],
  ...["dispatches a step", "bytes up a flow-step", "bytes down", "compiling, s"],
);
for (const method of ["deadbeat", "znn"] as const) {
  for (const gpu of [single, extended]) {
    for (const n of SIZES[method]) {
      const compiling = await seconds(gpu, sweep(n, 1, 2), { method });
      const predicted = await predictedResidual(gpu, n, { method });
      let secondsAFlow = 0;
      for (const [place, count] of COUNTS.entries()) {
        // A few flows leave most of any device idle, so their time says little.
        if (secondsAFlow * count > Number(flags.seconds) * (place === 1 ? 4 : 1)) break;
        const [batch, before] = [sweep(n, count, STEPS), { ...gpu.traffic }];
        const onGpu = await seconds(gpu, batch, { method });
        const onCpu = Math.min(await seconds(cpu, batch, { method }), await seconds(cpu, batch, { method }));
        const { dispatches, bytesUploaded, bytesDownloaded } = gpu.traffic;
        const flowSteps = count * STEPS;
        row(
          ...[method, gpu.precision, n, count, flowSteps / onGpu, flowSteps / onCpu, onCpu / onGpu, predicted],
          (dispatches - before.dispatches) / STEPS,
          (bytesUploaded - before.bytesUploaded) / flowSteps,
          (bytesDownloaded - before.bytesDownloaded) / flowSteps,
          place === 0 ? compiling : undefined,
        );
        secondsAFlow = onGpu / count;
      }
    }
  }
}
cpu.close();
extended.close();
