import { crossingFlow, paperFlow, withEigenvalues } from "@eigenflow/flows";
import { describe, expect, it } from "vitest";
import { distance, largestVectorStep, orthogonalities, range, residuals, samplesOf } from "./measures.ts";
import { settled, valueErrors, worst } from "./measures.ts";
import { SEED, type Subject } from "./subject.ts";

export function accuracyConformance({ track, exact, sizes }: Subject): void {
  describe("accuracy", () => {
    it("predicts the paper's flow to rounding, through both jumps", async () => {
      const flow = paperFlow({ seed: SEED });
      const result = await track(flow, { tau: 0.005, end: 20 });
      expect(samplesOf(result, "jump")).toEqual([1600, 2900]);
      expect(worst(residuals(flow, result))).toBeLessThan(exact);
      expect(worst(orthogonalities(result))).toBeLessThan(exact);
      expect(worst(settled(residuals(flow, result, "predicted"), [1600, 2900]))).toBeLessThan(10 * exact);
      expect(worst(settled(orthogonalities(result, "predicted"), [1600, 2900]))).toBeLessThan(exact);
    });

    it.each(sizes)("follows known eigenpaths through their crossings at n = %i", async (n) => {
      const { matrix, values } = crossingFlow(n, SEED);
      const result = await track(matrix, { tau: 0.01, end: n > 20 ? 0.3 : 3 });
      expect(worst(valueErrors(values, result))).toBeLessThan(20 * exact);
      expect(worst(residuals(matrix, result))).toBeLessThan(exact);
      expect(worst(orthogonalities(result))).toBeLessThan(exact);
      expect(largestVectorStep(result)).toBeLessThan(0.02);
    });

    it("passes through a triple crossing that lies on a sample", async () => {
      const { matrix, values } = withEigenvalues((t) => [t - 1, 0, 1 - t, 3 + t], SEED);
      const result = await track(matrix, { tau: 0.01, end: 2 });
      expect(worst(valueErrors(values, result))).toBeLessThan(10 * exact);
      expect(largestVectorStep(result)).toBeLessThan(0.02);
      expect(samplesOf(result, "crossing")).toEqual([100, 100, 100]);
    });

    it("keeps the basis of an eigenvalue that stays repeated", async () => {
      const curves = crossingFlow(3, SEED).values;
      const { matrix, values } = withEigenvalues((t) => [0, 0, 0, 1, 2, 2].map((k) => curves(t)[k]), SEED);
      const result = await track(matrix, { tau: 0.01, end: 6 });
      expect(worst(valueErrors(values, result))).toBeLessThan(10 * exact);
      expect(worst(residuals(matrix, result))).toBeLessThan(exact);
      expect(largestVectorStep(result)).toBeLessThan(0.03);
    });

    it.each([
      ["zero", range(9).map(() => 0)],
      ["the identity", [1, 0, 0, 1]],
      ["a diagonal", [1, 0, 0, 0, -1, 0, 0, 0, 1]],
      ["all ones", range(16).map(() => 1)],
    ])("finds nothing to report on a constant flow: %s", async (_, entries) => {
      const flow = (): Float64Array => Float64Array.from(entries);
      for (const end of [0, 1, 40]) {
        const result = await track(flow, { end });
        expect(result.events).toEqual([]);
        expect(worst([...residuals(flow, result), ...orthogonalities(result)])).toBeLessThan(exact);
        expect(largestVectorStep(result)).toBeLessThan(exact);
      }
    });

    it.each([2 ** -700, 2 ** 60, 2 ** 700])("gives the same answers in other units: %d", async (scale) => {
      const flow = paperFlow({ jumps: [1], seed: SEED });
      const plain = await track(flow, { tau: 1 / 128, end: 2.5 });
      const scaled = await track((t) => flow(t * 2 ** 30).map((a) => a * scale), {
        tau: 2 ** -37,
        end: 2.5 * 2 ** -30,
      });
      expect(scaled.events.map(({ kind, sample }) => [kind, sample])).toEqual(
        plain.events.map(({ kind, sample }) => [kind, sample]),
      );
      expect(
        distance(
          scaled.values.map((value) => value / scale),
          plain.values,
        ),
      ).toBeLessThan(10 * exact);
    });

    it.each(["deadbeat", "znn"] as const)("%s does not see the future", async (method) => {
      const flow = paperFlow({ seed: SEED });
      const options = { tau: 0.005, end: 0.5, method };
      const one = await track(flow, options);
      const other = await track((t) => flow(t).map((entry) => (t > 0.2999 ? entry + 1e-3 : entry)), options);
      expect(one.predictedValues.subarray(0, 7).every(Number.isNaN)).toBe(true);
      expect(other.predictedVectors.subarray(0, 61 * 49)).toEqual(one.predictedVectors.subarray(0, 61 * 49));
      expect(other.predictedValues[61 * 7]).not.toBe(one.predictedValues[61 * 7]);
    });
  });
}
