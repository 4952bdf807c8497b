// A batch runner takes whole chunks of many flows, and makes the tracker's routine decisions where the data is.
import type { FlowEvent } from "../events.ts";
import type { Sum } from "../sample.ts";
import type { Settings } from "../tracker/settings.ts";

/** The next `steps` samples of every flow: flows by steps by n² entries, or by one coefficient for each term. */
export type Chunk = { readonly steps: number; readonly times?: Float64Array } & (
  { readonly samples: Float64Array } | { readonly terms: Sum["terms"]; readonly coefficients: Float64Array }
);

/** Flows by steps by the eigendata. A row's prediction is for the sample after it. */
export interface ChunkResult {
  readonly values: Float64Array;
  readonly nextValues: Float64Array;
  readonly vectors?: Float64Array;
  readonly nextVectors?: Float64Array;
  readonly events: readonly FlowEvent[];
}

export interface BatchRunner {
  run(chunk: Chunk): Promise<ChunkResult>;
  /** Frees the runner, and gives the events that were waiting for a later sample. */
  close(): Promise<readonly FlowEvent[]>;
}

export interface BatchBackend {
  readonly name: string;
  open(flows: number, settings: Settings, keep: "all" | "values"): Promise<BatchRunner>;
}
