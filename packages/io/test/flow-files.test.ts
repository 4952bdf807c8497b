import fc from "fast-check";
import { expect, test } from "vitest";
import { readFlow } from "../src/index.ts";
import { bytesIn, flowFile, holds, known, samplesOf, stack, typed } from "./support.ts";

const valueOf = (formula, t = 3) => samplesOf(flowFile({ matrix: [[formula]] }, { times: [t] }))[0];
const GRID = { from: 0, to: 1, tau: 0.5 };

test.each([
  ["-t^2", -9],
  ["2^t^2", 512],
  ["2**-t", 0.125],
  ["12/t/2", 2],
  ["1 - t - 2", -4],
  ["2 + t*4^0.5", 8],
  ["1.5e1 − .5·t", 13.5],
  ["(t > 2) + (t <= 2) + (t >= 3)", 2],
  ["mod(-t, 2) + max(t, 4) + hypot(t, 4)", 10],
  ["cos(pi) + log(e)", 0],
  ["abs(t + 4i) + imag(conj(2j*t))", -1],
])("%s is %d at t = 3", (formula, wanted) => expect(valueOf(formula)).toEqual([wanted]));

test("complex functions agree with Python's cmath", () => {
  const cases = JSON.parse(new TextDecoder().decode(bytesIn("complex-functions.json")));
  const wrong = cases.filter(([formula, real, imaginary]) => {
    const [x, y] = valueOf(formula);
    return !(Math.hypot(x - real, y - imaginary) < 1e-14 * Math.hypot(real, imaginary));
  });
  expect([cases.length, wrong]).toEqual([68, []]);
});

test("a random tree, printed with only the brackets that it needs, has its own value", () => {
  const OPERATORS = { "+": [1, (x, y) => x + y], "-": [1, (x, y) => x - y], "*": [2, (x, y) => x * y], "/": [2, (x, y) => x / y], "^": [4, Math.pow] }; // prettier-ignore
  const within = ({ text, rank }, least) => (rank < least ? `(${text})` : text);
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom(["t", 3], ["2", 2], ["0.25", 0.25]).map(([text, value]) => ({ text, value, rank: 5 })),
      tie("tree").map((x) => ({ text: `-${within(x, 3)}`, value: -x.value, rank: 3 })),
      tie("tree").map((x) => ({ text: `sin(${x.text})`, value: Math.sin(x.value), rank: 5 })),
      fc.tuple(tie("tree"), fc.constantFrom(...Object.keys(OPERATORS)), tie("tree")).map(([x, sign, y]) => {
        const [rank, apply] = OPERATORS[sign];
        const [left, right] = sign === "^" ? [5, 3] : [rank, rank + 1];
        return { text: `${within(x, left)} ${sign} ${within(y, right)}`, value: apply(x.value, y.value), rank };
      }),
    ),
  }));
  const finite = tree.filter(({ value }) => Number.isFinite(value));
  holds(
    fc.property(finite, ({ text, value }) => void expect(valueOf(text)).toEqual([value])),
    1000,
  );
});

test.each([
  ["process.exit(0)", /matrix\[0\]\[0\], character 1 .*"process" is unknown/],
  ["constructor(t)", /function "constructor" is unknown/],
  ["__proto__", /name "__proto__" is unknown/],
  ["1 + 2t", /character 6 .*operator is missing/],
  ["sin(t", /character 6 .*closing bracket/],
  ["t * ", /character 5 .*value is due/],
  ["0,5*t", /character 2 .*decimal point/],
  ["t; 1", /character 2 .*out of place/],
  ["1 + atan2(t)", /character 5 .*two values/],
  ["floor(i*t)", /takes real numbers/],
  ["1/0", /not a finite number/],
])("points at the fault of %s", (formula, message) => expect(() => valueOf(formula)).toThrow(message));

test("samples both ends, however the division rounds", () => {
  const property = fc.property(
    fc.integer({ min: -5000, max: 5000 }),
    fc.integer({ min: 1, max: 999 }),
    fc.nat(1e5),
    (from, step, steps) => {
      const flow = flowFile({
        matrix: [["t"]],
        from: from / 10,
        to: (100 * from + step * steps) / 1000,
        tau: step / 1000,
      });
      expect(flow.length).toBe(steps + 1);
    },
  );
  holds(property, 500);
});

