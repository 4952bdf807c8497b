// @ts-check
// The words in which the generators speak: each gives an AssemblyScript expression on a pair of doubles.

/** @typedef {string} Pair */

/** @param {number} count */
export const range = (count) => Array.from({ length: count }, (_, k) => k);

/** @param {string} name @returns {(...operands: Pair[]) => Pair} */
const operation =
  (name) =>
  (...operands) =>
    `${name}(${operands.join(", ")})`;

export const [add, sub, mul, div, abs, larger, atMost, splat] = [
  "add",
  "sub",
  "mul",
  "div",
  "abs",
  "pmax",
  "le",
  "splat",
].map((name) => operation(`f64x2.${name}`));
export const [andNot, sumOfLanes] = ["v128.andnot", "sumOfLanes"].map(operation);

/** @param {Pair} x */
export const square = (x) => mul(x, x);

/** Lanes 0 and 1 are those of `one`, and 2 and 3 those of `other`.
 * @param {Pair} one @param {Pair} other @param {number} low @param {number} high */
export const pick = (one, other, low, high) => `v128.shuffle<f64>(${one}, ${other}, ${low}, ${high})`;
/** @param {Pair} x */
export const swapped = (x) => pick(x, x, 1, 0);

/** Indices count doubles. @param {string} array @param {number} index */
export const load = (array, index) => `v128.load(${array}, ${8 * index})`;
/** @param {string} array @param {number} index */
export const loadTwice = (array, index) => `v128.load64_splat(${array}, ${8 * index})`;
/** @param {string} array @param {number} index @param {Pair} value */
export const store = (array, index, value) => `v128.store(${array}, ${value}, ${8 * index});`;

/** Two entries from anywhere. A second that is missing is 0.
 * @param {string} array @param {number} first @param {number | undefined} second */
export function gather(array, first, second) {
  if (second === first + 1) return load(array, first);
  const low = `v128.load64_zero(${array}, ${8 * first})`;
  return second === undefined ? low : `v128.load64_lane(${array}, ${low}, 1, ${8 * second})`;
}

/** @param {string} signature @param {unknown[]} lines Statements, nested to any depth. */
export const define = (signature, lines) => `export function ${signature} {\n${lines.flat(9).join("\n")}\n}\n`;
