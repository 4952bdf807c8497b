// @ts-check
import { add, define, load, loadTwice, mul, range, splat, store } from "./pairs.js";

/** Σ weights[age] ring[head − age] on a stretch of pairs that fits in the registers. Terms of weight 0 are not read.
 * @param {number} pairs */
export function combineStretch(pairs) {
  const parameters = "to: usize, weights: usize, end: usize, from: usize, first: usize, last: usize, spacing: usize";
  return define(`combineStretch${pairs}(${parameters}): void`, [
    range(pairs).map((p) => `let sum${p} = ${splat("0")};`),
    "do {",
    `if (load<u64>(weights) << 1) { const weight = ${loadTwice("weights", 0)};`,
    range(pairs).map((p) => `sum${p} = ${add(`sum${p}`, mul("weight", load("from", 2 * p)))};`),
    "} from = select(last, from - spacing, from === first); weights += 8;",
    "} while (weights < end);",
    range(pairs).map((p) => store("to", 2 * p, `sum${p}`)),
  ]);
}