test.each([2, 9])("lists and ranges span a batch at n = %i, and the last runs fastest", (n) => {
  const parameters = { a: [1, "2*pi"], k: 7, b: { from: 0.1, to: 0.3, step: 0.1 }, c: { from: 0, to: 1, count: 2 } };
  const entry = (i, j) => (i === j ? "k" : i < j ? "w" : "c + i*t");
  const matrix = Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
  const sweep = flowFile({ parameters, definitions: { w: "a*t + b" }, matrix, ...GRID });
  expect([sweep.count, [...sweep.parameters.c.slice(0, 3)], sweep.parameters.a[6]]).toEqual([
    12,
    [0, 1, 0],
    2 * Math.PI,
  ]);
  const cells = { k: [7, 0], w: [Math.PI + 0.2, 0], "c + i*t": [1, 0.5] };
  expect(samplesOf(sweep.flow(9))[1]).toEqual(matrix.flat().flatMap((text) => cells[text]));
  expect(() => sweep.flow(12)).toThrow(/no flow 12/);
});

test("adds up terms from files of every format", () => {
  const files = { "K.csv": typed("1;0;0\n0;0;0,5\n0;0;0"), "a.mat": known("kinds.mat"), "b.npz": known("plain.npz") };
  const terms = [
    { file: "K.csv" },
    { file: "a.mat", variable: "sparse", times: "t" },
    { file: "b.npz", times: "i*t^2" },
    { matrix: [[0, 0, 0], [0, 0, 0], [0, 0, "2^3"]], times: -1 }, // prettier-ignore
  ];
  const real = [1, 1, 0, 2, 0, 3.5, 0, 4, -8];
  const flow = flowFile({ terms, ...GRID }, { resolve: (name) => files[name] });
  expect(samplesOf(flow)[1]).toEqual(real.flatMap((x, e) => [x, stack()[1][e] / 4]));
});

const matrix = [["t"]];

test("reads version 1, named or not, and refuses a later one before anything else", () => {
  expect(samplesOf(flowFile({ format_version: 1, matrix, ...GRID }))).toEqual([[0], [0.5], [1]]);
  expect(() => flowFile({ tensor: 1, matrix: 5, format_version: 2 })).toThrow(
    /it is 2, and this release reads up to 1: update/,
  );
});

test.each([
  [{ matrix: [["t", 1], [1]], ...GRID }, /row \[1\].*must be square/],
  [{ matrix, ...GRID, step: 1 }, /step: this key is unknown/],
  [{ matrix, to: 1 }, /tau: it is missing/],
  [{ matrix, to: 1, tau: 0 }, /step above 0/],
  [{ matrix, to: "t", tau: 1 }, /to: give a real number that is the same/],
  [{ matrix, from: 2, to: 1, tau: 1 }, /times must increase/],
  [{ ...GRID }, /either "matrix" or "terms"/],
  [{ matrix, parameters: { t: 1 }, ...GRID }, /t is the time/],
  [{ matrix, parameters: { g: [] }, ...GRID }, /parameters.g: give at least one/],
  [{ matrix, parameters: { g: { from: 0, to: 1, step: -1 } }, ...GRID }, /does not lead from 0 to 1/],
  [{ terms: [{ file: "K.mtx" }], ...GRID }, /"K.mtx", which is not there/],
  [{ terms: [{ matrix }], ...GRID }, /a term is constant/],
  [{ terms: [{ matrix: [[1]] }, { matrix: [[1, 0], [0, 1]] }], ...GRID }, /all need one size/], // prettier-ignore
  ['{ "tau": 1,\n "tau": 2 }', /line 2: "tau" is given twice/],
  ['{ "tau": 1,\n\n}', /line 3: this is not JSON/],
])("refuses %j", (content, message) => {
  const text = typeof content === "string" ? content : JSON.stringify(content);
  expect(() => readFlow(typed(text, "flow.json"))).toThrow(message);
});
