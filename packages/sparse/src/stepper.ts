import { type Eigendata, type Sample, UnsupportedError } from "@eigenflow/core";
import { FORECAST, INCOMING, MISS, NORM, ONE_PASS, PROBE, ROTATED } from "@eigenflow/core/backend";
import type { Correction, Labelling, Recursion, Settings, Stepper, Weights } from "@eigenflow/core/backend";
import { type Block, dot, gram, lengthOf, mix, recombine, zeros } from "./algebra/vectors.ts";
import { Bases } from "./bases.ts";
import { type Defects, defectsOf } from "./defects.ts";
import { Samples, type ScaledProblem } from "./flow/samples.ts";
import { Fault } from "./flow/terms.ts";
import type { SparseSettings } from "./options.ts";
import { placings } from "./placing.ts";
import { MinresRecursion } from "./recursion.ts";
import { BlockSolver, RECALLED } from "./solver/lobpcg.ts";

/** A vector whose cosine to its guess is above this was only corrected, not turned. */
const CORRECTED = 0.99;

function noDenseSamples(): never {
  throw new UnsupportedError("the sparse back end keeps no dense samples");
}

/**
 * Core's stepper contract for a block of columns: the wanted eigenvectors and a few guards beyond them. Its norms of
 * samples are 2-norms, in the units of the eigenvalues.
 */
export class SparseStepper implements Stepper {
  readonly current: Eigendata;
  readonly next: Eigendata;
  readonly reading = new Float64Array(2);
  readonly samples: Samples;
  readonly bases: Bases;
  readonly solver: BlockSolver;
  /** Why the last sample or mass was refused, where core cannot tell. */
  fault: string | undefined;
  /** How many samples were admitted and forecasts made. An error after one of them leaves a step half done. */
  changes = 0;
  /** How `current` was published the last two times. */
  labellings: readonly Labelling[] = [];
  private readonly settings: SparseSettings;
  private readonly images: Float64Array[];
  /** Whether the forecast was searched for outsiders, and then whether the newest sample is as good as searched. */
  private isForecastClear = false;
  private isSampleClear = false;

  constructor(settings: SparseSettings) {
    const { n, columns, hasMass, sign, core } = settings;
    this.settings = settings;
    [this.current, this.next] = [0, 1].map(() => ({
      values: new Float64Array(columns),
      vectors: new Float64Array(n * columns),
    }));
    this.samples = new Samples(n, hasMass, sign, core.asymmetry);
    this.bases = new Bases(n, columns);
    this.solver = new BlockSolver(settings);
    this.images = zeros(columns, n);
  }

  recursion({ znn, tau = 1 }: Settings): Recursion | undefined {
    return znn && new MinresRecursion(this, this.settings, znn, tau);
  }

  takeMass(mass: Sample): boolean {
    return this.attempt(mass, "has a mass that ", () => this.samples.takeMass(mass));
  }

  admit(sample: Sample): boolean {
    return this.attempt(sample, "", () => {
      const { samples, reading } = this;
      reading[MISS] = samples.admit(sample);
      reading[NORM] = samples.norm;
      // No eigenvalue is further from the forecast's than the miss (Weyl).
      this.isSampleClear = this.isForecastClear && reading[MISS] <= this.settings.aim * samples.norm;
      this.bases.age();
      this.changes++;
    });
  }

  dropPrevious(): void {
    this.samples.dropPrevious();
    this.bases.dropPrevious();
    this.isSampleClear = false;
  }

  combine(place: number, weights: Weights): void {
    this.samples.combine(place, weights);
    if (place !== FORECAST) return;
    this.isForecastClear = false;
    this.changes++;
  }

  measure(weights: Weights): number {
    return this.samples.measure(weights);
  }

  /** An eigenspace that reaches the block's last column may go on outside, where nothing would stop its drift. */
  guess(slot: number, weights: Weights): void {
    const { sign, core } = this.settings;
    this.bases.guess(slot, weights, (column, age) => {
      const values = this.values(age).map((value) => sign * value);
      return this.isOpen(values, column, core.tolerance * this.samples.norm);
    });
    if (slot === 0) this.isSampleClear = false;
  }

