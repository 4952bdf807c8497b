import { crossingFlow } from "@eigenflow/flows";
import { describe, expect, it } from "vitest";
import { BACKENDS, hermitianWith, kindsOf, orthogonalities, overlaps, phaseSteps, range } from "./support.ts";
import { residuals, rowOf, seedsFor, valueErrors, worst } from "./support.ts";

const kind = "hermitian";

describe.each(BACKENDS)("Hermitian flows on %s", (name, { track, createTracker }) => {
  it.each(name === "cpu" ? [1, 2, 3, 4, 5, 8, 11] : [1, 4])("follows known eigenpaths at n = %i", (n) => {
    const curves = crossingFlow(n, n).values;
    const flow = hermitianWith(curves, n);
    const result = track(flow, { kind, tau: 0.01, end: 2 });
    expect(worst(valueErrors(curves, result))).toBeLessThan(1e-11);
    expect(worst(residuals(flow, result))).toBeLessThan(1e-12);
    expect(worst(residuals(flow, result, "predicted").slice(12))).toBeLessThan(1e-11);
    expect(worst(orthogonalities(result))).toBeLessThan(1e-12);
    expect(worst(phaseSteps(result))).toBeLessThan(1e-6);
    const gap = (t, i, j) => curves(t)[i] - curves(t)[j];
    const pairs = range(n).flatMap((i) => range(i).map((j) => [i, j]));
    const crossings = range(200).flatMap((k) => pairs.filter((p) => gap(k / 100, ...p) * gap((k + 1) / 100, ...p) < 0));
    expect(kindsOf(result).filter((event) => event !== "avoided")).toEqual(crossings.map(() => "crossing"));
  });

  it("gathers the Berry phase of a spin that is carried round a cone", () => {
    const [c, s] = [Math.cos(1), Math.sin(1)];
    const flow = (t) => [c, 0, s * Math.cos(t), -s * Math.sin(t), s * Math.cos(t), s * Math.sin(t), -c, 0];
    const result = track(flow, { kind, tau: Math.PI / 200, end: 2 * Math.PI });
    const ends = { n: 2, length: 2, values: new Float64Array(4) };
    const vectors = Float64Array.from([0, 400].flatMap((k) => [...rowOf(result, k).vectors]));
    const phases = overlaps({ ...ends, vectors }).map(({ re, im }) => Math.atan2(im, re));
    expect(phases).toEqual([1, -1].map((sign) => expect.closeTo(sign * Math.PI * (1 - c), 4)));
  });

  it.each(["curves", "vectors", "sorted"])("measures a gap narrower than a step, and follows %s", (follow) => {
    const flow = (t) => [t - 0.503, 0, 3e-6, 4e-6, 3e-6, -4e-6, 0.503 - t, 0];
    const result = track(flow, { kind, follow, tau: 0.01, end: 1 });
    expect(result.events).toMatchObject([
      { kind: "avoided", t: expect.closeTo(0.503, 6), gap: expect.closeTo(1e-5, 9) },
    ]);
    expect(rowOf(result, 100).values[0]).toBeCloseTo(follow === "vectors" ? 0.497 : -0.497, 9);
    expect(worst(phaseSteps(result))).toBeLessThan(1e-6);
  });

  it("keeps the bases of Kramers pairs, which stay repeated and cross each other", () => {
    for (const seed of seedsFor(name).slice(0, 4)) {
      const single = crossingFlow(3, seed).values;
      const curves = (t) => Float64Array.from(range(6), (k) => single(t)[k >> 1]);
      const flow = hermitianWith(curves, seed);
      const result = track(flow, { kind, tau: 0.02, end: 3 });
      expect(worst(valueErrors(curves, result))).toBeLessThan(1e-11);
      expect(worst(residuals(flow, result))).toBeLessThan(1e-12);
      expect(worst(orthogonalities(result))).toBeLessThan(1e-12);
      expect(worst(overlaps(result).map(({ re }) => 1 - re))).toBeLessThan(0.01);
    }
  });

  it.each([1e-200, 1e200])("does not depend on units of %d", (unit) => {
    const curves = (t) => crossingFlow(3, 1).values(t).map((value) => value * unit); // prettier-ignore
    const result = track(hermitianWith(curves, 1), { kind, tau: 0.02, end: 2 });
    expect(worst(valueErrors(curves, result)) / unit).toBeLessThan(1e-11);
  });

  it("reports a jump, and solves unrelated samples exactly", () => {
    const flows = range(30).map((seed) => hermitianWith(crossingFlow(5, seed).values, seed));
    const jumping = (t) => flows[t < 0.495 ? 0 : 1](t);
    const result = track(jumping, { kind, tau: 0.01, end: 1 });
    expect(result.events.filter((event) => event.kind === "jump")).toMatchObject([{ sample: 50 }]);
    expect(worst(residuals(jumping, result))).toBeLessThan(1e-12);
    const unrelated = (t) => flows[t](0);
    expect(worst(residuals(unrelated, track(unrelated, { kind, end: 29 })))).toBeLessThan(1e-12);
  });

  it("converges with znn at the stencil's order, with continuous phases", () => {
    const flow = hermitianWith((t) => [-2 + Math.sin(t) / 2, Math.cos(t) / 2, 2 + t / 5], 3);
    const [coarse, fine] = [0.02, 0.01].map((tau) => track(flow, { kind, method: "znn", tau, end: 2 }));
    const [large, small] = [coarse, fine].map((run) => worst(residuals(flow, run, "predicted").slice(run.length >> 1)));
    expect(Math.log2(large / small)).toBeCloseTo(4, 0);
    expect(worst(phaseSteps(fine))).toBeLessThan(1e-6);
  });

  it("names the entry of a sample that is not Hermitian", () => {
    const tracker = createTracker({ n: 2, kind });
    expect(() => tracker.push([1, 0, 2, 1, 2, 1, 3, 0])).toThrow(/sample 0 is not Hermitian: entry \(0, 1\) is 2\+1i/);
  });
});
