import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { crossingFlow, jumpMatrix, paperFlow, seedMatrix, switching, withNoise } from "../src/index.ts";

const square = (entries) => Matrix.from1DArray(Math.sqrt(entries.length), Math.sqrt(entries.length), entries);
const spectrum = (entries) => new EigenvalueDecomposition(square(entries)).realEigenvalues;
const closeTo = (values) => Array.from(values, (value) => expect.closeTo(value, 11));

it.each([1, 2, 5, 12])("gives the true eigenpaths of a known flow at n = %i", (n) => {
  const { matrix, values, vectors } = crossingFlow(n, 3);
  const V = square(vectors(0.7));
  expect(
    V.transpose()
      .mmul(square(matrix(0.7)))
      .mmul(V)
      .to1DArray(),
  ).toEqual(closeTo(Matrix.diag(values(0.7)).to1DArray()));
  expect(spectrum(matrix(0))).toEqual(closeTo(values(0)));
});

it("hides the paper's matrices under a similarity, and switches at the jumps", () => {
  const flow = paperFlow({ seed: 4 });
  expect(flow(1).includes(0)).toBe(false);
  expect(spectrum(flow(7.999))).toEqual(closeTo(spectrum(seedMatrix(7.999))));
  expect(spectrum(flow(8))).toEqual(closeTo(spectrum(jumpMatrix(8))));
  expect(spectrum(flow(14.5))).toEqual(closeTo(spectrum(seedMatrix(14.5))));
  expect(flow(1)).toEqual(paperFlow({ seed: 4 })(1));
  expect(flow(1)).not.toEqual(paperFlow({ seed: 5 })(1));
});

it("switches on a sample that rounding puts just before the switch", () => {
  expect(switching([() => Float64Array.of(0), () => Float64Array.of(1)], [0.9])(3 * 0.3)[0]).toBe(1);
});

it("adds white noise that depends on the time alone", () => {
  const flow = withNoise(() => new Float64Array(1), 0.5, 1);
  const noise = Array.from({ length: 20_000 }, (_, k) => flow(k / 8)[0]);
  const correlation = (lag) => noise.reduce((sum, x, k) => sum + x * noise.at(k - lag), 0) / noise.length;
  expect(correlation(0)).toBeCloseTo(0.25, 1.7);
  expect(correlation(1)).toBeCloseTo(0, 1.7);
  expect(flow(2)[0]).toBe(noise[16]);
});
