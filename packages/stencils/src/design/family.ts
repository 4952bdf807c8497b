// Every formula of order p reads τ ż[k] = w(x) z[k+1], where x steps back by one sample, ∇ = 1 − x, and
//
//     w(x) = ∇ − Σ ∇^m / (m (m − 1)) + ∇^p g(x),     m = 2 … p − 1.
//
// The first terms are the series of −x log x. The polynomial g is free, so no choice of it loses the order.
import Fraction from "fraction.js";

/** The coefficients of (1 − x)^power x^shift. */
function difference(power: number, shift: number, size: number): number[] {
  const coefficients = new Array<number>(size).fill(0);
  for (let j = 0, binomial = 1; j <= power; binomial = (binomial * (j - power)) / (j + 1), j++) {
    coefficients[shift + j] = binomial;
  }
  return coefficients;
}

const dot = (x: readonly number[], y: readonly number[]): number => x.reduce((sum, entry, k) => sum + entry * y[k], 0);

/** The formulas of one order and length. A point of the family is the change to w in an orthonormal basis. */
export class Family {
  readonly dimension: number;
  private readonly base: Fraction[];
  /** ∇^p x^i, and what Gram and Schmidt make of them. */
  private readonly differences: number[][];
  private readonly axes: number[][] = [];
  /** The shortest w of the family, which is the point 0. */
  private readonly origin: number[];

  constructor(order: number, length: number) {
    const size = length + 1;
    this.dimension = size - order;
    this.base = difference(1, 0, size).map((entry) => new Fraction(entry));
    for (let m = 2; m < order; m++) {
      difference(m, 0, size).forEach((entry, j) => (this.base[j] = this.base[j].sub(entry, m * (m - 1))));
    }
    this.differences = Array.from({ length: this.dimension }, (_, shift) => difference(order, shift, size));
    for (const vector of this.differences) {
      const axis = this.beyondAxes(vector);
      const norm = Math.sqrt(dot(axis, axis));
      this.axes.push(axis.map((entry) => entry / norm));
    }
    this.origin = this.beyondAxes(this.base.map(Number));
  }

  /** The weights a and β at a point. */
  formulaAt(point: readonly number[]): { a: number[]; beta: number } {
    const [lead, ...rest] = this.polynomialAt(point);
    return { a: rest.map((entry) => -entry / lead), beta: 1 / lead };
  }

  /** The exact weights of a formula near a point whose g has this denominator, by Babai's nearest plane. */
  roundedAt(point: readonly number[], denominator: number): string[] | undefined {
    const target = this.polynomialAt(point);
    let w = this.base;
    for (let i = this.dimension - 1; i >= 0; i--) {
      const [axis, vector] = [this.axes[i], this.differences[i]];
      const share = (dot(target, axis) - dot(w.map(Number), axis)) / dot(vector, axis);
      const g = new Fraction(Math.round(share * denominator), denominator);
      w = w.map((entry, j) => entry.add(g.mul(vector[j])));
    }
    return w[0].equals(0) ? undefined : w.slice(1).map((entry) => entry.neg().div(w[0]).toFraction());
  }

  private polynomialAt(point: readonly number[]): number[] {
    const w = this.origin.slice();
    this.axes.forEach((axis, i) => {
      for (let j = 0; j < w.length; j++) w[j] += point[i] * axis[j];
    });
    return w;
  }

  /** The second round removes what rounding left of the first. */
  private beyondAxes(vector: number[]): number[] {
    return [...this.axes, ...this.axes].reduce((rest, axis) => {
      const overlap = dot(rest, axis);
      return rest.map((entry, j) => entry - overlap * axis[j]);
    }, vector);
  }
}