  measureBases(weights: Weights): number {
    return this.bases.measure(weights, this.ranked(0).slice(0, this.settings.wanted));
  }

  correct(slot: number, place: number, asked: number): Correction {
    const { solver, settings } = this;
    const precision = Math.max(asked, settings.aim);
    const problem = this.problemAt(place);
    const past = Array.from({ length: RECALLED }, (_, age) => this.bases.at(slot === 0 ? age + 1 : age).vectors);
    solver.start(problem, this.bases.at(slot).vectors);
    solver.recall(problem, past.flat(), precision);
    if (slot === PROBE || (place === 0 && this.isSampleClear)) solver.converge(problem, precision);
    else solver.complete(problem, precision);
    if (slot === INCOMING && place === FORECAST) this.isForecastClear = precision === settings.aim;
    return this.takeAnswer(slot, problem) ? ONE_PASS : ROTATED;
  }

  solve(slot: number, place: number): void {
    const { solver, settings } = this;
    const problem = this.problemAt(place);
    solver.start(problem, []);
    solver.complete(problem, settings.aim);
    const { values, vectors } = this.bases.open(slot);
    vectors.forEach((vector, column) => {
      const j = settings.sign > 0 ? column : settings.columns - 1 - column;
      vector.set(solver.space.V[j]);
      values[column] = solver.space.values[j] * problem.unit;
    });
  }

  problemAt(place: number): ScaledProblem {
    return this.samples.problemAt(place, this.values(0)[this.ranked(0)[0]]);
  }

  /**
   * Writes the solver's answer over the guess in a slot, and tells whether the guess was good. After a poor one the
   * columns continue the basis before, and a vector from outside takes the column that is left.
   */
  takeAnswer(slot: number, { unit }: ScaledProblem): boolean {
    const { V, MV, values: ritzValues } = this.solver.space;
    const { values, vectors } = this.bases.open(slot);
    let placed = placings(V, MV, vectors);
    const wasGood = placed.every(({ likeness }) => likeness > CORRECTED);
    const isRematched = !wasGood && slot >= INCOMING;
    if (isRematched) placed = placings(V, MV, this.bases.at(slot + 1).vectors);
    placed.forEach(({ column, sign }, j) => {
      mix(vectors[column], sign, V[j], 0, V[j]);
      values[column] = ritzValues[j] * unit;
    });
    if (isRematched) this.backdate(slot);
    return wasGood;
  }

  /** A slot's columns, from the wanted end of the spectrum inwards. */
  ranked(slot: number): number[] {
    return this.inwards(this.values(slot));
  }

  values(slot: number): Float64Array {
    return this.bases.at(slot).values;
  }

  overlaps(x: number, y: number): Float64Array {
    return gram(this.bases.at(x).vectors, this.massTimes(y));
  }

  leastOverlap(x: number, y: number): number {
    const images = this.massTimes(y);
    return Math.min(...this.bases.at(x).vectors.map((vector, j) => dot(vector, images[j])));
  }

  /** For a pencil, Xᵀ(A − λM)X with the mean λ of each entry's two columns, which is what moves the eigenvalues. */
  project(slot: number, place: number): Float64Array {
    const { samples, images } = this;
    const { values, vectors } = this.bases.at(slot);
    const A = samples.multiplier(samples.at(place).A, 1 / samples.massUnit);
    vectors.forEach((vector, j) => A(vector, images[j]));
    const S = gram(vectors, images);
    if (!this.settings.hasMass) return S;
    const G = gram(vectors, this.massTimes(slot, place));
    const m = values.length;
    return S.map((entry, k) => entry - ((values[Math.floor(k / m)] + values[k % m]) / 2) * G[k]);
  }

