import { distance, range, samplesOf, SEED, valueErrors, worst } from "@eigenflow/conformance";
import { track as trackOnCpu } from "@eigenflow/cpu";
import { crossingFlow, paperFlow, withEigenvalues } from "@eigenflow/flows";
import { expect, test } from "vitest";
import { extended, gist, trackOn } from "./device.ts";

const track = trackOn(extended);
const HERMITIAN = { kind: "hermitian", tau: 0.01 };

/** D A Dᴴ for a turning diagonal of phases D, which leaves the eigenvalues as they are. */
const twisted = (flow) => (t) => {
  const A = flow(t);
  const n = Math.sqrt(A.length);
  const angle = (k) => Math.sin(k * k + 0.3 * k * t);
  return Float64Array.from(
    range(n * n).flatMap((e) =>
      [Math.cos, Math.sin].map((part) => A[e] * part(angle(Math.floor(e / n)) - angle(e % n))),
    ),
  );
};

/** The largest entry of AV − VD at any sample. */
function largestDefect(flow, { n, t, values, vectors }) {
  const defects = Array.from(t).flatMap((time, k) => {
    const [A, V] = [flow(time), vectors.subarray(2 * k * n * n)];
    return range(n * n).map((e) => {
      const [i, j] = [Math.floor(e / n), e % n];
      let [re, im] = [0, 1].map((part) => -values[k * n + j] * V[2 * e + part]);
      for (const c of range(n)) {
        const [a, v] = [2 * (i * n + c), 2 * (c * n + j)];
        re += A[a] * V[v] - A[a + 1] * V[v + 1];
        im += A[a] * V[v + 1] + A[a + 1] * V[v];
      }
      return Math.hypot(re, im);
    });
  });
  return worst(defects);
}

test.each([1, 2, 8])(
  "known bands are followed through their crossings, with the CPU's phases, at n = %i",
  async (n) => {
    const { matrix, values } = crossingFlow(n, SEED);
    const options = { ...HERMITIAN, end: 3 };
    const [result, ofCpu] = [await track(twisted(matrix), options), trackOnCpu(twisted(matrix), options)];
    expect(worst(valueErrors(values, result))).toBeLessThan(1e-10);
    expect(largestDefect(twisted(matrix), result)).toBeLessThan(1e-10);
    expect(result.events.map(gist)).toEqual(ofCpu.events.map(gist));
    expect(distance(result.vectors, ofCpu.vectors)).toBeLessThan(1e-6);
    expect(distance(result.predictedVectors.subarray(40 * n * n), result.vectors.subarray(40 * n * n))).toBeLessThan(
      1e-6,
    );
  },
);

test("bands that stay double keep a smooth basis", async () => {
  const curves = crossingFlow(3, SEED).values;
  const { matrix, values } = withEigenvalues((t) => [0, 0, 1, 1, 2, 2].map((k) => curves(t)[k]), SEED);
  const result = await track(twisted(matrix), { ...HERMITIAN, end: 3 });
  expect(worst(valueErrors(values, result))).toBeLessThan(1e-10);
  expect(largestDefect(twisted(matrix), result)).toBeLessThan(1e-10);
  expect(distance(result.vectors.subarray(72), result.vectors)).toBeLessThan(0.05);
});

test("a narrow avoided crossing turns the labels, with the CPU's phases", async () => {
  const flow = twisted((t) => Float64Array.of(t - 0.503, 5e-7, 5e-7, 0.503 - t));
  const options = { ...HERMITIAN, end: 1 };
  const result = await track(flow, options);
  expect(result.events).toMatchObject([{ kind: "avoided", gap: expect.closeTo(1e-6, 8), t: expect.closeTo(0.503, 6) }]);
  expect(distance(result.vectors, trackOnCpu(flow, options).vectors)).toBeLessThan(1e-3);
});

test("a jump is found and solved", async () => {
  const flow = twisted(paperFlow({ jumps: [0.5], seed: SEED }));
  const result = await track(flow, { ...HERMITIAN, end: 1 });
  expect(samplesOf(result, "jump")).toEqual([50]);
  expect(largestDefect(flow, result)).toBeLessThan(1e-10);
});
