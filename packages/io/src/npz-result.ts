import type { Row } from "@eigenflow/core";
import type { ByteSink } from "./bytes.ts";
import { npyHeader } from "./npy-header.ts";
import { type ZipEntry, ZipWriter } from "./zip-writer.ts";

const FORMAT_VERSION = 1;

export interface ResultLayout {
  readonly length: number;
  readonly n: number;
  readonly m: number;
}

/** Takes a result row by row, in constant memory. */
export interface ResultWriter {
  write(row: Pick<Row, "t" | "current" | "predicted">): void;
  close(): void;
}

const bytesOf = (array: Float64Array): Uint8Array => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export function npzResultWriter(sink: ByteSink, { length, n, m }: ResultLayout): ResultWriter {
  const zip = new ZipWriter(sink);
  const array = (name: string, ...shape: number[]): ZipEntry => {
    const header = npyHeader("<f8", shape);
    const entry = zip.add(`${name}.npy`, header.length + shape.reduce((product, size) => product * size, 8));
    entry.append(header);
    return entry;
  };
  array("format_version").append(bytesOf(Float64Array.of(FORMAT_VERSION)));
  const times = array("t", length);
  const entries = ["", "predicted_"].map((prefix) => ({
    values: array(`${prefix}values`, length, m),
    vectors: array(`${prefix}vectors`, length, n, m),
  }));
  return {
    write({ t, current, predicted }) {
      times.append(bytesOf(Float64Array.of(t)));
      [current, predicted].forEach(({ values, vectors }, k) => {
        entries[k].values.append(bytesOf(values));
        entries[k].vectors.append(bytesOf(vectors));
      });
    },
    close: () => zip.close(),
  };
}
