import {
  crossingFlow,
  type DenseFunction,
  paperFlow,
  withEigenvalues,
  withNoise,
  withSimilarity,
} from "@eigenflow/flows";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { distance, eventsOf, largestVectorStep, range, residuals, rowOf, valueErrors, worst } from "./measures.ts";
import { SEED, type Subject } from "./subject.ts";

export const seeds = fc.nat(1e6);

/** Uniform, where fast-check's own doubles crowd around zero. */
export const between = (low: number, high: number): fc.Arbitrary<number> =>
  fc.nat(1e6).map((k) => low + ((high - low) * k) / 1e6);

/** Two levels that come within `gap` of each other at `centre`, and a third. */
function nearMiss(gap: number, centre: number, seed: number): DenseFunction {
  const block: DenseFunction = (t) =>
    Float64Array.of(Math.sin(t - centre), gap / 2, 0, gap / 2, centre - t, 0, 0, 0, 3 + t);
  return withSimilarity(block, seed);
}

export function labelConformance({ track, exact, runs }: Subject): void {
  const parameters = { seed: SEED, numRuns: runs, endOnFailure: true };

  describe("labels", () => {
    it.each([0.01, 0.004])("tells the paper's 29 crossings from its avoided one at tau = %d", async (tau) => {
      const result = await track(paperFlow({ seed: SEED }), { tau, end: 20 });
      expect(eventsOf(result, "crossing")).toHaveLength(29);
      const last = eventsOf(result, "avoided").at(-1);
      expect(last?.t).toBeCloseTo(19.158178, 5);
      expect(last?.gap).toBeCloseTo(4.485116e-3, 8);
    });

    it("gives labels and signs that do not depend on the sampling", async () => {
      const flow = paperFlow({ jumps: [], seed: SEED });
      const [fine, coarse] = [await track(flow, { tau: 0.004, end: 20 }), await track(flow, { tau: 0.02, end: 20 })];
      const differences = range(coarse.length).map((k) =>
        distance(rowOf(coarse, k).vectors, rowOf(fine, 5 * k).vectors),
      );
      expect(worst(differences)).toBeLessThan(1e5 * exact);
    });

    it("reports every crossing of random curves, where they are equal", () =>
      fc.assert(
        fc.asyncProperty(seeds, fc.integer({ min: 2, max: 8 }), async (seed, n) => {
          const { matrix, values } = crossingFlow(n, seed);
          const result = await track(matrix, { tau: 0.01, end: 3 });
          expect(worst(valueErrors(values, result))).toBeLessThan(20 * exact);
          const truth = Array.from(result.t, values);
          const changes = (i: number, j: number): number =>
            truth.filter((row, k) => k > 0 && row[i] < row[j] !== truth[k - 1][i] < truth[k - 1][j]).length;
          const crossings = eventsOf(result, "crossing");
          expect(crossings).toHaveLength(
            range(n).reduce((sum, i) => range(i).reduce((s, j) => s + changes(i, j), sum), 0),
          );
          for (const { t, labels: [i, j] = [], resolution = 0 } of crossings) {
            expect(Math.abs(values(t)[i] - values(t)[j])).toBeLessThan(1e-4 + resolution);
          }
        }),
        parameters,
      ));

    it("turns at a near miss of any width, with the signs of the true curves", () =>
      fc.assert(
        fc.asyncProperty(seeds, between(Math.log10(1e3 * exact), -2), between(0.5, 1), async (seed, power, centre) => {
          const gap = 10 ** power;
          const flow = nearMiss(gap, centre, seed);
          const result = await track(flow, { tau: 0.01, end: 1.5 });
          expect(result.events.map(({ kind, labels }) => [kind, labels])).toEqual([["avoided", [0, 1]]]);
          expect(Math.abs(Number(result.events[0].gap) / gap - 1)).toBeLessThan(1e-2);
          expect(Math.abs(result.events[0].t - centre)).toBeLessThan(1e-5);
          const later = range(result.length).slice(12);
          expect(later.every((k) => result.values[3 * k] < result.values[3 * k + 1])).toBe(true);
          const foreseen = later.map((k) => distance(rowOf(result, k, "predicted").vectors, rowOf(result, k).vectors));
          expect(worst(foreseen)).toBeLessThan(0.01);
          // A positive coupling turns the lower vector from e1 to −e2, and the upper one from e2 to e1.
          const coupling = withSimilarity(() => Float64Array.of(0, 1, 0, 1, 0, 0, 0, 0, 0), seed)(0);
          const [first, last] = [rowOf(result, 0).vectors, rowOf(result, result.length - 1).vectors];
          const turn = (label: number): number =>
            coupling.reduce(
              (sum, c, k) => sum + c * first[3 * Math.floor(k / 3) + label] * last[3 * (k % 3) + label],
              0,
            );
          expect([Math.round(turn(0)), Math.round(turn(1))]).toEqual([-1, 1]);
        }),
        parameters,
      ));

    it("passes through a narrow near miss when it follows the vectors", async () => {
      const result = await track(nearMiss(1e-6, 1.0037, SEED), { tau: 0.01, end: 2, follow: "vectors" });
      expect(result.values.at(-3)).toBeGreaterThan(Number(result.values.at(-2)));
      expect(largestVectorStep(result)).toBeLessThan(0.01);
    });

    it("keeps values and predictions sorted on request", async () => {
      const { matrix, values } = crossingFlow(6, SEED);
      const result = await track(matrix, { tau: 0.01, end: 4, follow: "sorted" });
      expect(worst(valueErrors((t) => values(t).sort(), result))).toBeLessThan(20 * exact);
      expect(distance(result.predictedValues.subarray(72), result.values.subarray(72))).toBeLessThan(100 * exact);
    });

    it("follows random clusters through each other", () =>
      fc.assert(
        fc.asyncProperty(seeds, fc.array(fc.nat(3), { minLength: 2, maxLength: 8 }), async (seed, picks) => {
          const curves = crossingFlow(4, seed).values;
          const { matrix, values } = withEigenvalues((t) => picks.toSorted().map((k) => curves(t)[k]), seed);
          const result = await track(matrix, { tau: 0.01, end: 3 });
          expect(worst(valueErrors(values, result))).toBeLessThan(20 * exact);
          expect(worst(residuals(matrix, result))).toBeLessThan(exact);
          expect(largestVectorStep(result)).toBeLessThan(0.05);
          expect(result.events.filter(({ kind }) => kind !== "crossing" && kind !== "avoided")).toEqual([]);
        }),
        parameters,
      ));

    it("carries labels through crossings that noise blurs over many samples", () =>
      fc.assert(
        fc.asyncProperty(seeds, between(-7, -2.7), async (seed, power) => {
          const { matrix, values } = withEigenvalues((t) => [t - 1.3, 0.2 * t - 0.5, 0.7 - t, 2 - 1.4 * t], seed);
          const flow = withNoise(matrix, 10 ** power, seed);
          const result = await track(flow, { tau: 0.002, end: 2 });
          expect(worst(valueErrors(values, result))).toBeLessThan(20 * 10 ** power);
          expect(worst(residuals(flow, result))).toBeLessThan(exact);
          expect(result.events.map(({ kind }) => kind)).toEqual(range(5).map(() => "crossing"));
        }),
        parameters,
      ));
  });
}
