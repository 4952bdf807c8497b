// Runs of binary numbers of any type, as doubles.
import type { ByteSource } from "../bytes.ts";

export interface NumberType {
  readonly bytes: number;
  readonly get: (view: DataView, at: number) => number;
  /** Whether the bytes are those of a Float64Array. */
  readonly isDouble?: boolean;
}

/** Writes `count` numbers, from number `first` on, to `into[at]`, `into[at + step]` and so on. */
export type NumberReader = (first: number, count: number, into: Float64Array, at: number, step: number) => void;

const LEAST_WINDOW = 1 << 12;
const MOST_WINDOW = 1 << 20;

function half(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const size = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? size : fraction ? NaN : Infinity);
}

/** By NumPy's codes, such as `f8` and `i2`. */
export function numberType(code: string, little: boolean): NumberType | undefined {
  const getters: Record<string, NumberType["get"] | undefined> = {
    b1: (view, at) => (view.getUint8(at) ? 1 : 0),
    i1: (view, at) => view.getInt8(at),
    u1: (view, at) => view.getUint8(at),
    i2: (view, at) => view.getInt16(at, little),
    u2: (view, at) => view.getUint16(at, little),
    i4: (view, at) => view.getInt32(at, little),
    u4: (view, at) => view.getUint32(at, little),
    i8: (view, at) => Number(view.getBigInt64(at, little)),
    u8: (view, at) => Number(view.getBigUint64(at, little)),
    f2: (view, at) => half(view.getUint16(at, little)),
    f4: (view, at) => view.getFloat32(at, little),
    f8: (view, at) => view.getFloat64(at, little),
  };
  const get = getters[code];
  return get && { bytes: Number(code[1]), get, isDouble: code === "f8" && little };
}

/** Reads through one window, which grows while reading goes forward and shrinks after a leap. */
export function numberReader(source: ByteSource, { bytes, get, isDouble }: NumberType): NumberReader {
  const buffer = new ArrayBuffer(8 * Math.ceil(Math.min(MOST_WINDOW, source.size) / 8));
  const [view, doubles] = [new DataView(buffer), new Float64Array(buffer)];
  const [least, most, total] = [LEAST_WINDOW, MOST_WINDOW, source.size].map((size) => Math.floor(size / bytes));
  let [start, end] = [0, 0];
  const slide = (first: number, count: number): void => {
    const goesOn = first >= end && first - end < least;
    const length = Math.min(most, total - first, Math.max(count, least, goesOn ? 2 * (end - start) : 0));
    if (length <= 0) throw new RangeError(`number ${first} is past the end of ${source.name}`);
    end = start;
    source.read(first * bytes, new Uint8Array(buffer, 0, length * bytes));
    [start, end] = [first, first + length];
  };
  return (first, count, into, at, step) => {
    for (const last = first + count; first < last;) {
      if (first < start || first >= end) slide(first, last - first);
      const from = (first - start) | 0;
      const to = (Math.min(last, end) - start) | 0;
      if (isDouble) for (let k = from; k < to; k++, at += step) into[at] = doubles[k];
      else for (let k = from; k < to; k++, at += step) into[at] = get(view, k * bytes);
      first += to - from;
    }
  };
}
