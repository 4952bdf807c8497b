import { OptionError, SampleError } from "@eigenflow/core";
import type { Fault } from "./protocol.ts";

/** An error in the page's terms, with the setting that it belongs beside. */
export function faultOf(error: unknown): Fault {
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof OptionError) return { message, setting: error.option };
  if (!(error instanceof SampleError)) return { message };
  // The page has no such option: it bridges the gaps of every file, and those of no formula.
  return { message: message.replace(/, or set missing to coast.*/, ""), setting: "matrix" };
}
