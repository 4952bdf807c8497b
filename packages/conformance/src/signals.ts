import { crossingFlow, type DenseFunction, genericFlow, paperFlow, withNoise } from "@eigenflow/flows";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { between, seeds } from "./labels.ts";
import {
  distance,
  largestVectorStep,
  median,
  range,
  residualOf,
  residuals,
  rowOf,
  samplesOf,
  settled,
  square,
} from "./measures.ts";
import { valueErrors, worst } from "./measures.ts";
import { SEED, type Subject } from "./subject.ts";

/** A flow plus a fixed random matrix times a signal. */
function disturbed(flow: DenseFunction, signal: (t: number) => number, seed: number): DenseFunction {
  const B = genericFlow(Math.sqrt(flow(0).length), seed + 1)(0);
  return (t) => flow(t).map((entry, k) => entry + signal(t) * B[k]);
}

export function signalConformance({ track, exact, runs }: Subject): void {
  const parameters = { seed: SEED, numRuns: runs, endOnFailure: true };
  const breaks = ["jump", "outlier"];

  describe("jumps, outliers and noise", () => {
    it("finds a step or a corner of any size at its first sample, and recovers", () =>
      fc.assert(
        fc.asyncProperty(
          seeds,
          between(Math.log10(1e5 * exact), 1),
          between(0.001, 0.009),
          fc.boolean(),
          async (seed, power, early, isCorner) => {
            const at = 1 - early;
            const signal = (t: number): number => (t < at ? 0 : 10 ** power * (isCorner ? t - at : 1));
            const flow = disturbed(crossingFlow(4, seed).matrix, signal, seed);
            const result = await track(flow, { tau: 0.01, end: 1.6 });
            expect(result.events.filter(({ kind }) => breaks.includes(kind))).toMatchObject([
              { kind: "jump", sample: 100 },
            ]);
            expect(worst(residuals(flow, result))).toBeLessThan(exact);
            expect(worst(settled(residuals(flow, result, "predicted"), [100]))).toBeLessThan(10 * exact);
          },
        ),
        parameters,
      ));

    it("carries labels across a jump by their vectors", async () => {
      const { matrix, values } = crossingFlow(5, SEED);
      const flipped =
        (of: DenseFunction): DenseFunction =>
        (t) =>
          of(t).map((entry) => (t > 0.505 ? -entry : entry));
      const result = await track(flipped(matrix), { tau: 0.01, end: 1 });
      expect(worst(valueErrors(flipped(values), result))).toBeLessThan(20 * exact);
    });

    it("reports a jump at the last sample", async () => {
      const result = await track(paperFlow({ jumps: [0.5], seed: SEED }), { tau: 0.01, end: 0.5 });
      expect(samplesOf(result, "jump")).toEqual([50]);
    });

    it("takes no smooth pulse for a jump", () =>
      fc.assert(
        fc.asyncProperty(seeds, between(0.03, 0.2), between(-4, 0.5), async (seed, width, power) => {
          const pulse = (t: number): number => 10 ** power * Math.exp(-(((t - 1.5) / width) ** 2));
          const result = await track(disturbed(genericFlow(3, seed), pulse, seed), { tau: 0.01, end: 3 });
          expect(result.events.filter(({ kind }) => breaks.includes(kind))).toEqual([]);
        }),
        parameters,
      ));

    it("loses neither labels nor history to one wild sample", () =>
      fc.assert(
        fc.asyncProperty(seeds, between(Math.log10(1e4 * exact), 8), async (seed, power) => {
          const { matrix, values } = crossingFlow(6, seed);
          const flow = disturbed(matrix, (t) => (Math.abs(t - 1) < 1e-3 ? 10 ** power : 0), seed);
          const result = await track(flow, { tau: 0.01, end: 1.5 });
          expect(result.events.filter(({ kind }) => breaks.includes(kind))).toMatchObject([
            { kind: "outlier", sample: 100 },
          ]);
          expect(worst(residuals(flow, result))).toBeLessThan(exact);
          expect(worst(valueErrors(values, result).toSpliced(100, 1))).toBeLessThan(20 * exact);
          expect(worst(residuals(flow, result, "predicted").slice(102))).toBeLessThan(100 * exact);
        }),
        parameters,
      ));

    it.each([1e-9, 1e-6, 1e-4, 1e-2])(
      "predicts within 3 times a noise of %d, and better than holding",
      async (sigma) => {
        const clean = paperFlow({ jumps: [], seed: SEED });
        const flow = withNoise(clean, sigma, SEED);
        const result = await track(flow, { tau: 0.005, end: 6 });
        const later = range(result.length).slice(200);
        const times = later.map((k) => result.t[k]);
        const noise = median(
          times.map(
            (t) =>
              square(flow(t))
                .sub(square(clean(t)))
                .norm() / square(flow(t)).norm(),
          ),
        );
        const predicted = median(residuals(flow, result, "predicted").slice(200));
        expect(predicted).toBeLessThan(3 * noise);
        expect(predicted).toBeLessThan(median(later.map((k) => residualOf(flow(result.t[k]), rowOf(result, k - 1)))));
        expect(worst(residuals(flow, result))).toBeLessThan(exact);
        expect(result.events.filter(({ kind }) => breaks.includes(kind))).toEqual([]);
      },
    );

    it("takes no noise for a jump, even in one dimension", () =>
      fc.assert(
        fc.asyncProperty(seeds, fc.integer({ min: 1, max: 3 }), between(-12, 0), async (seed, n, power) => {
          const result = await track(withNoise(genericFlow(n, seed), 10 ** power, seed), { tau: 0.01, end: 5 });
          expect(result.events.filter(({ kind }) => breaks.includes(kind))).toEqual([]);
        }),
        parameters,
      ));
  });
}

