import type { System } from "@eigenflow/core/znn";
import { comprehensive } from "./comprehensive.ts";

/**
 * The upper triangles of VᵀAV − D = 0 and VᵀV − I = 0, so that orthogonality is part of the system. For i ≤ j:
 *
 *     (Axᵢ)ᵀẋⱼ + (Axⱼ)ᵀẋᵢ − δᵢⱼ λ̇ᵢ = −η (xᵢᵀAxⱼ − δᵢⱼ λᵢ) − xᵢᵀȦxⱼ
 *        xᵢᵀẋⱼ +    xⱼᵀẋᵢ          = −μ (xᵢᵀxⱼ − δᵢⱼ)
 */
export const coupled: System = /* @__PURE__ */ comprehensive("coupled", (point, augmented, stride) => {
  const { n, A, rate, z, eta, mu } = point;
  const q = n * (n + 1);
  const rowsOf = (i: number, j: number): number => (j * (j + 1) + 2 * i) * stride;
  // Each pair of vectors has two rows. Entry k of xᵢ adds its terms to the rows of every pair that it is in.
  for (let i = 0; i < n; i++) {
    const xi = i * (n + 1);
    for (let k = 0; k < n; k++) {
      let Ax = 0;
      let rateX = 0;
      for (let l = 0; l < n; l++) {
        Ax += A[k * n + l] * z[xi + l];
        rateX += rate[k * n + l] * z[xi + l];
      }
      for (let j = 0; j < n; j++) {
        const row = rowsOf(Math.min(i, j), Math.max(i, j));
        const column = j * (n + 1) + k;
        const times = i === j ? 2 : 1;
        augmented[row + column] = times * Ax;
        augmented[row + stride + column] = times * z[xi + k];
        if (j < i) continue;
        augmented[row + q] -= (eta * Ax + rateX) * z[column];
        augmented[row + stride + q] -= mu * z[xi + k] * z[column];
      }
    }
    const row = rowsOf(i, i);
    augmented[row + xi + n] = -1;
    augmented[row + q] += eta * z[xi + n];
    augmented[row + stride + q] += mu;
  }
});
