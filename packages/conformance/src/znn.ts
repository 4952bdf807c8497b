import { type DenseFunction, paperFlow, withEigenvalues } from "@eigenflow/flows";
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { eventsOf, median, range, residuals, samplesOf, settled, square, worst } from "./measures.ts";
import { SEED, type Subject } from "./subject.ts";

/** The eigenvalue of one pair under the paper's 5-IFD recursion, typed in from its formulas. */
function papersRecursion(flow: DenseFunction, pair: number, tau: number, eta: number, length: number): number[] {
  const A = range(length).map((k) => square(flow(k * tau)));
  const n = A[0].rows;
  const z: Matrix[] = [];
  for (const k of range(4)) {
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(A[k]);
    const x = eigenvectorMatrix.getColumnVector(pair);
    if (k > 0 && x.dot(z[k - 1].subMatrix(0, n - 1, 0, 0)) < 0) x.neg();
    z.push(Matrix.columnVector([...x.to1DArray(), realEigenvalues[pair]]));
  }
  const sum = (terms: Matrix[], k: number, weights: number[]): Matrix =>
    weights.map((weight, j) => Matrix.mul(terms[k - j], weight)).reduce((one, other) => one.add(other));
  for (let k = 3; k < length - 1; k++) {
    const x = z[k].subMatrix(0, n - 1, 0, 0);
    const shifted = Matrix.sub(A[k], Matrix.eye(n).mul(z[k].get(n, 0)));
    const rate = sum(A, k, [11, -18, 9, -2]).div(6 * tau);
    const P = Matrix.zeros(n + 1, n + 1).setSubMatrix(shifted, 0, 0);
    P.setSubMatrix(Matrix.mul(x, -1), 0, n).setSubMatrix(x.transpose().neg(), n, 0);
    const q = [...Matrix.mul(shifted, eta).add(rate).mmul(x).neg().to1DArray(), (eta / 2) * (x.dot(x) - 1)];
    z.push(
      solve(P, Matrix.columnVector(q))
        .mul((9 / 4) * tau)
        .add(sum(z, k, [-1, 6, 5, -2]).div(8)),
    );
  }
  return z.map((state) => state.get(n, 0));
}

export function znnConformance({ track, exact }: Subject): void {
  const method = "znn";

  describe("znn", () => {
    it("is the paper's recursion", async () => {
      const flow = paperFlow({ seed: SEED });
      const result = await track(flow, { method, stencil: "5ifd", eta: 4.5, tau: 0.005, end: 0.5 });
      for (const pair of [0, 3, 6]) {
        const oracle = papersRecursion(flow, pair, 0.005, 4.5, result.length);
        expect(worst(oracle.map((value, k) => Math.abs(result.values[7 * k + pair] - value)))).toBeLessThan(exact);
      }
      expect(median(settled(residuals(flow, result, "predicted")))).toBeGreaterThan(1e-9);
    });

    it.each([
      ["euler", 2],
      ["5ifd", 4],
      ["6ifd", 4],
      ["7ifd", 5],
    ])("converges with %s at order %i", async (stencil, order) => {
      const { matrix } = withEigenvalues((t) => [-4, 0, 4].map((level, k) => level + Math.sin(t + k)), SEED);
      const errorAt = async (tau: number): Promise<number> =>
        median(residuals(matrix, await track(matrix, { method, stencil, tau, end: 20 }), "predicted").slice(10 / tau));
      expect(Math.abs(Math.log2((await errorAt(0.01)) / (await errorAt(0.005))) - order)).toBeLessThan(0.3);
    });

    it("starts anew after a jump", async () => {
      const flow = paperFlow({ jumps: [1, 2], seed: SEED });
      const result = await track(flow, { method, stencil: "5ifd", eta: 80, tau: 0.001, end: 3 });
      expect(samplesOf(result, "jump")).toEqual([1000, 2000]);
      expect(worst(settled(residuals(flow, result, "predicted"), [1000, 2000]))).toBeLessThan(1e-6);
    });

    it("reports its breakdown at the paper's avoided crossing, and recovers unless it is told not to", async () => {
      const flow = paperFlow({ seed: SEED });
      const options = { method, stencil: "5ifd", eta: 4.5, tau: 0.005, start: 18, end: 20 } as const;
      const [recovered, left] = [await track(flow, options), await track(flow, { ...options, recover: false })];
      for (const result of [recovered, left]) expect(eventsOf(result, "lost")[0].t).toBeCloseTo(19.17, 1);
      expect(worst(residuals(flow, recovered, "predicted").slice(300))).toBeLessThan(1e-4);
      expect(worst(residuals(flow, left, "predicted").slice(300))).toBeGreaterThan(1e-3);
    });
  });
}
