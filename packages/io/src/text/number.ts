// Numbers as programs print them and people type them, with a decimal point.
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const INFINITE = /^[+-]?inf(?:inity)?$/i;
const NOT_A_NUMBER = /^(?:[+-]?nan|na|#?n\/a|null|none)$/i;

/** NaN for a word that stands for a missing value, and undefined for what is no number. */
export function parseReal(text: string): number | undefined {
  const quick = Number(text);
  // Number() also takes blanks, 0x10, 0b1 and 0o7, which are all whole.
  if (Number.isFinite(quick) && !Number.isInteger(quick)) return quick;
  const plain = text.trim().replaceAll("−", "-");
  if (DECIMAL.test(plain)) return Number.isNaN(quick) ? Number(plain.replace(/d/i, "e")) : quick;
  if (INFINITE.test(plain)) return plain[0] === "-" ? -Infinity : Infinity;
  return plain === "" || NOT_A_NUMBER.test(plain) ? NaN : undefined;
}

/** 1+2i as MATLAB writes it, (1+2j) as NumPy does, or 2i. */
export function parseComplex(text: string): [real: number, imaginary: number] | undefined {
  const plain = text.trim().replace(/^\((.*)\)$/, "$1");
  if (!/[ij]$/i.test(plain) || plain.length > 100) return undefined;
  const body = plain
    .slice(0, -1)
    .replace(/\s*([+−-])\s*/g, "$1")
    .replaceAll("−", "-")
    .replace("+-", "-");
  const split = body.search(/(?<=[^ed])[+-][^+-]*(?:[ed][+-]\d+)?$/i);
  const [left, right] = split > 0 ? [body.slice(0, split), body.slice(split)] : ["0", body];
  const [real, imaginary] = [parseReal(left), /^[+-]$/.test(right) ? Number(`${right}1`) : parseReal(right)];
  return real === undefined || imaginary === undefined || right === "" ? undefined : [real, imaginary];
}
