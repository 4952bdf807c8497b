// Knyazev's locally optimal block preconditioned conjugate gradients. Each iteration takes the lowest Ritz vectors of
// [X, P, W]: the block, the way it has just come, and its preconditioned residuals.
import { Noise } from "../algebra/noise.ts";
import { SmallEigensolver } from "../algebra/small-eigen.ts";
import { addColumns, type Block, dot, lengthOf, mix, type Multiply, projectOut, zeros } from "../algebra/vectors.ts";
import { Chebyshev } from "./chebyshev.ts";
import { testDefinite } from "./definite.ts";
import { type Problem, Stalled } from "./problem.ts";
import { Subspace } from "./subspace.ts";

/** A guard is good enough when its residual is this share of its distance from the wanted eigenvalues. */
const GUARD_SLACK = 0.01;
const REFRESH_EVERY = 100;
/** So many recent bases join the search space when a guess is not good enough. */
export const RECALLED = 3;

export interface BlockSettings {
  readonly n: number;
  /** How many eigenpairs are wanted, and how many columns there are with the guards. */
  readonly wanted: number;
  readonly columns: number;
  readonly hasMass: boolean;
  /** Whether the guards have to be as exact as the others. */
  readonly exactGuards: boolean;
  readonly maxIterations: number;
  readonly preconditioner: Multiply | undefined;
}

export class BlockSolver {
  /** Its first columns are the answer. */
  readonly space: Subspace;
  private readonly settings: BlockSettings;
  private readonly noise = new Noise(1);
  private readonly chebyshev: Chebyshev;
  private readonly work: Float64Array[];
  private polynomial: { readonly problem: Problem; readonly shift: number; readonly inverse: Multiply } | undefined;

  constructor(settings: BlockSettings) {
    const { n, columns, hasMass } = settings;
    const small = new SmallEigensolver();
    this.settings = settings;
    this.space = new Subspace(n, (Math.max(2, RECALLED) + 1) * columns + 1, hasMass, small);
    this.chebyshev = new Chebyshev(n, this.noise, small);
    this.work = zeros(4, n);
  }

  /** Starts from the Ritz vectors of the guesses, filled up with random vectors. */
  start(problem: Problem, guesses: Block): void {
    const { space, settings } = this;
    space.clear();
    space.extendBy(problem, guesses);
    for (let tries = 0; space.size < settings.columns; tries++) {
      if (tries > 10 * settings.columns) throw new Stalled("its mass is singular to working precision");
      this.noise.fill(space.vacant);
      space.extend(problem);
    }
    space.compress(settings.columns, []);
  }

  /**
   * Extrapolation multiplies the errors that earlier solves have left. They lie in the span of the bases that it was
   * made from, where Rayleigh–Ritz removes most of them for a few products.
   */
  recall(problem: Problem, past: Block, precision: number): void {
    if (this.all().every((j) => this.excess(j, precision) <= 1)) return;
    this.space.extendBy(problem, past);
    this.space.compress(this.settings.columns, this.all());
  }

  /** Iterates until ‖Ax − θMx‖ ≤ precision ‖x‖. A pair that is there costs no more products. */
  converge(problem: Problem, precision: number): void {
    const { space, settings } = this;
    for (let iteration = 0; ; iteration++) {
      const excess = this.all().map((j) => this.excess(j, precision));
      const moving = this.all().filter((j) => !(excess[j] <= 1));
      if (moving.length === 0) return;
      if (iteration === settings.maxIterations) {
        const times = Math.max(...excess).toPrecision(2);
        throw new Stalled(`after ${iteration} iterations a residual is still ${times} times what it should be`);
      }
      const K = this.preconditioner(problem);
      for (const j of moving) {
        K(space.residual(j, this.work[0]), space.vacant);
        space.extend(problem);
      }
      space.compress(settings.columns, moving);
      if ((iteration + 1) % REFRESH_EVERY > 0) continue;
      space.refresh(problem);
      space.compress(settings.columns, []);
    }
  }

