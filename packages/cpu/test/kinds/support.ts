// Flows with known eigenpaths, and measures of a result, in complex arithmetic of their own on ml-matrix.
import { SEED } from "@eigenflow/conformance";
import * as reference from "@eigenflow/core/reference";
import { crossingFlow, genericFlow } from "@eigenflow/flows";
import { inverse, Matrix } from "ml-matrix";
import * as cpu from "../../src/index.ts";

export const BACKENDS = [
  ["cpu", cpu],
  ["reference", reference],
];

/** The seeds of a property. The reference back end is slow, and takes fewer. */
export function seedsFor(name) {
  const runs = Number(process.env.EIGENFLOW_RUNS ?? 8);
  return Array.from({ length: name === "cpu" ? runs : Math.ceil(runs / 4) }, (_, k) => 1000 * SEED + k);
}

export const range = (count) => Array.from({ length: count }, (_, k) => k);
/** NaN if any is. */
export const worst = (figures) => Array.from(figures).reduce((a, b) => Math.max(a, b), 0);
export const kindsOf = (result) => result.events.map(({ kind }) => kind);

/** An n by n matrix, real or complex, as the real one of twice the size in which a + ib is [a −b; b a]. */
export function embed(entries, n) {
  const isComplex = entries.length === 2 * n * n;
  const Z = new Matrix(2 * n, 2 * n);
  for (let k = 0; k < n * n; k++) {
    const [i, j] = [2 * Math.floor(k / n), 2 * (k % n)];
    const [re, im] = isComplex ? [entries[2 * k], entries[2 * k + 1]] : [entries[k], 0];
    Z.set(i, j, re).set(i + 1, j + 1, re).set(i + 1, j, im).set(i, j + 1, -im); // prettier-ignore
  }
  return Z;
}

export function flatten(Z, complex = true) {
  const n = Z.rows / 2;
  const entry = (k, part) => Z.get(2 * Math.floor(k / n) + part, 2 * (k % n));
  return new Float64Array((complex ? 2 : 1) * n * n).map((_, k) => (complex ? entry(k >> 1, k % 2) : entry(k, 0)));
}

export function diagonal(values, n) {
  const entries = new Float64Array(2 * n * n);
  const width = values.length / n;
  values.forEach((value, k) => (entries[2 * (n + 1) * Math.floor(k / width) + (k % width)] = value));
  return embed(entries, n);
}

/** A smooth flow of matrices without any symmetry, of norm about `size`. */
export function wobble(n, seed, size, complex = true) {
  const parts = range(4).map((k) => genericFlow(n, 4 * seed + k + 1e6));
  return (t) => {
    const [a, b, c, d] = parts.map((part) => part(t));
    const entries = range(n * n).flatMap((k) =>
      k % n >= k / n ? [a[k], complex ? c[k] : 0] : [b[k], complex ? d[k] : 0],
    );
    return embed(entries, n).mul(size / 3);
  };
}

/** U(t) D(t) U(t)ᴴ, where U is the Cayley transform of a skew flow. */
export function hermitianWith(curves, seed) {
  const n = curves(0).length;
  const [B, I] = [wobble(n, seed, 2), Matrix.eye(2 * n)];
  return cached((t) => {
    const K = B(t);
    K.sub(K.transpose());
    const U = inverse(Matrix.sub(I, K)).mmul(Matrix.add(I, K));
    return flatten(U.mmul(diagonal(curves(t), n)).mmul(U.transpose()));
  });
}

/** X(t) A(t) X(t)⁻¹ with a well conditioned X. */
export function disguised(flow, n, seed, complex) {
  const B = wobble(n, seed, 0.6, complex);
  return cached((t) => {
    const X = B(t).add(Matrix.eye(2 * n));
    return flatten(X.mmul(embed(flow(t), n)).mmul(inverse(X)), complex);
  });
}

/** L(t) A(t) L(t)ᴴ and L(t) L(t)ᴴ, a pencil with the eigenvalues of A. */
export function pencilWith(flow, n, seed, { complex, varies }) {
  const B = wobble(n, seed + 1, 0.6, complex);
  const L = (t) => B(varies ? t : 0).add(Matrix.eye(2 * n));
  const around = (t, A) => flatten(L(t).mmul(A).mmul(L(t).transpose()), complex);
  return { matrix: cached((t) => around(t, embed(flow(t), n))), mass: cached((t) => around(t, Matrix.eye(2 * n))) };
}

/** Complex curves whose real parts cross, and start in ascending order. */
export function complexCurves(n, seed) {
  const [re, im] = [crossingFlow(n, seed).values, crossingFlow(n, seed + 500).values];
  return (t) => Float64Array.from(range(n).flatMap((k) => [re(t)[k], im(t)[n - 1 - k]]));
}

export function rowOf(result, k, which = "current") {
  const cut = (array) => array.subarray((k * array.length) / result.length, ((k + 1) * array.length) / result.length);
  return which === "current"
    ? { values: cut(result.values), vectors: cut(result.vectors) }
    : { values: cut(result.predictedValues), vectors: cut(result.predictedVectors) };
}

export function residualOf(n, matrix, { values, vectors }, mass) {
  const unit = worst(matrix.map(Math.abs)) || 1;
  const [A, V] = [embed(matrix, n).div(unit), embed(vectors, n)];
  const VD = V.mmul(diagonal(values, n).div(unit));
  return A.mmul(V).sub(mass ? embed(mass, n).mmul(VD) : VD).norm() / (A.norm() || 1); // prettier-ignore
}

export function residuals(flow, result, which, mass) {
  return Array.from(result.t, (t, k) => residualOf(result.n, flow(t), rowOf(result, k, which), mass?.(t)));
}

export function orthogonalities(result, mass) {
  return Array.from(result.t, (t, k) => {
    const V = embed(rowOf(result, k).vectors, result.n);
    return V.transpose().mmul(mass ? embed(mass(t), result.n).mmul(V) : V).sub(Matrix.eye(V.rows)).norm(); // prettier-ignore
  });
}

export function valueErrors(curves, result) {
  return Array.from(result.t, (t, k) => {
    const truth = curves(t);
    return worst(rowOf(result, k).values.map((value, j) => Math.abs(value - truth[j])));
  });
}

/** For each step and label, the overlap of the vector with the one before it. */
export function overlaps(result) {
  const { n } = result;
  return range(result.length - 1).flatMap((k) => {
    const G = embed(rowOf(result, k).vectors, n).transpose().mmul(embed(rowOf(result, k + 1).vectors, n)); // prettier-ignore
    return range(n).map((j) => ({ re: G.get(2 * j, 2 * j), im: G.get(2 * j + 1, 2 * j) }));
  });
}

export const phaseSteps = (result) => overlaps(result).map(({ re, im }) => Math.abs(Math.atan2(im, re)));

/** Remembers a flow's samples, which are costly and are asked for several times. */
function cached(flow) {
  const known = new Map();
  return (t) => known.get(t) ?? known.set(t, flow(t)).get(t);
}
