import fc from "fast-check";
import { expect, test } from "vitest";
import { ascending, columnOf, distance, dot, rowOf, samplesOf, spectrumOf, times, worstResidual } from "./flows.ts";
import { flows, run } from "./random-flows.ts";

const RUNS = { seed: Number(process.env.EIGENFLOW_SEED ?? 1), numRuns: Number(process.env.EIGENFLOW_RUNS ?? 25) };

test("any flow gives the wanted eigenpairs, orthonormal and to the tolerance", () => {
  const property = fc.property(flows, (flow) => {
    const { result, pencils, spectra } = run(flow);
    spectra.forEach((spectrum, k) => {
      const [row, values] = [rowOf(result, k), spectrum.map(({ value }) => value)];
      const norm = Math.max(...values.map(Math.abs));
      expect(distance(ascending(row.values), ascending(values.slice(0, flow.m))), `${k}`).toBeLessThan(1e-9 * norm);
      const { sum, mass } = pencils[k];
      expect(worstResidual(sum, row, mass), `${k}`).toBeLessThan(1e-9 * Math.max(...spectrumOf(sum).map(Math.abs)));
      const sorted = flow.follow === "sorted" || k === 0 ? ascending(row.values) : row.values;
      expect(distance(row.values, sorted), `${k}`).toBeLessThan(1e-9 * norm);
      const V = Array.from(row.values, (_, label) => columnOf(row, label));
      const defects = V.flatMap((x, i) =>
        V.map((y, j) => Math.abs(dot(x, mass ? times(mass, y) : y) - Number(i === j))),
      );
      expect(Math.max(...defects), `${k}`).toBeLessThan(1e-11);
    });
  });
  fc.assert(property, { ...RUNS, endOnFailure: true });
});

test("an eigenvalue that enters from another part is an exchange, and on a slow flow nothing else is", () => {
  const property = fc.property(flows, (given) => {
    const flow = { ...given, hasTwin: false };
    const { result, spectra } = run(flow);
    const members = spectra.map((spectrum) => ascending(spectrum.slice(0, flow.m).map(({ part }) => part)).join());
    const entries = [...members.keys()].filter((k) => k > 0 && members[k] !== members[k - 1]);
    const exchanges = [...new Set(samplesOf(result, "exchange"))];
    expect(exchanges).toEqual(expect.arrayContaining(entries));
    const isSlow = flow.tau === 0.01 && flow.jump === 0 && flow.noise === 0;
    if (isSlow && flow.follow !== "vectors") expect(exchanges).toEqual(entries);
  });
  fc.assert(property, { ...RUNS, endOnFailure: true });
});
