import { orthogonality, residual } from "@eigenflow/core";
import * as reference from "@eigenflow/core/reference";
import { continuousModel, leastSquares, perPair } from "@eigenflow/core/znn";
import * as cpu from "@eigenflow/cpu";
import { genericFlow, withEigenvalues } from "@eigenflow/flows";
import { analyseStencil, stencils } from "@eigenflow/stencils";
import { Matrix, pseudoInverse } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { adjoined, adjoinedFrozen, coupled, stacked } from "../src/index.ts";

const method = "znn";
const known = withEigenvalues((t) => [-4, 0, 4].map((level, k) => level + Math.sin(t + k)), 5);
const distance = (x, y) => Math.max(...Array.from(x, (entry, k) => Math.abs(entry - y[k])));
const median = (figures) => Float64Array.from(figures).sort()[figures.length >> 1];
const measured = (rows, measure) => Array.from(rows, (row) => measure(row.sample, row.predicted));

describe.each([perPair, stacked, coupled, adjoined])("$name", (system) => {
  it("gives the rates of the true eigenpaths", () => {
    const { derivative, eigendata, initial } = continuousModel(known.matrix, cpu.backend, { eta: 3, start: 1, system });
    const rates = eigendata(derivative(1, initial));
    const signs = [0, 1, 2].map((j) => Math.sign(eigendata(initial).vectors[j] * known.vectors(1)[j]));
    const slope = (path) => path(1 + 1e-5).map((entry, k) => (entry - path(1 - 1e-5)[k]) / 2e-5);
    const signed = rates.vectors.map((entry, k) => entry * signs[k % 3]);
    expect(distance(rates.values, slope(known.values))).toBeLessThan(1e-8);
    expect(distance(signed, slope(known.vectors))).toBeLessThan(1e-8);
  });

  it("lets the lengths decay by mu", () => {
    const { derivative, initial } = continuousModel(known.matrix, cpu.backend, { eta: 3, mu: 7, system });
    const z = initial.map((entry, k) => (k < 3 ? 1.1 * entry : entry));
    const zdot = derivative(0, z);
    expect(2 * (z[0] * zdot[0] + z[1] * zdot[1] + z[2] * zdot[2])).toBeCloseTo(-7 * (1.1 ** 2 - 1), 10);
  });

  it.each([cpu, reference])("solves a singular P by least squares on $backend.name, and counts it", ({ trackRows }) => {
    const flow = (t) => [Math.sin(t), 0, 0, 0, 0, Math.sin(t), 0, 0, 0, 0, 4 + t, Math.cos(t), 0, 0, Math.cos(t), -4];
    let last;
    for (last of trackRows(flow, { method, system, tau: 0.005, end: 0.5 })) {
      if (last.index < 12) continue;
      expect(residual(last.sample, last.predicted)).toBeLessThan(1e-7);
      expect(orthogonality(last.predicted)).toBeLessThan(1e-7);
    }
    expect(last.singularSystems).toBeGreaterThan(0);
  });
});

it.each([1, 2, 5, 8])("stacked equals per-pair to rounding at n = %i", (n) => {
  const [one, other] = [perPair, stacked].map((system) =>
    cpu.track(genericFlow(n), { method, system, tau: 0.01, end: 1 }),
  );
  expect(distance(one.vectors, other.vectors)).toBeLessThan(1e-12);
  expect(other.singularSystems).toBe(0);
});

it("frozen orthogonality rows contradict the flow, and true ones do not", () => {
  const [plain, moving, frozen] = [perPair, adjoined, adjoinedFrozen].map((system) =>
    median(measured(cpu.trackRows(known.matrix, { method, system, tau: 0.01, end: 3 }), (_, z) => orthogonality(z))),
  );
  expect(moving).toBeLessThan(2 * plain);
  expect(frozen).toBeGreaterThan(1000 * plain);
});

it.each([stacked, coupled])("$name refuses a large n before it allocates, and tells the cost", (system) => {
  expect(() => cpu.createTracker({ n: 100, method, system })).toThrow(/10100 unknowns would take 820 MB/);
});

it.each(stencils)("$name converges at its order in the per-pair and the coupled system", (stencil) => {
  const { order } = analyseStencil(stencil);
  for (const system of [perPair, coupled]) {
    const errorAt = (tau) =>
      median(
        measured(cpu.trackRows(known.matrix, { method, system, stencil, tau, end: 40 }), residual).slice(20 / tau),
      );
    const tau = order > 5 ? 0.04 : 0.01;
    expect(Math.abs(Math.log2(errorAt(tau) / errorAt(tau / 2)) - order)).toBeLessThan(0.4);
  }
});

it.each([
  [5, 5, 5],
  [5, 5, 3],
  [9, 4, 4],
  [9, 6, 1],
  [3, 3, 0],
])("least squares of %i by %i and rank %i is the pseudoinverse's answer", (rows, columns, rank) => {
  const filled = (height, width, seed) =>
    Matrix.from1DArray(height, width, genericFlow(12, seed)(0).slice(0, height * width));
  const P = rank > 0 ? filled(rows, rank, 1).mmul(filled(rank, columns, 2)) : Matrix.zeros(rows, columns);
  const q = filled(rows, 1, 3);
  const x = new Float64Array(columns);
  expect(leastSquares(Float64Array.from(P.clone().addColumn(q).to1DArray()), columns + 1, rows, x)).toBe(rank);
  expect(distance(x, pseudoInverse(P, 1e-10).mmul(q).to1DArray())).toBeLessThan(1e-9);
});

it("least squares gives NaN for a P that is not finite", () => {
  const x = new Float64Array(2);
  expect(leastSquares(Float64Array.of(1, 0, 1, 0, NaN, 1), 3, 2, x)).toBeNaN();
  expect([...x]).toEqual([NaN, NaN]);
});
