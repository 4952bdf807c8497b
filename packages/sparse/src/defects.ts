import type { Eigendata } from "@eigenflow/core";
import { dots, lengthOf, mix, zeros } from "./algebra/vectors.ts";
import type { Samples } from "./flow/samples.ts";

export interface Defects {
  /** ‖AV − MVD‖ / ‖M‖₂ for vectors of length one, which is in the units of the eigenvalues. */
  readonly residual: number;
  /** ‖VᵀMV − I‖. */
  readonly orthogonality: number;
}

/** Measures some labels of published eigendata against the sample of a place, with new products. */
export function defectsOf(samples: Samples, place: number, eigendata: Eigendata, labels: readonly number[]): Defects {
  const { values, vectors } = eigendata;
  const n = vectors.length / values.length;
  const unit = samples.norm * samples.massUnit || 1;
  const [A, M] = [samples.multiplier(samples.at(place).A, 1 / unit), samples.massAt(place)];
  const X = zeros(labels.length, n).map((x, j) =>
    x.map((_, i) => vectors[i * values.length + labels[j]] * Math.sqrt(samples.massUnit)),
  );
  const [Ax, Mx] = zeros(2, n);
  let [residual, orthogonality] = [0, 0];
  X.forEach((x, j) => {
    A(x, Ax);
    if (M) M(x, Mx);
    else Mx.set(x);
    mix(Ax, 1, Ax, (-values[labels[j]] * samples.massUnit) / unit, Mx);
    residual = Math.hypot(residual, lengthOf(Ax) / lengthOf(x));
    orthogonality = Math.hypot(orthogonality, ...dots(X, Mx).map((overlap, i) => overlap - Number(i === j)));
  });
  return { residual: (unit / samples.massNorm) * residual, orthogonality };
}
