import { expect, test } from "vitest";
import {
  analyseStencil,
  backwardFormula,
  formatStencil,
  parseStencil,
  StencilError,
  stencilNamed,
  stencils,
} from "../src/index.ts";

test.each([
  ["euler", 1, 2, 2],
  ["5ifd", 9 / 4, 4, 0.281],
  ["6ifd", 24 / 13, 4, 0.667],
  ["7ifd", 196 / 79, 5, 0.054],
])("%s has its published beta, order and stable limit", (name, beta, order, limit) => {
  const analysis = analyseStencil(stencilNamed(name));
  expect(analysis.beta).toBeCloseTo(beta, 14);
  expect(analysis.order).toBe(order);
  expect(Math.abs(analysis.stableLimit - limit)).toBeLessThan(1e-3);
});

test.each(stencils)("$name decays just below its limit and grows just above it", (stencil) => {
  const { a, beta, stableLimit } = analyseStencil(stencil);
  const size = (h) => {
    let z = a.map((_, j) => Math.cos(j));
    for (let k = 0; k < 20000 && Math.abs(z[0]) < 1e9; k++) {
      z = [a.reduce((sum, weight, j) => sum + weight * z[j], -beta * h * z[0]), ...z.slice(0, -1)];
    }
    return Math.hypot(...z);
  };
  expect(size(0.95 * stableLimit)).toBeLessThan(1e-3);
  expect(size(1.05 * stableLimit)).toBeGreaterThan(1e3);
});

test("backward formulas are the textbook's", () => {
  expect(backwardFormula(4)).toEqual(["11/6", "-3", "3/2", "-1/3"]);
  expect(backwardFormula(5)).toEqual(["25/12", "-4", "3", "-4/3", "1/4"]);
});

test("malformed formulas are refused with the reason", () => {
  const custom = (...weights) => analyseStencil({ name: "mine", weights, backwardPoints: 2 });
  expect(() => custom("1/2", "1/3")).toThrow(/sum to 5\/6/);
  expect(() => custom("-4", "5")).toThrow(/does not converge/);
  expect(() => custom("one")).toThrow(/not a rational/);
  expect(() => backwardFormula(1)).toThrow(StencilError);
  expect(() => stencilNamed("8ifd")).toThrow(/6ifd/);
});

test.each([
  [["-4", "5"], /root of modulus 5\b/],
  [["0", "1"], /root on the unit circle/],
  [["2", "-1"], /beta is 0/],
  [[], /0 weights/],
  [["1/0"], /not a rational/],
])("%j is refused with its reason", (weights, reason) => {
  expect(() => analyseStencil({ name: "mine", weights, backwardPoints: 2 })).toThrow(reason);
});

test.each(stencils)("$name errs in one step by its error constant times tau to its order", (stencil) => {
  const { a, beta, order, errorConstant } = analyseStencil(stencil);
  // For z = exp(t), every derivative is 1. Two steps of opposite sign cancel the next term of the series.
  const scaled = (tau) =>
    (Math.exp(tau) - beta * tau - a.reduce((sum, weight, j) => sum + weight * Math.exp(-j * tau), 0)) / tau ** order;
  expect((scaled(0.04) + scaled(-0.04)) / 2 / errorConstant).toBeCloseTo(1, 1);
});

test("a stencil is read from a list of weights, and from its own file", () => {
  expect(parseStencil("-1/8, 0.75 5/8,-1/4")).toEqual({
    name: "custom",
    weights: ["-1/8", "0.75", "5/8", "-1/4"],
    backwardPoints: 4,
  });
  for (const stencil of stencils) expect(parseStencil(formatStencil(stencil))).toEqual(stencil);
  expect(() => parseStencil('{ "format_version": 2, "weights": [1] }')).toThrow(/version 2/);
  expect(() => parseStencil('{ "weight": [1] }')).toThrow(/field "weight"/);
  expect(() => parseStencil('{ "weights": [1], "backward_points": 1e9 }')).toThrow(/2 to 64/);
  expect(() => parseStencil("{ weights")).toThrow(/not valid JSON/);
});
