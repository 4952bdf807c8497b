import { expect, test } from "vitest";
import { analyseStencil, backwardFormula, StencilError, stencilNamed, stencils } from "../src/index.ts";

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
