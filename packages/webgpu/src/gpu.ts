import { EigenflowError, OptionError } from "@eigenflow/core";
import type { BatchBackend, BatchJob } from "@eigenflow/core/batch";
import { requireKnownOptions } from "@eigenflow/core/internal";
import { type AdapterInfo, describeAdapter, requestDevice } from "./device/adapters.ts";
import { testTwoFloats } from "./device/self-test.ts";
import { Session, type Traffic } from "./device/session.ts";
import { type Layout, layoutFor } from "./layout.ts";
import { budgetFor, effortFor, type Limits, requireSupported } from "./plan.ts";
import { type Precision, PRECISIONS } from "./precision.ts";
import { Runner } from "./runner.ts";
import { shaderSource } from "./shader/source.ts";

export interface GpuOptions {
  /** Default: `extended`. */
  readonly precision?: Precision;
  /** A device of your own. It stays yours, and keeps the compiled kernels for later calls. */
  readonly device?: GPUDevice;
  /** A part of the name of the adapter to use. Default: the fastest. */
  readonly adapter?: string;
  /** Limits below the device's own, to leave room for other work. */
  readonly limits?: Partial<Limits>;
}

/** A device as a back end for the batch driver of `@eigenflow/core/batch`. */
export interface Gpu extends BatchBackend {
  readonly precision: Precision;
  readonly adapter: AdapterInfo;
  readonly device: GPUDevice;
  readonly traffic: Traffic;
  /** Destroys the device, unless it is the caller's. */
  readonly close: () => void;
}

const LIMITS = ["maxStorageBufferBindingSize", "maxComputeWorkgroupsPerDimension"] as const;

function requireOptions({ precision = "extended", device, adapter, limits = {} }: GpuOptions): void {
  const refuse = (option: string, wanted: string): never => {
    throw new OptionError(option, `${option} must be ${wanted}`);
  };
  if (!Object.hasOwn(PRECISIONS, precision))
    refuse("precision", `single or extended, not ${JSON.stringify(precision)}`);
  if (device !== undefined && typeof device?.createBuffer !== "function") refuse("device", "a GPUDevice");
  if (adapter !== undefined && typeof adapter !== "string") refuse("adapter", "a part of an adapter's name");
  if (adapter !== undefined && device) refuse("adapter", "left out when a device is given");
  for (const [name, limit] of Object.entries(limits ?? {})) {
    if (!LIMITS.some((known) => known === name)) refuse("limits", `among ${LIMITS.join(" and ")}, not ${name}`);
    if (!(Number.isInteger(limit) && limit >= 1)) refuse("limits", `whole numbers, 1 or more, not ${limit}`);
  }
}

function limitsOf({ limits }: GPUDevice, lowered?: Partial<Limits>): Limits {
  const [bytes, workgroups] = LIMITS.map((name) => Math.min(limits[name], lowered?.[name] ?? Infinity));
  return {
    maxStorageBufferBindingSize: Math.min(bytes, limits.maxBufferSize),
    maxComputeWorkgroupsPerDimension: workgroups,
  };
}

/** Opens a device. For `extended` precision, it first proves that the driver keeps two-float arithmetic intact. */
export async function createGpu(options: GpuOptions = {}): Promise<Gpu> {
  requireKnownOptions(options, ["precision", "device", "adapter", "limits"]);
  requireOptions(options);
  const { precision = "extended" } = options;
  const device = options.device ?? (await requestDevice(options.adapter));
  const session = new Session(device);
  const limits = limitsOf(device, options.limits);
  const adapter = describeAdapter(device.adapterInfo);
  let isClosed = false;
  const close = (): void => {
    if (!isClosed && !options.device) device.destroy();
    isClosed = true;
  };
  const layoutOf = (job: BatchJob): Layout => {
    if (isClosed) throw new EigenflowError("this GPU back end is closed: create another");
    requireSupported(job, precision);
    return layoutFor(job.settings, precision);
  };
  try {
    if (precision === "extended") await testTwoFloats(session);
  } catch (error) {
    close();
    throw error;
  }
  return {
    name: "webgpu",
    precision,
    adapter,
    device,
    traffic: session.traffic,
    close,
    budget: (job, count) => budgetFor(layoutOf(job), job, count, limits),
    async open(job, flows) {
      const layout = layoutOf(job);
      const pipeline = await session.pipeline(JSON.stringify(layout.variant), () => shaderSource(layout.variant));
      const tolerance = job.options.tolerance ?? PRECISIONS[precision].tolerance;
      return Runner.open({
        session,
        pipeline,
        layout,
        job,
        flows,
        tolerance,
        effort: effortFor(layout, flows, adapter),
      });
    },
  };
}
