/// <reference types="@webgpu/types" preserve="true" />
import { GpuError } from "../errors.ts";

/** A way to ask for adapters. */
export interface Provider {
  readonly gpu: GPU;
  readonly options?: GPURequestAdapterOptions;
}

/** The page's own WebGPU. In Node, `providers-node.ts` takes the place of this file. */
export async function* providers(): AsyncGenerator<Provider> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu) {
    const remedy = "use a browser that has it, on https or localhost, or use the cpu back end";
    throw new GpuError("no-adapter", `there is no WebGPU adapter, since this page has no WebGPU: ${remedy}`);
  }
  yield { gpu };
  yield { gpu, options: { featureLevel: "compatibility" } };
}

/** Waits for the device. A browser does that at no cost. */
export const awaiting = <Value>(answer: Promise<Value>): Promise<Value> => answer;
