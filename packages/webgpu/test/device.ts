import { trackBatchOn } from "@eigenflow/core/batch";
import { afterAll } from "vitest";
import { createGpu } from "../dist/index.js";

export const adapter = process.env.EIGENFLOW_ADAPTER;

/** One device for a whole file, which then compiles each kernel once. Without an adapter, the file fails. */
export const extended = await createGpu({ adapter });
export const { device } = extended;
export const single = await createGpu({ device, precision: "single" });
afterAll(extended.close);

/** One flow as a batch of one, whose arrays are those of a single flow's result. */
export const trackOn = (gpu) => (flow, options) => trackBatchOn(gpu, [flow], options);
