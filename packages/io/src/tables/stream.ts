// A table that arrives line by line, as from a pipe or a socket.
import { runningCovariance } from "@eigenflow/flows";
import { requireOptions, type TableOptions } from "../options.ts";
import { LineSplitter } from "../text/lines.ts";
import { lineFault } from "./dialect.ts";
import { TableParser } from "./parser.ts";
import { entriesOf, type TableRow } from "./rows.ts";
import { jobFor, requireChannels } from "./table.ts";

export interface StreamOptions extends TableOptions {
  /** With a step of its own, the stream's times are left out. */
  readonly tau?: number;
  readonly times?: ArrayLike<number>;
  /** Whether samples are complex even if the first row is real. */
  readonly complex?: boolean;
}

export interface StreamSample {
  readonly n: number;
  readonly complex: boolean;
  /** The next sample overwrites it. */
  readonly sample: Float64Array;
  /** If the table has times. */
  readonly t: number | undefined;
  /** Counted from 1. */
  readonly line: number;
}

/** Both give the samples whose lines are complete. Take all of them before the next call. */
export interface StreamReader {
  push(bytes: Uint8Array): Iterable<StreamSample>;
  end(): Iterable<StreamSample>;
}

function converter(
  name: string,
  first: TableRow,
  { covariance, complex: asked }: StreamOptions,
): (row: TableRow) => StreamSample {
  const width = first.real.length;
  const complex = first.imaginary !== undefined || (asked ?? false);
  if (covariance !== undefined) requireChannels(name, width, complex);
  const after = covariance === undefined ? undefined : runningCovariance(width, covariance);
  const entries = new Float64Array(complex ? 2 * width : width);
  return (row) => {
    const { t, line } = row;
    if (!complex && row.imaginary?.some((part) => part !== 0)) {
      throw lineFault(
        name,
        line,
        "it is complex, and the stream began as real: write an entry of the first row as 1+0i",
      );
    }
    entriesOf(row, complex, entries);
    return { n: after ? width : Math.sqrt(width), complex, sample: after ? after(entries) : entries, t, line };
  };
}

/** The first row settles the table's form, and each row is given as soon as its line ends. */
export function streamReader(name: string, options: StreamOptions = {}): StreamReader {
  requireOptions("stream", options);
  const splitter = new LineSplitter(name, options.encoding);
  const parser = new TableParser(name, jobFor(options), 0);
  let convert: ReturnType<typeof converter> | undefined;
  function* samples(rows: Iterable<TableRow>): Generator<StreamSample> {
    for (const row of rows) yield (convert ??= converter(name, row, options))(row);
  }
  return {
    *push(bytes) {
      for (const line of splitter.push(bytes)) yield* samples(parser.push(line));
    },
    *end() {
      for (const line of splitter.end()) yield* samples(parser.push(line));
      yield* samples(parser.end());
    },
  };
}
