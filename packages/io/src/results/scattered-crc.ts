// The CRC-32 of bytes that come in any order. A CRC is a polynomial over GF(2), and crc(AB) = crc(A) x^(8|B|) + crc(B).
// So each piece adds its own CRC, times x to the number of bits after it, as in zlib's crc32_combine.
import CRC32 from "crc-32";

const POLYNOMIAL = 0xedb88320 | 0;
/** The highest bit stands for x⁰. */
const [ONE, X_TO_THE_8] = [1 << 31, 1 << 23];

function times(a: number, b: number): number {
  let product = 0;
  for (; a !== 0; a <<= 1) {
    product ^= (a >> 31) & b;
    b = (b >>> 1) ^ (-(b & 1) & POLYNOMIAL);
  }
  return product;
}

export class ScatteredCrc {
  /** powers[256 d + k] is x^(8 k 256^d). */
  private readonly powers: number[] = [];
  private readonly size: number;
  private sum = 0;

  constructor(size: number) {
    this.size = size;
    for (let base = X_TO_THE_8, reach = 1; reach <= size; reach *= 256) {
      let power = ONE;
      for (let k = 0; k < 256; k++, power = times(power, base)) this.powers.push(power);
      base = power;
    }
  }

  /** Right once every byte has been added exactly once. */
  get value(): number {
    return this.sum >>> 0;
  }

  add(offset: number, bytes: Uint8Array): void {
    let crc = CRC32.buf(bytes);
    for (let after = this.size - offset - bytes.length, at = 0; after > 0; after = Math.floor(after / 256), at += 256) {
      crc = times(this.powers[at + (after % 256)], crc);
    }
    this.sum ^= crc;
  }
}
