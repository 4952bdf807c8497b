import { trackBatchOn } from "@eigenflow/core/batch";
import { createGpu } from "../dist/index.js";

export const adapter = process.env.EIGENFLOW_ADAPTER;

/** If there is no such adapter, every file that imports this fails. */
export const extended = await createGpu({ adapter });
export const { device } = extended;
export const single = await createGpu({ device, precision: "single" });

/** One flow as a batch of one, whose arrays are those of a single flow's result. */
export const trackOn = (gpu) => (flow, options) => trackBatchOn(gpu, [flow], options);

/** What an event says, but for the figures that depend on the precision. */
export const gist = ({ kind, flow, sample, labels }) => ({ kind, flow, sample, labels });