  /** Converges, and takes in outsiders until there is none. */
  complete(problem: Problem, precision: number): void {
    for (let round = 0; round <= 4 * this.settings.columns; round++) {
      this.converge(problem, precision);
      if (!this.takeOutsider(problem, precision)) return;
    }
    throw new Stalled("eigenvalues keep turning up beyond the tracked ones");
  }

  /**
   * Looks for an eigenvalue outside the block that lies below σ, the highest wanted one. There is none if A − σM is
   * positive definite on the complement of the block. A guard that is not exact is coupled to the complement by its
   * residual r, and the Schur complement takes that in as − r rᵀ / (θ − σ).
   */
  takeOutsider(problem: Problem, precision: number): boolean {
    const { space, settings } = this;
    const { n, wanted, columns, maxIterations } = settings;
    if (columns === n) return false;
    const [X, MX] = [space.V.slice(0, columns), space.MV.slice(0, columns)];
    const [r, p, w, image] = this.work;
    const sigma = space.values[wanted - 1] - precision * dot(X[wanted - 1], X[wanted - 1]);
    const guards = this.all().slice(wanted);
    const residuals = guards.map((j) => space.residual(j, new Float64Array(n)));
    const B: Multiply = (vector, result) => {
      problem.A(vector, result);
      problem.M?.(vector, image);
      mix(result, 1, result, -sigma, problem.M ? image : vector);
      const couplings = guards.map((j, g) => dot(residuals[g], vector) / (sigma - space.values[j]));
      addColumns(result, residuals, couplings);
      projectOut(result, MX, X);
    };
    const inverse = this.preconditioner(problem);
    const K: Multiply = (vector, result) => {
      inverse(vector, result);
      projectOut(result, X, MX);
    };
    projectOut(this.noise.fill(r), MX, X);
    const verdict = testDefinite(B, K, [r, p, w], maxIterations);
    if (verdict === "undecided") throw new Stalled("the search for eigenvalues beyond the tracked ones did not end");
    if (verdict === "definite") return false;
    space.extendBy(problem, [p]);
    space.compress(columns, []);
    return true;
  }

  /** The user's, or else a polynomial, which is made anew when the Ritz values have moved. */
  preconditioner(problem: Problem): Multiply {
    const { space, settings, polynomial } = this;
    if (settings.preconditioner) return settings.preconditioner;
    const top = settings.columns - 1;
    const spread = space.values[top] - space.values[0];
    const doubt = lengthOf(space.residual(0, this.work[3])) / lengthOf(space.MV[0]);
    const margin = Math.max(doubt, spread / 10, 1e-10);
    const shift = space.values[0] - margin;
    const width = space.values[top] - shift;
    if (polynomial?.problem === problem && Math.abs(shift - polynomial.shift) < width / 2) return polynomial.inverse;
    const inverse = this.chebyshev.inverse(problem.nearShifted(space.values[0], margin), space.V[top], width);
    this.polynomial = { problem, shift, inverse };
    return inverse;
  }

  /** The largest ‖Ax − θMx‖ / ‖x‖ in the block. */
  worstResidual(): number {
    const { space, work } = this;
    return Math.max(...this.all().map((j) => lengthOf(space.residual(j, work[0])) / lengthOf(space.V[j])));
  }

  private all(): number[] {
    return Array.from({ length: this.settings.columns }, (_, j) => j);
  }

  /** A Ritz pair's residual over what it may be. */
  private excess(j: number, precision: number): number {
    const { space, settings } = this;
    const distance = settings.exactGuards ? 0 : space.values[j] - space.values[settings.wanted - 1];
    const length = lengthOf(space.V[j]);
    const allowed = Math.max(precision * length, (GUARD_SLACK * distance) / length);
    return lengthOf(space.residual(j, this.work[0])) / allowed;
  }
}
