// @ts-check
// `packAndMeasure` of samples.ts for one n.
import { add, define, gather, load, mul, range, splat, square, store, sub, sumOfLanes } from "./pairs.js";

/** @param {number} n */
export function packAndMeasure(n) {
  const diagonal = range(n).map((i) => [i, i]);
  const upper = range(n).flatMap((i) => range(n - i - 1).map((k) => [i, i + k + 1]));
  /** @param {string} sum @param {string} term */
  const addSquare = (sum, term) => `scaled = ${mul(term, "shrink")}; ${sum} = ${add(sum, square("scaled"))};`;
  /** @param {number[][]} entries @param {number} start @param {string} part */
  const pack = (entries, start, part) =>
    range(Math.ceil(entries.length / 2)).map((p) => {
      const pair = entries.slice(2 * p, 2 * p + 2);
      const [above, below] = [pair.map(([i, j]) => i * n + j), pair.map(([i, j]) => j * n + i)];
      const symmetrise = [
        `difference = ${sub(gather("A", below[0], below[1]), "value")};`,
        `value = ${add("value", mul("half", "difference"))};`,
        addSquare("skew", "difference"),
      ];
      return [
        `value = ${gather("A", above[0], above[1])};`,
        entries === upper ? symmetrise : [],
        addSquare(`${part}Squares`, "value"),
        addSquare(`${part}Miss`, sub("value", load("forecast", start + 2 * p))),
        store("sample", start + 2 * p, "value"),
      ];
    });
  /** @param {string} sum */
  const total = (sum) => sumOfLanes(add(`diagonal${sum}`, add(`upper${sum}`, `upper${sum}`)));
  const sums = [
    "value",
    "difference",
    "scaled",
    "skew",
    "diagonalSquares",
    "diagonalMiss",
    "upperSquares",
    "upperMiss",
  ];
  return define(`packAndMeasure${n}(space: Workspace, sample: usize, forecast: usize): void`, [
    `const A = space.exchange, shrink = ${splat("space.shrink")}, half = ${splat("0.5")};`,
    sums.map((name) => `let ${name} = ${splat("0")};`),
    pack(diagonal, 0, "diagonal"),
    pack(upper, n + (n % 2), "upper"),
    `space.skew = 2 * ${sumOfLanes("skew")}; space.norm = ${total("Squares")}; space.miss = ${total("Miss")};`,
  ]);
}
