// @ts-check
import { define, load, range, store } from "./pairs.js";

/** `copyRows` of publish.ts for one n. @param {number} n */
export function copyRows(n) {
  const even = n + (n % 2);
  /** @param {number} to @param {number} from */
  const row = (to, from) => range(even / 2).map((p) => store("to", to + 2 * p, load("X", from + 2 * p)));
  return define(`copyRows${n}(to: usize, X: usize): void`, [
    row(0, even * even),
    range(n).map((i) => row(even + i * n, i * even)),
  ]);
}
