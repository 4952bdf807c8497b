/// <reference types="node" />
import { constants } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { GpuError } from "../errors.ts";
import type { Provider } from "./providers.ts";

const RTLD_NODELETE = 0x1000;

/** The process crashes if an object that Dawn's `create` returned is collected, so they are all kept. */
const instances = new Map<string, GPU>();

/** Chromium keeps a Vulkan loader beside its SwiftShader. Once that is in the process, Dawn finds it by its name. */
function loadVulkanBeside(driver: string): void {
  try {
    process.dlopen(
      { exports: {} },
      join(dirname(driver), "libvulkan.so.1"),
      constants.dlopen.RTLD_LAZY | RTLD_NODELETE,
    );
  } catch {
    // Node objects that it is no addon, but it stays. If there is none, Dawn looks for the system's.
  }
}

function prepareLinux({ env }: NodeJS.Process): void {
  if (env.VK_ICD_FILENAMES) loadVulkanBeside(env.VK_ICD_FILENAMES.split(delimiter)[0]);
  // Mesa's EGL asks for a display unless it is told that there is none.
  if (!env.DISPLAY && !env.WAYLAND_DISPLAY) env.EGL_PLATFORM ??= "surfaceless";
}

/** Dawn on the system's own API, and then on OpenGL ES, which is all that some drivers have. */
export async function* providers(): AsyncGenerator<Provider> {
  const dawn = await import("webgpu").catch((cause: Error) => {
    const isAbsent = "code" in cause && cause.code === "ERR_MODULE_NOT_FOUND";
    const fault = isAbsent ? "is not installed: run npm install webgpu" : `did not load: ${cause.message}`;
    throw new GpuError("no-adapter", `there is no WebGPU adapter, since the package webgpu ${fault}`, { cause });
  });
  const instance = (...flags: string[]): GPU => {
    if (!instances.has(flags.join())) instances.set(flags.join(), dawn.create(flags));
    return instances.get(flags.join()) as GPU;
  };
  if (process.platform === "linux" && instances.size === 0) prepareLinux(process);
  yield { gpu: instance() };
  yield { gpu: instance("backend=opengles"), options: { featureLevel: "compatibility" } };
}

/** A wait is left alone for this many milliseconds, and then naps for this long in each turn of the event loop. */
const NAP = { after: 1, length: 0.5 } as const;
let waits = 0;
let isNapping = false;

function nap(cell: Int32Array): void {
  isNapping = waits > 0;
  if (!isNapping) return;
  Atomics.wait(cell, 0, 0, NAP.length);
  setImmediate(nap, cell);
}

/** Waits for the device. Dawn polls it in every turn of the event loop, which without naps takes a whole core. */
export async function awaiting<Value>(answer: Promise<Value>): Promise<Value> {
  const timer = setTimeout(() => isNapping || nap(new Int32Array(new SharedArrayBuffer(4))), NAP.after);
  waits++;
  try {
    return await answer;
  } finally {
    waits--;
    clearTimeout(timer);
  }
}