  transform(slot: number, matrix: Float64Array): void {
    const { values, vectors } = this.bases.open(slot);
    const m = values.length;
    recombine(
      vectors,
      vectors.map((_, j) => values.map((_, i) => matrix[i * m + j])),
    );
  }

  copy(from: number, to: number): void {
    const [source, { values, vectors }] = [this.bases.at(from), this.bases.open(to)];
    values.set(source.values);
    vectors.forEach((vector, j) => vector.set(source.vectors[j]));
  }

  publish(slot: number, labelling: Labelling, to: Eigendata): void {
    if (to === this.current) this.labellings = [labelling, ...this.labellings.slice(0, 1)];
    const { columns, signs } = labelling;
    columns.forEach((column, label) => {
      to.values[label] = this.values(slot)[column];
      this.writeColumn(this.bases.at(slot).vectors[column], signs[label], to.vectors, label);
    });
  }

  readVectors(slot: number): Float64Array {
    const rows = new Float64Array(this.current.vectors.length);
    this.bases.at(slot).vectors.forEach((vector, column) => this.writeColumn(vector, 1, rows, column));
    return rows;
  }

  writeVectors(slot: number, rows: Float64Array): void {
    const factor = Math.sqrt(this.samples.massUnit);
    this.bases.open(slot).vectors.forEach((vector, column, { length }) => {
      for (let i = 0; i < vector.length; i++) vector[i] = factor * rows[i * length + column];
    });
  }

  readonly readSample = noDenseSamples;
  readonly writeSample = noDenseSamples;

  /** The columns whose vectors lie mostly outside the block of the sample before. */
  strangers(slot: number): number[] {
    const { columns } = this.settings;
    const overlaps = this.overlaps(slot, slot + 1);
    const isStranger = (j: number): boolean =>
      lengthOf(overlaps.subarray(j * columns, (j + 1) * columns)) < Math.SQRT1_2;
    return this.ranked(slot).filter(isStranger);
  }

  /** The guards are left out: they are not published, and need not be exact. */
  defects(place: number, eigendata: Eigendata): Defects {
    return defectsOf(this.samples, place, eigendata, this.inwards(eigendata.values).slice(0, this.settings.wanted));
  }

  private inwards(values: Float64Array): number[] {
    return [...values.keys()].sort((i, j) => this.settings.sign * (values[i] - values[j]));
  }

  /**
   * A stranger's column held another eigenpair before. Its value there is overwritten, so that core does not seek an
   * avoided crossing on a curve that is made of two.
   */
  private backdate(slot: number): void {
    for (const column of this.strangers(slot)) this.values(slot + 1)[column] = this.values(slot)[column];
  }

  private isOpen(values: Float64Array, column: number, tie: number): boolean {
    const last = Math.max(...values);
    const tied = values.filter((value) => last - value <= tie).length;
    return (
      last - values[column] <= tie &&
      tied > this.settings.columns - this.settings.wanted &&
      values.length < this.settings.n
    );
  }

  private massTimes(slot: number, place = 0): Block {
    const { vectors } = this.bases.at(slot);
    const M = this.samples.massAt(place);
    if (M) vectors.forEach((vector, j) => M(vector, this.images[j]));
    return M ? this.images : vectors;
  }

  private writeColumn(vector: Float64Array, sign: number, rows: Float64Array, column: number): void {
    const { columns } = this.settings;
    const factor = sign / Math.sqrt(this.samples.massUnit);
    for (let i = 0; i < vector.length; i++) rows[i * columns + column] = factor * vector[i];
  }

  /** Core describes a fault in a dense matrix or in a coefficient better, since it names the entry. */
  private attempt(sample: Sample, subject: string, take: () => void): boolean {
    try {
      take();
      return true;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const hasBadCoefficient = "terms" in sample && Array.from(sample.coefficients ?? []).some((c) => c * 0 !== 0);
      if (!(sample instanceof Float64Array || hasBadCoefficient)) this.fault = subject + error.message;
      return false;
    }
  }
}
