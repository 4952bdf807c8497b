import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { BASES_KEPT, FORECAST, INCOMING, LARGEST_NORM, MISS, NORM, SAMPLES_KEPT } from "../contract/stepper.ts";
import type { Correction, Labelling, Stepper, Weights } from "../contract/stepper.ts";
import { frobeniusNorm, magnitudeOf } from "../diagnostics.ts";
import { EigenflowError } from "../errors.ts";
import { writeLabelled } from "../labels/labelling.ts";
import type { Eigendata, Sample } from "../sample.ts";
import { type Basis, correct } from "./correction.ts";

const flat = (matrix: Matrix): Float64Array => Float64Array.from(matrix.to1DArray());
const norm = (matrix: Matrix): number => frobeniusNorm(matrix.to1DArray());

/** Places and slots count from −3, so that those with a name come first, and then the ages. */
const NAMED = 3;

/** Each operation as its formula. */
export class ReferenceStepper implements Stepper {
  readonly current: Eigendata;
  readonly next: Eigendata;
  readonly reading = new Float64Array(2);
  private readonly n: number;
  private readonly asymmetry: number;
  private readonly samples: Matrix[];
  private readonly bases: Basis[];

  constructor(n: number, asymmetry: number) {
    this.n = n;
    this.asymmetry = asymmetry;
    [this.current, this.next] = [0, 1].map(() => ({ values: new Float64Array(n), vectors: new Float64Array(n * n) }));
    const zero = Matrix.zeros(n, n);
    this.samples = new Array<Matrix>(NAMED + SAMPLES_KEPT).fill(zero);
    this.bases = Array.from({ length: NAMED + BASES_KEPT }, () => ({ X: zero, values: new Float64Array(n) }));
  }

  admit(sample: Sample): boolean {
    const given = this.square(sample as Float64Array);
    const size = norm(given);
    if (!(size < LARGEST_NORM && norm(Matrix.sub(given, given.transpose())) <= this.asymmetry * size)) return false;
    const A = Matrix.add(given, given.transpose()).div(2);
    this.reading[NORM] = norm(A);
    this.reading[MISS] = norm(Matrix.sub(A, this.sample(FORECAST)));
    this.samples.splice(NAMED, 0, A);
    this.samples.pop();
    this.bases.splice(NAMED + INCOMING, 0, this.bases.pop() as Basis);
    return true;
  }

  dropPrevious(): void {
    this.samples.push(...this.samples.splice(NAMED + 1, 1));
    this.bases.push(...this.bases.splice(NAMED + 1, 1));
  }

  combine(place: number, weights: Weights): void {
    this.samples[NAMED + place] = this.sum(weights, (age) => this.sample(age));
  }

  measure(weights: Weights): number {
    return norm(this.sum(weights, (age) => this.sample(age)));
  }

  guess(slot: number, weights: Weights): void {
    this.basis(slot).X = this.sum(weights, (age) => this.basis(age).X);
  }

  measureBases(weights: Weights): number {
    return norm(this.sum(weights, (age) => this.basis(age).X));
  }

  correct(slot: number, place: number, precision: number): Correction {
    return correct(this.basis(slot), this.sample(place), precision);
  }

  solve(slot: number, place: number): void {
    const A = this.sample(place);
    // ml-matrix's iteration does not end on NaN.
    if (!Number.isFinite(norm(A)))
      throw new EigenflowError("the extrapolated matrix overflowed: predict less far ahead");
    const magnitude = magnitudeOf(A.to1DArray());
    const solved = new EigenvalueDecomposition(Matrix.div(A, magnitude), { assumeSymmetric: true });
    this.basis(slot).X = solved.eigenvectorMatrix;
    this.values(slot).set(solved.realEigenvalues.map((value) => value * magnitude));
  }

  values(slot: number): Float64Array {
    return this.basis(slot).values;
  }

  overlaps(x: number, y: number): Float64Array {
    return flat(this.basis(x).X.transpose().mmul(this.basis(y).X));
  }

  leastOverlap(x: number, y: number): number {
    return Math.min(...Matrix.mul(this.basis(x).X, this.basis(y).X).sum("column"));
  }

  project(slot: number, place: number): Float64Array {
    const { X } = this.basis(slot);
    return flat(X.transpose().mmul(this.sample(place).mmul(X)));
  }

  transform(slot: number, matrix: Float64Array): void {
    this.basis(slot).X = this.basis(slot).X.mmul(this.square(matrix));
  }

  copy(from: number, to: number): void {
    this.basis(to).X = this.basis(from).X;
    this.values(to).set(this.values(from));
  }

  publish(slot: number, labelling: Labelling, to: Eigendata): void {
    writeLabelled({ values: this.values(slot), vectors: this.readVectors(slot) }, labelling, to);
  }

  readSample(place: number): Float64Array {
    return flat(this.sample(place));
  }

  writeSample(place: number, matrix: Float64Array): void {
    this.samples[NAMED + place] = this.square(matrix);
  }

  readVectors(slot: number): Float64Array {
    return flat(this.basis(slot).X);
  }

  writeVectors(slot: number, vectors: Float64Array): void {
    this.basis(slot).X = this.square(vectors);
  }

  private sample(place: number): Matrix {
    return this.samples[NAMED + place];
  }

  private basis(slot: number): Basis {
    return this.bases[NAMED + slot];
  }

  private square(entries: Float64Array): Matrix {
    return Matrix.from1DArray(this.n, this.n, entries);
  }

  private sum(weights: Weights, matrixOf: (age: number) => Matrix): Matrix {
    const total = Matrix.zeros(this.n, this.n);
    weights.forEach((weight, age) => weight !== 0 && total.add(Matrix.mul(matrixOf(age), weight)));
    return total;
  }
}
