import { addMultiple, adjoint, identity, widthOf } from "../dense.ts";

/**
 * The upper triangular W with Wᴴ M W = I, which is L⁻ᴴ for Cholesky's M = L Lᴴ. Elimination turns [M | I] into
 * [Lᴴ | L⁻¹]. There is none if a pivot is not positive, or is lost in the rounding of its entry.
 */
export function inverseFactor(M: Float64Array, n: number): Float64Array | undefined {
  const width = widthOf(M, n);
  const row = width * n;
  const [U, Z] = [adjoint(M, n), identity(n, width)];
  for (let k = 0; k < U.length; k++) U[k] = U[k] / 2 + M[k] / 2;
  for (let k = 0; k < n; k++) {
    const [top, diagonal] = [k * row, k * row + width * k];
    if (!(U[diagonal] > n * Number.EPSILON * Math.abs(M[diagonal]))) return undefined;
    const unit = 1 / Math.sqrt(U[diagonal]);
    for (let at = diagonal; at < top + row; at++) U[at] *= unit;
    for (let at = top; at < diagonal + width; at++) Z[at] *= unit;
    for (let i = k + 1; i < n; i++) {
      const above = top + width * i;
      const [re, im] = [-U[above], width === 2 ? U[above + 1] : 0];
      addMultiple(U, i * row + width * i, re, im, U, above, width * (n - i));
      addMultiple(Z, i * row, re, im, Z, top, width * (k + 1));
    }
  }
  return adjoint(Z, n, U);
}
