// NumPy's .npy, versions 1 to 3, as numpy.lib.format describes it.
import { type ByteSource, bytesAt, partOf, textAt, viewAt } from "../bytes.ts";
import { damaged, FileError, quoted } from "../errors.ts";
import { longDoubleType } from "./long-double.ts";
import { numberReader, numberType } from "./numbers.ts";
import { entryCount, type StoredArray } from "./stored.ts";

export const NPY_MAGIC = "\x93NUMPY";
export const LONGEST_NPY_HEADER = 1 << 16;

interface NpyHeader {
  /** As NumPy writes it, such as <f8. */
  readonly type: string;
  readonly columnMajor: boolean;
  readonly shape: readonly number[];
  /** Where the data starts. */
  readonly offset: number;
}

const NUMBER_TYPE = /^([<>|=]?)([biufc])(\d+)$/;

function notNumbers(name: string, type: string): FileError {
  if (type[1] === "O") {
    const remedy = "save numpy.stack(matrices).astype(float), with all matrices of one size";
    return new FileError(`${name} holds pickled Python objects, which are never loaded: ${remedy}`);
  }
  const remedy = /^.[mM]/.test(type) ? 'save seconds, (t - t[0]) / numpy.timedelta64(1, "s")' : "save A.astype(float)";
  return new FileError(`${name} holds entries of the type ${quoted(type)}, not plain numbers: ${remedy}`);
}

function readNpyHeader(source: ByteSource): NpyHeader {
  const { name } = source;
  if (!NPY_MAGIC.startsWith(textAt(source, 0, Math.min(source.size, NPY_MAGIC.length)))) {
    throw new FileError(`${name} is not a .npy file: save the array with numpy.save`);
  }
  const start = viewAt(source, 6, 6);
  const version = start.getUint8(0);
  if (version < 1 || version > 3) throw damaged(name, `it claims version ${version} of .npy, which has 1 to 3`);
  const [from, length] = version === 1 ? [10, start.getUint16(2, true)] : [12, start.getUint32(2, true)];
  if (length > LONGEST_NPY_HEADER - from) throw damaged(name, `its header claims ${length} bytes`);
  const text = textAt(source, from, length).replaceAll('"', "'").replace(/\s+/g, "");
  if (text.includes("'descr':[")) {
    throw new FileError(`${name} holds records with named fields: save one field, or a plain array of numbers`);
  }
  const type = /'descr':'([^']*)'/.exec(text)?.[1];
  const order = /'fortran_order':(True|False)/.exec(text)?.[1];
  const sizes = /'shape':\(((?:\d+L?,)*(?:\d+L?)?)\)/.exec(text)?.[1];
  if (type === undefined || order === undefined || sizes === undefined) throw damaged(name, "its header is unreadable");
  const shape = (sizes.match(/\d+/g) ?? []).map(Number);
  return { type, columnMajor: order === "True", shape, offset: from + length };
}

/** The shape of an array of numbers, from the start of its file. Anything else is refused. */
export function readNpyShape(start: ByteSource): readonly number[] {
  const { type, shape } = readNpyHeader(start);
  if (!NUMBER_TYPE.test(type)) throw notNumbers(start.name, type);
  return shape;
}

export function readNpy(source: ByteSource): StoredArray {
  const { name } = source;
  const { type: written, columnMajor, shape, offset } = readNpyHeader(source);
  const [, byteOrder, kind, size] = NUMBER_TYPE.exec(written) ?? [];
  if (!kind) throw notNumbers(name, written);
  const [bytes, little] = [Number(size), byteOrder !== ">"];
  const data = partOf(source, offset, entryCount(shape) * bytes);
  const rest = source.size - offset - data.size;
  if (rest !== 0) {
    const remedy = "if several arrays were saved to it, stack them and save once";
    throw new FileError(`${name} has ${rest} bytes after its array: ${remedy}`);
  }
  const parts = kind === "c" ? 2 : 1;
  const code = kind === "c" ? `f${bytes / 2}` : kind + bytes;
  const type = /^f1[26]$/.test(code) ? longDoubleType(data, bytes / parts, little) : numberType(code, little);
  if (!type) throw notNumbers(name, kind + bytes);
  const read = numberReader(data, type);
  return {
    name,
    shape,
    columnMajor,
    complex: kind === "c",
    read: (first, count, into, at) => read(parts * first, parts * count, into, at, 1),
  };
}

/** NumPy's own strings: UTF-32, padded with zeros. */
export function readNpyStrings(source: ByteSource): string[] {
  const { type, shape, offset } = readNpyHeader(source);
  const width = Number(/^<U([1-9]\d*)$/.exec(type)?.[1]);
  if (!width) throw damaged(source.name, "it holds no text");
  const codes = new Uint32Array(bytesAt(source, offset, 4 * width * entryCount(shape)).buffer);
  if (codes.some((code) => code > 0x10ffff)) throw damaged(source.name, "its text is unreadable");
  return Array.from({ length: entryCount(shape) }, (_, k) =>
    Array.from(codes.subarray(k * width, (k + 1) * width), (code) => (code ? String.fromCodePoint(code) : "")).join(""),
  );
}

/** A version 1 header, padded so that the data starts at a multiple of 64. */
export function npyHeader(type: string, shape: readonly number[]): Uint8Array {
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.map((size) => `${size},`).join(" ")})}`;
  const length = Math.ceil((fields.length + 11) / 64) * 64 - 10;
  const text = `${NPY_MAGIC}\x01\x00${String.fromCharCode(length % 256, length >> 8)}${fields.padEnd(length - 1)}\n`;
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
