// @ts-check
// The linear pass of correct.ts for one n, on 2 by 2 blocks. The products of two pairs of columns give a block's
// diagonal, and with one pair swapped its antidiagonal, so no entry has to be broadcast.
import { abs, add, andNot, atMost, define, div, larger, load, loadTwice, mul, pick, range } from "./pairs.js";
import { splat, square, store, sub, sumOfLanes, swapped } from "./pairs.js";

/** @param {string[]} terms */
const sum = (terms) => terms.reduce((total, term) => add(total, term));

/** Where entry (i, j) of a packed sample lies. @param {number} n @param {number} i @param {number} j */
function packedIndex(n, i, j) {
  const [row, column] = [Math.min(i, j), Math.max(i, j)];
  return row === column ? row : n + (n % 2) + row * n - (row * (row + 1)) / 2 + column - row - 1;
}

/** C = A B, a pair of B's columns at a time, which stays in registers.
 * @param {number} n @param {string} C @param {(i: number, k: number) => string} A @param {string} B */
function product(n, C, A, B) {
  const even = n + (n % 2);
  return [
    `for (let pair: usize = 0; pair < ${8 * even}; pair += 16) {`,
    `const b = ${B} + pair, c = ${C} + pair;`,
    range(n).map((k) => `const b${k} = ${load("b", k * even)};`),
    range(n).map((i) => store("c", i * even, sum(range(n).map((k) => mul(A(i, k), `b${k}`))))),
    "}",
  ];
}

/** K on two entries: 0 where the coupling is below the floor and the step would not be tiny.
 * @param {string} name @param {string} rowValues @param {string} columnValues */
const angles = (name, rowValues, columnValues) => [
  `const shear${name} = ${mul("half", `g${name}`)};`,
  `const coupling${name} = ${sub(`s${name}`, mul(add(rowValues, columnValues), `shear${name}`))};`,
  `let k${name} = ${div(`coupling${name}`, sub(columnValues, rowValues))};`,
  `k${name} = ${andNot(`k${name}`, andNot(atMost(abs(`coupling${name}`), "floor"), atMost(square(`k${name}`), "tiny")))};`,
  `widest = ${larger("widest", square(`k${name}`))};`,
];

/** Entries of S and G between the pairs of columns at `left` and `right`. @param {number} n */
const blockProducts = (n) => {
  const even = n + (n % 2);
  /** @param {(k: number) => string} left @param {string} right */
  const dots = (left, right) => sum(range(n).map((k) => mul(left(k), `${right}${k}`)));
  return [
    range(n).map((k) => `const a${k} = ${load("left", k * even)};`),
    range(n).map((k) => `const y${k} = ${load("rightY", k * even)}, x${k} = ${load("right", k * even)};`),
    `const sMain = ${dots((k) => `a${k}`, "y")}, gMain = ${dots((k) => `a${k}`, "x")};`,
    `const sAnti = ${dots((k) => swapped(`a${k}`), "y")}, gAnti = ${dots((k) => swapped(`a${k}`), "x")};`,
  ];
};

/** Writes X (I + E) to Z and returns ‖E‖², or infinity where the linear step is not valid. @param {number} n */
export function linearPass(n) {
  const even = n + (n % 2);
  const row = 8 * even;
  const parameters = "space: Workspace, Z: usize, X: usize, values: usize, sample: usize, precision: f64, share: f64";
  return define(`linearPass${n}(${parameters}): f64`, [
    `const Y = space.Y, F = space.F, half = ${splat("0.5")}, one = ${splat("1")}, zero = ${splat("0")};`,
    product(n, "Y", (i, k) => loadTwice("sample", packedIndex(n, i, k)), "X"),
    "let largest = zero, size = zero, widest = zero;",
    `for (let at: usize = 0; at < ${row}; at += 16) {`,
    "const left = X + at, right = left, rightY = Y + at;",
    blockProducts(n),
    // The column that pads an odd n is zero. With a length of 1 its value is 0, and it couples to nothing.
    `const lengths = ${n % 2 ? `at === ${row - 16} ? f64x2.replace_lane(gMain, 1, 1) : gMain` : "gMain"};`,
    `const lambda = ${div("sMain", "lengths")}; largest = ${larger("largest", abs("lambda"))};`,
    `const block = F + at * ${even + 1};`,
    store("(values + at)", 0, "lambda"),
    store("block", 0, mul("half", sub("lengths", "one"))),
    store("block", even, pick("sAnti", "gAnti", 1, 3)),
    "}",
    `const floor = ${mul(splat("share"), larger("largest", swapped("largest")))}, tiny = ${splat("precision")};`,
    `for (let at: usize = 0; at < ${row}; at += 16) {`,
    `const block = F + at * ${even + 1}, lambda = ${load("(values + at)", 0)}, stretch = ${load("block", 0)};`,
    `const s = ${loadTwice("block", even)}, g = ${loadTwice("block", even + 1)};`,
    angles("", swapped("lambda"), "lambda"),
    `const main = ${sub("one", "stretch")}, anti = ${sub("k", "shear")};`,
    `size = ${add("size", mul("half", sum(["stretch", "k", "shear"].map(square))))};`,
    store("block", 0, pick("main", "anti", 0, 3)),
    store("block", even, pick("main", "anti", 2, 1)),
    "for (let before: usize = 0; before < at; before += 16) {",
    `const left = X + before, right = X + at, rightY = Y + at, earlier = ${load("(values + before)", 0)};`,
    blockProducts(n),
    angles("Main", "earlier", "lambda"),
    angles("Anti", swapped("earlier"), "lambda"),
    `size = ${add("size", sum(["kMain", "kAnti", "shearMain", "shearAnti"].map(square)))};`,
    ["Main", "Anti"].map((part) => [
      `const above${part} = ${sub(`k${part}`, `shear${part}`)};`,
      `const below${part} = ${sub(sub("zero", `k${part}`), `shear${part}`)};`,
    ]),
    `const above = F + before * ${even} + at, below = F + at * ${even} + before;`,
    store("above", 0, pick("aboveMain", "aboveAnti", 0, 3)),
    store("above", even, pick("aboveMain", "aboveAnti", 2, 1)),
    store("below", 0, pick("belowMain", "belowAnti", 0, 2)),
    store("below", even, pick("belowMain", "belowAnti", 3, 1)),
    "}}",
    `if (!i64x2.all_true(f64x2.lt(widest, ${splat("LINEAR_LIMIT * LINEAR_LIMIT")}))) return Infinity;`,
    product(n, "Z", (i, k) => loadTwice("X", i * even + k), "F"),
    `return 2 * ${sumOfLanes("size")};`,
  ]);
}
