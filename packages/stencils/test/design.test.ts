import { expect, test } from "vitest";
import { designStencil, stencilRoots } from "../src/design.ts";
import { analyseStencil, stencilNamed, stencils } from "../src/index.ts";

test.each([2, 3, 4, 5, 6, 7, 8])("order%i is what the designer finds, and is stable to 0.25", (order) => {
  const name = `order${order}`;
  expect(designStencil({ order, name })).toEqual(stencilNamed(name));
  expect(analyseStencil(stencilNamed(name)).order).toBe(order);
  expect(analyseStencil(stencilNamed(name)).stableLimit).toBeGreaterThanOrEqual(0.25);
});

test.each([
  { order: 3, length: 6, stableLimit: 1, seed: 1 },
  { order: 4, length: 4, stableLimit: 0.1, seed: 2 },
  { order: 5, length: 10, stableLimit: 0.5, seed: 3 },
])("a design meets %j", (wanted) => {
  const stencil = designStencil(wanted);
  expect(stencil.weights).toHaveLength(wanted.length);
  expect(analyseStencil(stencil).order).toBeGreaterThanOrEqual(wanted.order);
  for (const share of [0.01, 0.5, 1])
    expect(stencilRoots(stencil, share * wanted.stableLimit)[0].modulus).toBeLessThan(1);
});

test("a search that cannot succeed says so", () => {
  // Dahlquist's first barrier.
  expect(() => designStencil({ order: 6, length: 5 })).toThrow(/found no formula of order 6 and length 5/);
  expect(() => designStencil({ order: 6, length: 4 })).toThrow(/length must be a whole number from 5/);
  expect(() => designStencil({ order: 1.5 })).toThrow(/order must be/);
  expect(() => designStencil({ order: 4, stableLimit: NaN })).toThrow(/stable limit/);
});

test.each(stencils)("the largest root of $name is on the unit circle at 0 and at its stable limit", (stencil) => {
  for (const h of [0, analyseStencil(stencil).stableLimit])
    expect(stencilRoots(stencil, h)[0].modulus).toBeCloseTo(1, 8);
});
