import { type ByteSource, type Scratch, textAt } from "../bytes.ts";
import { requireOptions } from "../options.ts";
import { readNpzResult } from "./npz-reader.ts";
import { type StoredResult, storedResult, VECTOR_FIELDS } from "./stored.ts";
import { readCsvResult, readJsonlResult } from "./text-reader.ts";

export interface ResultOptions {
  /** Whether to load the vectors, if the file has them. Default: true. */
  readonly vectors?: boolean;
  /** Where large compressed arrays are unpacked. Default: in memory. */
  readonly scratch?: Scratch;
}

/** Loads an .npz, CSV or JSON Lines file that this release or an earlier one wrote. */
export function readResult(source: ByteSource, options: ResultOptions = {}): StoredResult {
  requireOptions("result", options);
  const { vectors = true, scratch } = options;
  const fields = ["values", "predicted_values", "conditions", ...(vectors ? VECTOR_FIELDS : [])];
  const start = textAt(source, 0, Math.min(source.size, 4));
  const read = start.startsWith("PK") ? readNpzResult : start.includes("{") ? readJsonlResult : readCsvResult;
  return storedResult(source.name, read(source, fields, scratch));
}
