import type { SmallEigensolver } from "../algebra/small-eigen.ts";
import { type Block, dot, dots, lengthOf, mix, projectOut, recombine, scale, zeros } from "../algebra/vectors.ts";
import { type Problem, Stalled } from "./problem.ts";

/** A vector that keeps this share of its length in a pass of Gram–Schmidt is orthogonal to working precision. */
const KEPT = 0.1;
const MOST_PASSES = 3;
/** What is left of a vector below this share of it is rounding. */
const DEPENDENT = 1e-13;

/** Makes v orthogonal to V, in the inner product that MV stands for, and of length 1. False if V spans it. */
function orthogonalise(v: Float64Array, V: Block, MV: Block): boolean {
  let left = 1;
  for (let pass = 0; pass <= MOST_PASSES; pass++) {
    const length = lengthOf(v);
    if (pass > 0) left *= length;
    if (!(length > 0 && length < Infinity && left > DEPENDENT)) return false;
    scale(v, 1 / length);
    if (pass > 0 && length > KEPT) return true;
    projectOut(v, V, MV);
  }
  return false;
}

/** An M-orthonormal basis V of a search space, with A V, M V and H = VᵀAV. */
export class Subspace {
  readonly V: Block;
  readonly AV: Block;
  readonly MV: Block;
  size = 0;
  /** After `compress`, the Ritz values of the first columns, in ascending order. */
  values: number[] = [];
  private H: number[][] = [];
  private readonly small: SmallEigensolver;

  constructor(n: number, capacity: number, hasMass: boolean, small: SmallEigensolver) {
    this.V = zeros(capacity, n);
    this.AV = zeros(capacity, n);
    this.MV = hasMass ? zeros(capacity, n) : this.V;
    this.small = small;
  }

  /** Where the next vector is written, for `extend` to take it. */
  get vacant(): Float64Array {
    return this.V[this.size];
  }

  clear(): void {
    this.size = 0;
    this.H = [];
  }

  /** Takes in what is new in the vacant column, for one product. False if nothing is. */
  extend({ A, M }: Problem): boolean {
    const { V, AV, MV, size, vacant } = this;
    if (size === vacant.length || !orthogonalise(vacant, V.slice(0, size), MV.slice(0, size))) return false;
    if (M) {
      M(vacant, MV[size]);
      const length = Math.sqrt(dot(vacant, MV[size]));
      if (!(length > 0)) throw new Stalled("its mass is not positive definite");
      for (const vector of [vacant, MV[size]]) scale(vector, 1 / length);
    }
    A(vacant, AV[size]);
    const row = dots(V.slice(0, ++this.size), AV[size]);
    if (!row.every(Number.isFinite)) throw new Stalled("a product with it is not finite");
    this.H.push(row);
    return true;
  }

  extendBy(problem: Problem, vectors: Block): void {
    for (const vector of vectors) {
      this.vacant.set(vector);
      this.extend(problem);
    }
  }

  /** Builds the same space from new products, since rounding gathers in those that were only recombined. */
  refresh(problem: Problem): void {
    const columns = this.V.slice(0, this.size);
    this.clear();
    this.extendBy(problem, columns);
  }

  /**
   * Rayleigh–Ritz. Keeps the `count` lowest Ritz vectors, and after them the way that those in `moving` have come
   * from the first `count` columns. These directions are made orthogonal in the small space, where it is exact.
   */
  compress(count: number, moving: readonly number[]): void {
    const { size, H } = this;
    const { values, vectors } = this.small.solve(H);
    const C = vectors.slice(0, count);
    for (const j of moving) {
      const direction = vectors[j].slice().fill(0, 0, count);
      if (C.length < size && orthogonalise(direction, C, C)) C.push(direction);
    }
    for (const block of new Set([this.V, this.AV, this.MV])) recombine(block.slice(0, size), C);
    const rows = H.map((_, i) => Float64Array.from(H, (_, j) => (j <= i ? H[i][j] : H[j][i])));
    this.H = C.map((c, i) => dots(C.slice(0, i + 1), Float64Array.from(dots(rows, c))));
    this.size = C.length;
    this.values = values.slice(0, count);
  }

  /** A x − θ M x of a Ritz pair. */
  residual(j: number, result: Float64Array): Float64Array {
    mix(result, 1, this.AV[j], -this.values[j], this.MV[j]);
    return result;
  }
}
