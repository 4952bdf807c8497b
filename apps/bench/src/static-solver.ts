import type { Eigendata } from "@eigenflow/core";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { munkres } from "munkres";

/** What users do today: ml-matrix at every sample, and perhaps an optimal assignment of its vectors to the last ones. */
export function staticSolver(n: number, matches: boolean): (sample: Float64Array) => Eigendata {
  let last: Matrix | undefined;
  return (sample) => {
    const solved = new EigenvalueDecomposition(Matrix.from1DArray(n, n, sample), { assumeSymmetric: true });
    let [values, V] = [solved.realEigenvalues, solved.eigenvectorMatrix];
    if (matches && last) {
      const overlaps = last.transpose().mmul(V);
      const pairs = munkres(Matrix.abs(overlaps).neg().to2DArray()).sort(([one], [other]) => one - other);
      const columns = pairs.map(([, column]) => column);
      V = V.subMatrixColumn(columns).mulRowVector(
        pairs.map(([label, column]) => Math.sign(overlaps.get(label, column))),
      );
      values = columns.map((column) => solved.realEigenvalues[column]);
    }
    last = V;
    return { values: Float64Array.from(values), vectors: Float64Array.from(V.to1DArray()) };
  };
}
