import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { orthogonality, residual } from "@eigenflow/core";
import { genericFlow, withEigenvalues } from "@eigenflow/flows";
import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { backend, createTracker, track } from "../src/index.ts";

it("solves from scratch whatever the spectrum", () => {
  const spectra = fc.array(fc.constantFrom(0, 1, 1 + 1e-15, -2, 1e-9, 1e-17, 1e-200, 3), {
    minLength: 1,
    maxLength: 14,
  });
  const property = fc.property(spectra, fc.nat(), (values, seed) => {
    const A = withEigenvalues(() => values, seed).matrix(0);
    const result = track([A]);
    expect(Math.max(residual(A, result), orthogonality(result))).toBeLessThan(3e-14);
    expect(result.values).toEqual(result.values.toSorted());
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it.each([2, 5, 9, 24])("gives exact eigendata of unrelated samples at n = %i", (n) => {
  const tracker = createTracker({ n });
  for (let seed = 0; seed < 100; seed++) {
    const A = genericFlow(n, seed)(0).map((entry) => entry * 10 ** ((seed * 37) % 50));
    const { current } = tracker.push(A);
    expect(Math.max(residual(A, current), orthogonality(current))).toBeLessThan(1e-12);
  }
});

it.each([31, 70])("stays orthogonal where only a few columns take more passes, at n = %i", (n) => {
  const [flow, tracker] = [genericFlow(n, n), createTracker({ n })];
  for (let k = 0; k < 100; k++) {
    const { current } = tracker.push(flow(k / 100));
    expect(Math.max(residual(flow(k / 100), current), orthogonality(current))).toBeLessThan(2e-13);
  }
});

it("tracks at n = 512", () => {
  const flow = genericFlow(512);
  const tracker = createTracker({ n: 512 });
  const steps = [0, 1, 2].map((k) => tracker.push(flow(k * 1e-4)));
  expect(Math.max(residual(flow(2e-4), steps[2].current), orthogonality(steps[2].current))).toBeLessThan(1e-12);
  expect(() => createTracker({ n: 5000 })).toThrow(/past the limit/);
});

it.each([1, 2, 3, 8, 9, 30, 57])("solves linear systems of size %i, and knows a singular one", (size) => {
  const solver = backend.createSolver(size);
  const fill = (P) => {
    const q = P.mmul(Matrix.columnVector(Array.from({ length: size }, (_, k) => k + 1)));
    P.to2DArray().forEach((row, i) => solver.augmented.set([...row, q.get(i, 0)], i * solver.stride));
  };
  const P = Matrix.from1DArray(size, size, genericFlow(size)(0));
  fill(size > 1 ? P.set(0, 0, 0) : P);
  expect(solver.solve()).toBe(true);
  solver.solution.forEach((x, k) => expect(x).toBeCloseTo(k + 1, 8));
  fill(P.setRow(0, size > 1 ? P.getRow(1) : [0]));
  expect(solver.solve()).toBe(false);
});

it("keeps ten thousand trackers apart", () => {
  const trackers = Array.from({ length: 10_000 }, () => createTracker({ n: 2 }));
  const steps = trackers.map((tracker, k) => tracker.push([k, 0, 0, -1]));
  expect(steps.every((step, k) => step.current.values[1] === k)).toBe(true);
});

it("does not hand on the memory of a dropped tracker while its answer is held", async () => {
  setFlagsFromString("--expose-gc");
  const { values } = createTracker({ n: 1 }).push([7]).current;
  for (let round = 0; round < 4; round++) {
    runInNewContext("gc")();
    await setTimeout(5);
    for (let k = 0; k < 50; k++) expect(createTracker({ n: 1 }).push([k]).next.values[0]).toBe(k);
  }
  expect(values[0]).toBe(7);
});
