import { assemblePair, type System } from "@eigenflow/core/znn";
import { comprehensive } from "./comprehensive.ts";

/**
 * AV − VD = 0 with n unit lengths, as one system. It has the per-pair systems on its diagonal, and so their solution.
 *
 *     | P₁       | | ż₁ |   | q₁ |
 *     |    ⋱     | | ⋮  | = | ⋮  |
 *     |       Pₙ | | żₙ |   | qₙ |
 */
export const stacked: System = /* @__PURE__ */ comprehensive("stacked", (point, augmented, stride) => {
  const { n } = point;
  const size = n * (n + 1);
  for (let pair = 0, first = 0; pair < n; pair++, first += n + 1) {
    assemblePair(point, pair, augmented.subarray(first * stride + first), stride);
    // That leaves q beside its block.
    for (let row = first * stride; row <= (first + n) * stride; row += stride) {
      const q = augmented[row + first + n + 1];
      augmented[row + first + n + 1] = 0;
      augmented[row + size] = q;
    }
  }
});
