// What a pool and its workers say to each other.
import { EigenflowError, OptionError, UnsupportedError } from "@eigenflow/core";
import type { BatchEvent, BatchJob, Chunk, ChunkResult } from "@eigenflow/core/batch";

export type Request = { readonly group: number } & (
  | { readonly kind: "open"; readonly job: Omit<BatchJob, "settings">; readonly flows: number }
  | { readonly kind: "run"; readonly chunk: Chunk }
  | { readonly kind: "pendingEvents" | "close" }
);

/** An error loses its class on the way between threads. */
export interface Failure {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly option?: string;
  readonly isIntended: boolean;
}

/** Every request gets one reply, in order. */
export type Reply = { readonly answer?: ChunkResult | readonly BatchEvent[] } | { readonly failure: Failure };

export interface Thread {
  send(request: Request, transfer: ArrayBuffer[]): void;
  /** Whether the thread keeps its process alive. */
  hold(isBusy: boolean): void;
  stop(): void;
}

export function toFailure(thrown: unknown): Failure {
  const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
  const option = thrown instanceof OptionError ? thrown.option : undefined;
  return { name, message, stack, option, isIntended: thrown instanceof EigenflowError };
}

export function fromFailure({ name, message, stack, option, isIntended }: Failure): Error {
  if (option !== undefined) return new OptionError(option, message);
  if (name === "UnsupportedError") return new UnsupportedError(message);
  return isIntended ? new EigenflowError(message) : Object.assign(new Error(message), { name, stack });
}