export function samplingConformance({ track, exact, refusesGaps }: Subject): void {
  describe("sampling", () => {
    const { matrix, values } = crossingFlow(5, SEED);

    it("predicts on an uneven clock", async () => {
      const times = range(400).map((k) => 0.01 * k + 0.002 * Math.sin(k * k));
      const result = await track(matrix, { times });
      expect(samplesOf(result, "jump")).toEqual([]);
      expect(worst(valueErrors(values, result))).toBeLessThan(20 * exact);
      expect(worst(settled(residuals(matrix, result, "predicted")))).toBeLessThan(100 * exact);
    });

    it("takes neither a pause nor a change of rate for a jump", async () => {
      const times = range(400).map((k) => 0.002 * k + (k > 100 ? 0.5 : 0) + 0.02 * Math.max(k - 250, 0));
      const result = await track(matrix, { times });
      expect(result.events.filter(({ kind }) => kind === "jump" || kind === "outlier")).toEqual([]);
      expect(worst(valueErrors(values, result))).toBeLessThan(20 * exact);
      for (const sigma of [1e-10, 1e-7, 1e-4, 1e-2]) {
        const { events } = await track(withNoise(matrix, sigma, SEED), { times });
        expect(events.filter(({ kind }) => kind === "jump" || kind === "outlier")).toEqual([]);
      }
    });

    it(`${refusesGaps ? "refuses to bridge" : "bridges"} missing samples on request`, async () => {
      const flow: DenseFunction = (t) => (t > 0.995 && t < 1.045 ? matrix(t).fill(NaN, 3, 4) : matrix(t));
      const answer = track(flow, { tau: 0.01, end: 2, missing: "coast" });
      if (refusesGaps) return expect(answer).rejects.toThrow(/cannot take missing samples/);
      const result = await answer;
      expect(samplesOf(result, "missing")).toEqual([100, 101, 102, 103, 104]);
      expect(samplesOf(result, "jump")).toEqual([]);
      expect(worst(valueErrors(values, result))).toBeLessThan(1e4 * exact);
      expect(largestVectorStep(result)).toBeLessThan(0.02);
    });

    it("holds the last eigendata as its naive prediction", async () => {
      const result = await track(matrix, { tau: 0.01, end: 2, method: "hold" });
      expect(distance(result.predictedVectors.subarray(25), result.vectors)).toBe(0);
      expect(worst(valueErrors(values, result))).toBeLessThan(20 * exact);
    });

    it("gives the same eigendata without predictions", async () => {
      const result = await track(matrix, { tau: 0.01, end: 2, predict: false });
      expect(result.predictedValues.every(Number.isNaN)).toBe(true);
      expect(worst(valueErrors(values, result))).toBeLessThan(20 * exact);
    });

    it("stays within a tolerance that is set above the noise", async () => {
      const flow = withNoise(matrix, 1e-7, SEED);
      const result = await track(flow, { tau: 0.002, end: 1, tolerance: 1e-5 });
      expect(worst(residuals(flow, result))).toBeLessThan(2e-5);
      expect(worst(valueErrors(values, result))).toBeLessThan(2e-4);
    });
  });
}
