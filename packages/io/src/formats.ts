// Tells a file's format by its first bytes, and where they say nothing, by its name.
import { readMat } from "./arrays/mat.ts";
import { NPY_MAGIC, readNpy } from "./arrays/npy.ts";
import { readNpz } from "./arrays/npz.ts";
import type { Variable } from "./arrays/stored.ts";
import { type ByteSource, textAt } from "./bytes.ts";
import { FileError } from "./errors.ts";
import type { ReadOptions } from "./options.ts";

export type Format = "npy" | "npz" | "mat" | "mtx" | "json" | "table";

const OTHERS: readonly [start: string, fault: string][] = [
  ["\x89HDF", "is an HDF5 file: save the array with numpy.save, or in MATLAB or Octave with save('-v7', ...)"],
  ["\x1f\x8b", "is compressed with gzip: unpack it first"],
  ["\xd0\xcf\x11\xe0", "is an Excel workbook: save the sheet as CSV"],
  ["PAR1\x15", "is a Parquet file: save the table as CSV"],
  ...["\x02", "\x03", "\x04", "\x05"].map((version): [string, string] => [
    `\x80${version}`,
    "is a Python pickle, which is never loaded: save the array with numpy.save",
  ]),
];

export function formatOf(source: ByteSource): Format {
  const { name, size } = source;
  if (size === 0) throw new FileError(`${name} is empty: save some samples to it`);
  const start = textAt(source, 0, Math.min(size, 256));
  const other = OTHERS.find(([mark]) => start.startsWith(mark));
  if (other) throw new FileError(`${name} ${other[1]}`);
  if (start.startsWith(NPY_MAGIC)) return "npy";
  if (start.startsWith("PK\x03\x04") || start.startsWith("PK\x05\x06")) return "npz";
  if (/^MATLAB \d\.\d MAT-file/.test(start)) return "mat";
  const text = start.replace(/[^ -~]/g, "").trim();
  if (/^%%MatrixMarket/i.test(text)) return "mtx";
  const extension = /\.(npy|npz|mat|mtx|json)$/i.exec(name)?.[1].toLowerCase() as Format | undefined;
  return extension ?? (/^\{\s*"/.test(text) ? "json" : "table");
}

/** The arrays of a binary file. A .npy file has one, without a name. */
export function variablesOf(source: ByteSource, format: "npy" | "npz" | "mat", { scratch }: ReadOptions): Variable[] {
  if (format !== "npy") return (format === "npz" ? readNpz : readMat)(source, scratch);
  const array = readNpy(source);
  return [{ name: "", shape: array.shape, load: () => array }];
}
