// NumPy gives one code to two layouts of `longdouble`: x87's 80 bits with padding, and IEEE's 128 bits.
import { type ByteSource, viewAt } from "../bytes.ts";
import { FileError } from "../errors.ts";
import type { NumberType } from "./numbers.ts";

const BIAS = 16383;
const NUMBERS_INSPECTED = 1 << 16;

/** `head` holds the sign and the exponent, and 1 ≤ significand ≤ 2. */
function assemble(head: number, significand: number): number {
  const exponent = head & 0x7fff;
  const size = exponent === 0x7fff && significand !== 1 ? NaN : significand * 2 ** (exponent - BIAS);
  return head >> 15 ? -size : size;
}

function isInRange(head: number): boolean {
  return Math.abs((head & 0x7fff) - BIAS) < 1100 || (head & 0x7fff) === 0x7fff;
}

/** Tells the layout by the data: in the wrong one, exponents are far out of range, and x87's leading bit is unset. */
export function longDoubleType(data: ByteSource, bytes: number, little: boolean): NumberType {
  const head = (view: DataView, at: number, place: number): number =>
    view.getUint16(at + (little ? place : bytes - 2 - place), little);
  const word = (view: DataView, at: number, place: number): bigint =>
    view.getBigUint64(at + (little ? place : bytes - 8 - place), little);
  const count = Math.min(NUMBERS_INSPECTED, Math.floor(data.size / bytes));
  const start = viewAt(data, 0, count * bytes);
  const places = Array.from({ length: count }, (_, k) => k * bytes);

  const asX87 = places.filter((at) => word(start, at, 0) !== 0n || (head(start, at, 8) & 0x7fff) !== 0);
  const fitsX87 = asX87.every((at) => word(start, at, 0) >> 63n === 1n && isInRange(head(start, at, 8)));
  if (bytes === 12 || (fitsX87 && asX87.length > 0)) {
    return { bytes, get: (view, at) => assemble(head(view, at, 8), Number(word(view, at, 0)) / 2 ** 63) };
  }
  const asQuad = places.filter((at) => (head(start, at, 14) & 0x7fff) !== 0);
  if (asQuad.length > 0 && asQuad.every((at) => isInRange(head(start, at, 14)))) {
    return { bytes, get: (view, at) => assemble(head(view, at, 14), 1 + Number(word(view, at, 6)) / 2 ** 64) };
  }
  throw new FileError(`${data.name} holds long doubles whose layout cannot be told: save A.astype(float)`);
}
