import { providers } from "#providers";
import { GpuError } from "../errors.ts";

export interface AdapterInfo {
  /** What the option `adapter` is matched against. */
  readonly name: string;
  readonly vendor: string;
  readonly description: string;
  /** Whether it computes on the CPU. Such an adapter is slower than the cpu back end. */
  readonly software: boolean;
}

const REQUESTS: readonly GPURequestAdapterOptions[] = [
  { powerPreference: "high-performance" },
  { powerPreference: "low-power" },
  { forceFallbackAdapter: true },
];

/** Not every software adapter says that it is one. */
const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|basic.render|\bwarp\b/i;

export function describeAdapter(info: GPUAdapterInfo): AdapterInfo {
  const { vendor, architecture, device, description } = info;
  const name = device.replace(/-$/, "") || [vendor, architecture].filter(Boolean).join(" ") || "unnamed";
  const software = info.isFallbackAdapter || SOFTWARE.test(`${name} ${architecture} ${description}`);
  return { name, vendor, description, software };
}

/** WebGPU has no list of adapters, so this asks for each sort in turn. */
async function* adapters(): AsyncGenerator<{ adapter: GPUAdapter; info: AdapterInfo }> {
  const seen = new Set<string>();
  for await (const { gpu, options } of providers()) {
    for (const request of REQUESTS) {
      const adapter = await gpu.requestAdapter({ ...options, ...request });
      if (!adapter) {
        if (request === REQUESTS[0]) break;
        continue;
      }
      const info = describeAdapter(adapter.info);
      if (!seen.has(info.name)) yield { adapter, info };
      seen.add(info.name);
    }
  }
}

/** The adapters that can be had, the default first. */
export async function listAdapters(): Promise<AdapterInfo[]> {
  const all: AdapterInfo[] = [];
  for await (const { info } of adapters()) all.push(info);
  return all;
}

/** A device on the first adapter whose name holds `wanted`, in any letter case. */
export async function requestDevice(wanted = ""): Promise<GPUDevice> {
  const others: string[] = [];
  for await (const { adapter, info } of adapters()) {
    if (info.name.toLowerCase().includes(wanted.toLowerCase())) {
      return adapter.requestDevice().catch((cause: Error) => {
        throw new GpuError("no-adapter", `the adapter ${info.name} gave no device: ${cause.message}`, { cause });
      });
    }
    others.push(info.name);
  }
  const message =
    others.length > 0
      ? `no WebGPU adapter has ${JSON.stringify(wanted)} in its name: choose from ${others.join(", ")}`
      : "there is no WebGPU adapter: install a Vulkan, Metal or Direct3D 12 driver, or use the cpu back end";
  throw new GpuError("no-adapter", message);
}
