// @ts-check
import { add, define, load, loadTwice, mul, range, store } from "./pairs.js";

/** Σ weights[k] ring[from − k] over so many terms, whose weights stay in registers. `first` and `last` end the ring.
 * @param {boolean} adds Whether the sum is added to `to`. */
export const weigh = (adds) => (/** @type {number} */ terms) => {
  const parameters = "to: usize, bytes: usize, weights: usize, from: usize, first: usize, last: usize, spacing: usize";
  /** @param {number} p */
  const sum = (p) =>
    [...(adds ? [load("out", 2 * p)] : []), ...range(terms).map((k) => mul(`w${k}`, load(`x${k}`, 2 * p)))].reduce(
      (total, term) => add(total, term),
    );
  /** @param {number} pairs */
  const loop = (pairs) => [
    `for (; at + ${16 * pairs} <= bytes; at += ${16 * pairs}) { const out = to + at;`,
    range(terms).map((k) => `const x${k} = from${k} + at;`),
    range(pairs).map((p) => store("out", 2 * p, sum(p))),
    "}",
  ];
  return define(`${adds ? "addTerms" : "sumTerms"}${terms}(${parameters}): void`, [
    "const from0 = from;",
    range(terms - 1).map((k) => `const from${k + 1} = select(last, from${k} - spacing, from${k} === first);`),
    range(terms).map((k) => `const w${k} = ${loadTwice("weights", k)};`),
    "let at: usize = 0;",
    loop(4),
    loop(1),
  ]);
};
