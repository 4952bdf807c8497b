import type { ByteSource } from "./bytes.ts";
import { FileError } from "./errors.ts";

const MAGIC = "\x93NUMPY";

export interface NpyHeader {
  readonly type: string;
  readonly fortranOrder: boolean;
  readonly shape: readonly number[];
  /** Where the data starts. */
  readonly offset: number;
}

function textAt(source: ByteSource, offset: number, length: number): string {
  if (offset + length > source.size) throw new FileError(`${source.name} is truncated in its header: save it again`);
  const bytes = new Uint8Array(length);
  source.read(offset, bytes);
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

export function readNpyHeader(source: ByteSource): NpyHeader {
  if (source.size < MAGIC.length || textAt(source, 0, MAGIC.length) !== MAGIC) {
    throw new FileError(`${source.name} is not a .npy file: save the array with numpy.save`);
  }
  const lengthBytes = textAt(source, 6, 1) === "\x01" ? 2 : 4;
  const length = [...textAt(source, 8, lengthBytes)].reduceRight((sum, byte) => 256 * sum + byte.charCodeAt(0), 0);
  const text = textAt(source, 8 + lengthBytes, length);
  const type = /'descr':\s*'([^']*)'/.exec(text)?.[1];
  const order = /'fortran_order':\s*(True|False)/.exec(text)?.[1];
  const shape = /'shape':\s*\(([\d,\s]*)\)/.exec(text)?.[1];
  if (type === undefined || order === undefined || shape === undefined) {
    throw new FileError(`${source.name} does not hold a plain array of numbers: save one with numpy.save`);
  }
  const sizes = shape.match(/\d+/g) ?? [];
  return { type, fortranOrder: order === "True", shape: sizes.map(Number), offset: 8 + lengthBytes + length };
}

/** A version 1 header, padded so that the data starts at a multiple of 64. */
export function npyHeader(type: string, shape: readonly number[]): Uint8Array {
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.map((size) => `${size},`).join(" ")})}`;
  const length = Math.ceil((fields.length + 11) / 64) * 64 - 10;
  const text = `${MAGIC}\x01\x00${String.fromCharCode(length % 256, length >> 8)}${fields.padEnd(length - 1)}\n`;
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
