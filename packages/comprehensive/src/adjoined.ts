// The paper's outlook A: below the system of pair i stands one row for each earlier pair j, which lets xⱼᵀxᵢ decay.
// That makes more rows than unknowns, so it is solved by least squares, as MATLAB's backslash would.
import { assemblePair, leastSquares, type System } from "@eigenflow/core/znn";

function withOrthogonalityRows(name: string, earlierVectorsMove: boolean): System {
  return {
    name,
    prepare(n) {
      const stride = n + 2;
      const augmented = new Float64Array(2 * n * stride);
      return (point, zdot) => {
        const { z, mu } = point;
        let singular = 0;
        for (let i = 0; i < n; i++) {
          const xi = i * (n + 1);
          assemblePair(point, i, augmented.fill(0), stride);
          for (let j = 0; j < i; j++) {
            const [row, xj] = [(n + 1 + j) * stride, j * (n + 1)];
            for (let k = 0; k < n; k++) {
              augmented[row + k] = z[xj + k];
              augmented[row + n + 1] -= (mu * z[xj + k] + (earlierVectorsMove ? zdot[xj + k] : 0)) * z[xi + k];
            }
          }
          if (leastSquares(augmented, stride, n + 1 + i, zdot.subarray(xi, xi + n + 1)) <= n) singular++;
        }
        return singular;
      };
    },
  };
}

/** The per-pair systems with the rows xⱼᵀẋᵢ = −μ xⱼᵀxᵢ − ẋⱼᵀxᵢ for j < i. */
export const adjoined: System = /* @__PURE__ */ withOrthogonalityRows("adjoined", true);

/** The same without the term in ẋⱼ, as the paper prints it: there only xᵢ depends on t. The true ż does not satisfy it. */
export const adjoinedFrozen: System = /* @__PURE__ */ withOrthogonalityRows("adjoined-frozen", false);
