import type { jobs } from "./worker.ts";

export type JobName = keyof typeof jobs;
export type InputOf<Name extends JobName> = (typeof jobs)[Name] extends (input: infer Input, report: never) => unknown
  ? Input
  : never;
export type OutputOf<Name extends JobName> = Awaited<ReturnType<(typeof jobs)[Name]>>;

export interface Fault {
  readonly message: string;
  /** The setting that caused it. */
  readonly setting?: string;
}

export type Message<Output> =
  | { readonly kind: "progress"; readonly share: number; readonly output?: Output }
  | { readonly kind: "done"; readonly output: Output }
  | { readonly kind: "failed"; readonly fault: Fault };

/** Tells the page how far a job is, from 0 to 1, and perhaps what it has so far. */
export type Report<Output = never> = (share: number, output?: Output) => void;
