// A whole table. One pass checks it and counts its rows. A small one is kept, and a large one is read again.
import type { Flow } from "@eigenflow/core";
import { covarianceFlow, type Signals } from "@eigenflow/flows";
import { requireSquare } from "../arrays/sparse.ts";
import type { StoredMatrix } from "../arrays/stored.ts";
import type { ByteSource } from "../bytes.ts";
import { FileError } from "../errors.ts";
import { requireDenseSize } from "../limits.ts";
import { NumberList } from "../number-list.ts";
import type { ReadOptions } from "../options.ts";
import { linesOf } from "../text/lines.ts";
import { TableParser } from "./parser.ts";
import { entriesOf, type TableJob, type TableRow } from "./rows.ts";

const LOOKAHEAD = 1 << 15;
const KEPT_NUMBERS = 1 << 22;

export interface Table {
  readonly name: string;
  readonly length: number;
  /** How many entries a row has, beside its time. */
  readonly width: number;
  readonly complex: boolean;
  readonly times: Float64Array | undefined;
  rows(): Iterable<Float64Array>;
}

function* parsed(source: ByteSource, job: TableJob): Generator<TableRow> {
  const parser = new TableParser(source.name, job, LOOKAHEAD);
  for (const line of linesOf(source, job.encoding)) yield* parser.push(line);
  yield* parser.end();
}

export function readTable(source: ByteSource, job: TableJob): Table {
  const times = new NumberList();
  let kept: NumberList | undefined = new NumberList();
  let [length, width, complex] = [0, 0, false];
  for (const { t, real, imaginary } of parsed(source, job)) {
    length++;
    width = real.length;
    complex ||= imaginary !== undefined;
    if (t !== undefined) times.append([t]);
    if (complex || length * width > KEPT_NUMBERS) kept = undefined;
    kept?.append(real);
  }
  function* rows(): Generator<Float64Array> {
    const entries = new Float64Array(complex ? 2 * width : width);
    if (!kept) for (const row of parsed(source, job)) yield entriesOf(row, complex, entries);
    for (let k = 0, all = kept?.array; all && k < length; k++) {
      for (let e = 0; e < width; e++) entries[e] = all[k * width + e];
      yield entries;
    }
  }
  return { name: source.name, length, width, complex, times: times.length > 0 ? times.array : undefined, rows };
}

export function jobFor(options: ReadOptions): TableJob {
  const ignoresTimes = options.tau !== undefined || options.times !== undefined;
  return { ...options, ignoresTimes, form: options.covariance === undefined ? "matrix" : "channels" };
}

export function requireChannels(name: string, n: number, complex: boolean): void {
  if (complex)
    throw new FileError(`${name} is complex: give the real and the imaginary part of a signal as two channels`);
  if (n === 0) throw new FileError(`${name} has no column beside the time: a covariance needs signals`);
  requireDenseSize(name, n);
}

export function signalsFlow(name: string, signals: Signals & { complex: boolean }, window: number): Flow {
  requireChannels(name, signals.n, signals.complex);
  return covarianceFlow(signals, window);
}

export function tableFlow(source: ByteSource, options: ReadOptions): Flow {
  const { name, length, width, complex, times, rows } = readTable(source, jobFor(options));
  if (options.covariance !== undefined)
    return signalsFlow(name, { n: width, length, complex, times, rows }, options.covariance);
  return { n: Math.sqrt(width), length, complex, times, samples: rows };
}

/** n rows of n entries. */
export function tableMatrix({ name, length: n, width, complex, rows }: Table): StoredMatrix {
  requireSquare(name, n, width);
  requireDenseSize(name, n);
  const entries = new NumberList();
  for (const row of rows()) entries.append(row);
  return { n, complex, entries: entries.array.slice() };
}

/** The table's time column, its only column, or its only row. */
export function tableTimes(source: ByteSource, options: ReadOptions): Float64Array {
  const { name, length, width, complex, times, rows } = readTable(source, { ...options, form: "channels" });
  if (times) return times;
  if (complex || (width > 1 && length > 1)) {
    const remedy = 'keep one real column, or head it "t". For decimal commas, give --decimal comma';
    throw new FileError(`${name} has ${width} columns, and none is known to be the time: ${remedy}`);
  }
  const numbers = new NumberList();
  for (const row of rows()) numbers.append(row);
  return numbers.array;
}
