import { type ByteSink, memoryScratch, type Scratch } from "../bytes.ts";
import { FileError } from "../errors.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { csvResultWriter } from "./csv-writer.ts";
import { jsonlResultWriter } from "./jsonl-writer.ts";
import type { ResultLayout, ResultWriter } from "./layout.ts";
import { npzResultWriter } from "./npz-writer.ts";
import { spooled } from "./spool.ts";

export type ResultFormat = "npz" | "csv" | "jsonl";

/** By a file name's ending. */
export function resultFormatOf(name: string): ResultFormat {
  const ending = /\.(npz|csv|jsonl|ndjson)$/i.exec(name)?.[1].toLowerCase();
  if (!ending) throw new FileError(`cannot write ${name}: give a name that ends in .npz, .csv or .jsonl`);
  return ending === "ndjson" ? "jsonl" : (ending as ResultFormat);
}

/**
 * Writes a result as its rows come. A batch's rows may come in any order, and a single flow's come in theirs.
 * An .npz of unknown length, and a batch as text, wait in `scratch` until `close`. Default: in memory.
 */
export function resultWriter(
  sink: ByteSink,
  format: ResultFormat,
  layout: ResultLayout,
  scratch: Scratch = memoryScratch,
): ResultWriter {
  const rows = (layout.count ?? 1) * (layout.length ?? 0);
  requireWithin(LIMITS.resultRows, rows, "the number of rows in the result", "split the run into shards");
  const open = (whole: ResultLayout): ResultWriter => {
    if (format === "npz") return npzResultWriter(sink, whole);
    return (format === "csv" ? csvResultWriter : jsonlResultWriter)(sink, whole);
  };
  const mustWait = format === "npz" ? layout.length === undefined : layout.count !== undefined;
  return mustWait ? spooled(layout, scratch(), open) : open(layout);
}
