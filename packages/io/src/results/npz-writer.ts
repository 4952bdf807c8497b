import { timeOf } from "@eigenflow/core";
import { npyHeader } from "../arrays/npy.ts";
import { entryCount } from "../arrays/stored.ts";
import { type ByteSink, bytesOf } from "../bytes.ts";
import {
  descriptionOf,
  FORMAT_VERSION,
  fieldsOf,
  parametersOf,
  type ResultLayout,
  type ResultWriter,
  timeIn,
} from "./layout.ts";
import { Ledger } from "./ledger.ts";
import type { StoredResult } from "./stored.ts";
import { ZipWriter } from "./zip-writer.ts";

const BLOCK = 1 << 13;

/** Writes the data of one array, at an offset in bytes. */
type Put = (offset: number, data: ArrayBufferView) => void;

class NpzWriter {
  private readonly zip: ZipWriter;

  constructor(sink: ByteSink) {
    this.zip = new ZipWriter(sink);
  }

  array(name: string, type: string, entryBytes: number, shape: readonly number[]): Put {
    const header = npyHeader(type, shape);
    const entry = this.zip.add(`${name}.npy`, header.length + entryBytes * entryCount(shape));
    entry.write(0, header);
    return (offset, data) => entry.write(header.length + offset, bytesOf(data));
  }

  doubles(name: string, numbers: Float64Array, shape = [numbers.length]): void {
    this.array(name, "<f8", 8, shape)(0, numbers);
  }

  integers(name: string, numbers: ArrayLike<number>, shape = [numbers.length]): void {
    this.array(name, "<i8", 8, shape)(0, BigInt64Array.from(Array.from(numbers), BigInt));
  }

  /** NumPy's own strings, which load without pickling: UTF-32, padded with zeros. */
  strings(name: string, texts: readonly string[], shape = [texts.length]): void {
    const width = texts.reduce((most, text) => Math.max(most, [...text].length), 1);
    const put = this.array(name, `<U${width}`, 4 * width, shape);
    const codes = new Uint32Array(width);
    texts.forEach((text, k) => {
      codes.fill(0).set(Array.from(text, (character) => character.codePointAt(0) as number));
      put(4 * width * k, codes);
    });
  }

  /** One array for each field of the events. -1, NaN and "" stand where a field does not apply. */
  events(events: StoredResult["events"]): void {
    for (const key of ["kind", "reason"] as const)
      this.strings(
        `event_${key}`,
        events.map((event) => event[key] ?? ""),
      );
    for (const key of ["flow", "sample"] as const)
      this.integers(
        `event_${key}`,
        events.map((event) => event[key]),
      );
    const width = events.reduce((most, { labels }) => Math.max(most, labels?.length ?? 0), 2);
    const labels = new Int32Array(width * events.length).fill(-1);
    events.forEach((event, k) => labels.set(event.labels ?? [], width * k));
    this.integers("event_labels", labels, [events.length, width]);
    for (const key of ["t", "gap", "resolution"] as const) {
      this.doubles(
        `event_${key}`,
        Float64Array.from(events, (event) => event[key] ?? NaN),
      );
    }
  }

  close(): void {
    this.zip.close();
  }
}

/** Rows may come in any order. Each goes straight to its place in the file. */
export function npzResultWriter(sink: ByteSink, layout: ResultLayout): ResultWriter {
  const { length = 0, count, flows, sampling } = layout;
  const { kind, n, m, settings } = descriptionOf(layout);
  const npz = new NpzWriter(sink);
  npz.integers("format_version", [FORMAT_VERSION], []);
  npz.strings("kind", [kind], []);
  npz.integers("n", [n], []);
  npz.integers("m", [m], []);
  npz.strings("settings", [JSON.stringify(settings)], []);
  if (flows) npz.integers("flows", flows);
  for (const [name, values] of parametersOf(layout)) npz.doubles(`parameter_${name}`, values);
  const putTimes = npz.array("t", "<f8", 8, [length]);
  const rowsShape = count === undefined ? [length] : [count, length];
  const arrays = fieldsOf(layout).map((field) => ({
    field,
    put: npz.array(field.name, field.complex ? "<c16" : "<f8", field.complex ? 16 : 8, [...rowsShape, ...field.shape]),
  }));
  const [ledger, timed] = [new Ledger(count ?? 1, length), new Ledger(1, length)];
  const time = new Float64Array(1);
  const putTime = (index: number, t: number): void => {
    time[0] = t;
    putTimes(8 * timed.take(0, index, 1), time);
  };
  return {
    write(rows) {
      const { flow = 0, index } = rows;
      const run = arrays[0].field.of(rows).length / arrays[0].field.width;
      const first = ledger.take(flow, index, run);
      for (const { field, put } of arrays) put(8 * first * field.width, field.of(rows));
      for (let k = 0; k < run; k++) if (!timed.has(index + k)) putTime(index + k, timeIn(rows, k, layout));
    },
    close(events = []) {
      for (let index = 0; index < length; index++)
        if (!timed.has(index)) putTime(index, sampling ? timeOf(sampling, index) : NaN);
      const blank = new Float64Array(BLOCK).fill(NaN);
      for (const [first, run] of ledger.gaps()) {
        for (const { field, put } of arrays) {
          const end = (first + run) * field.width;
          for (let at = first * field.width; at < end; at += BLOCK)
            put(8 * at, blank.subarray(0, Math.min(BLOCK, end - at)));
        }
      }
      npz.events(events);
      npz.close();
    },
  };
}
