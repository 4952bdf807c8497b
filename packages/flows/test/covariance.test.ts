import { expect, it } from "vitest";
import { covarianceFlow, runningCovariance } from "../src/index.ts";

const rows = Array.from({ length: 50 }, (_, k) => [1e6 + Math.sin(k), Math.cos(0.3 * k) * k]);
const signals = { n: 2, length: rows.length, tau: 0.5, rows: () => rows };

it("is the covariance under weights that decay by 1 − 1/W, with the rest of the weight on the first row", () => {
  const window = 8;
  const weights = rows.map((_, k) => (1 - 1 / window) ** (rows.length - 1 - k) / (k === 0 ? 1 : window));
  const average = (of) => rows.reduce((sum, row, k) => sum + weights[k] * of(row), 0);
  const mean = [0, 1].map((i) => average((row) => row[i]));
  const wanted = [0, 1].flatMap((i) => [0, 1].map((j) => average((row) => (row[i] - mean[i]) * (row[j] - mean[j]))));
  const flow = covarianceFlow(signals, window);
  for (let pass = 0; pass < 2; pass++) {
    expect([...[...flow.samples()].at(-1)]).toEqual(wanted.map((entry) => expect.closeTo(entry, 8)));
  }
  expect(flow).toMatchObject({ n: 2, length: 50, tau: 0.5, kind: "symmetric" });
});

it("leaves out a row that holds NaN", () => {
  const after = runningCovariance(1, 2);
  expect([NaN, 1, NaN, 5].map((x) => after([x])[0])).toEqual([NaN, 0, NaN, 4]);
});

it("refuses a window of one row, and rows that are infinite or of another size", () => {
  expect(() => covarianceFlow(signals, 1)).toThrow(/above 1/);
  expect(() => runningCovariance(2, 5)([1, Infinity])).toThrow(/sample 0 holds Infinity in channel 1/);
  expect(() => runningCovariance(2, 5)([1])).toThrow(/every row needs 2/);
});
