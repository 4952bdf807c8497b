import { type Eigendata, EigenflowError, type Sample } from "@eigenflow/core";
import { BASES_KEPT, INCOMING, REFUSED, SAMPLES_KEPT } from "@eigenflow/core/backend";
import { couplingFloor } from "@eigenflow/core/internal";
import type { Bands, Correction, Glide, Glider, Labelling, Plan, Stepper, Weights } from "@eigenflow/core/backend";
import type { Block } from "./arena.ts";
import type { StepKernels } from "./kernels.ts";

const SAMPLE_RING = SAMPLES_KEPT + 1;
const BASIS_RING = BASES_KEPT + 1;
/** Up to this many numbers are copied faster by a loop than by a call to `set`. */
const LONGEST_LOOP = 16;

/** The arrays that every workspace starts with, in the order of their fields. */
export const SHARED_REGIONS = [
  "exchange",
  "weights",
  "sampleWeights",
  "basisWeights",
  "labelling",
  "plannedLabelling",
  "bands",
] as const;
type Region = (typeof SHARED_REGIONS)[number];

/** How many numbers a sample takes, a matrix of eigenvectors, and a slot's values, and how many gaps there are. */
export interface Sizes {
  readonly n: number;
  readonly sample: number;
  readonly matrix: number;
  readonly values: number;
  readonly gaps: number;
}

function copyWeights(weights: Weights, to: Float64Array): number {
  for (let age = 0; age < weights.length; age++) to[age] = weights[age];
  return weights.length;
}

/** Core's stepper contract on a module of kernels. It keeps the heads of the rings, and the kernels keep all else. */
export abstract class KernelStepper<Kernels extends StepKernels> implements Stepper, Glider {
  abstract readonly current: Eigendata;
  abstract readonly next: Eigendata;
  readonly reading: Float64Array;
  readonly glider: Glider = this;
  readonly peaks: Float64Array;
  protected readonly n: number;
  protected readonly block: Block;
  protected readonly kernels: Kernels;
  protected readonly space: number;
  /** For matrices that come and go. A real sample of a flow with complex vectors takes half of it. */
  private readonly exchange: Float64Array;
  private readonly exchangedSample: Float64Array;
  private readonly weights: Float64Array;
  private readonly valueViews: Float64Array[] = [];
  private sampleHead = 0;
  private basisHead = 0;
  private handedWeights: Weights | undefined = undefined;
  private labelling: Labelling | undefined = undefined;

  /** The block is laid out already. */
  constructor(block: Block, kernels: Kernels, sizes: Sizes) {
    this.n = sizes.n;
    this.block = block;
    this.kernels = kernels;
    this.space = block.address;
    this.reading = block.doubles(this.space, 2);
    this.peaks = block.doubles(this.addressOf("bands"), sizes.gaps);
    this.exchange = block.doubles(this.addressOf("exchange"), sizes.matrix);
    this.exchangedSample = sizes.sample === sizes.matrix ? this.exchange : this.exchange.subarray(0, sizes.sample);
    this.weights = block.doubles(this.addressOf("weights"), SAMPLE_RING);
    for (let index = 0; index < BASIS_RING + 2; index++) {
      this.valueViews.push(block.doubles(kernels.valuesAt(this.space, index), sizes.values));
    }
  }

  /** Writes a labelling in the form that the kernels read. */
  protected abstract writeLabelling(labelling: Labelling, address: number): void;

  admit(sample: Sample): boolean {
    this.hand(sample as Float64Array);
    const sampleHead = (this.sampleHead + 1) % SAMPLE_RING;
    if (!this.kernels.admit(this.space, sampleHead)) return false;
    this.sampleHead = sampleHead;
    this.basisHead = this.basis(INCOMING);
    return true;
  }

  glide(sample: Sample): Glide {
    this.hand(sample as Float64Array);
    const sampleHead = (this.sampleHead + 1) % SAMPLE_RING;
    const basisHead = (this.basisHead + 1) % BASIS_RING;
    const glide = this.kernels.glide(this.space, sampleHead, basisHead);
    if (glide === REFUSED) return glide;
    this.sampleHead = sampleHead;
    this.basisHead = basisHead;
    return glide;
  }

  plan({ sampleWeights, basisWeights, labelling, bands, tolerance, precision }: Plan): void {
    const samples = copyWeights(sampleWeights, this.block.doubles(this.addressOf("sampleWeights"), SAMPLE_RING));
    const bases = copyWeights(basisWeights, this.block.doubles(this.addressOf("basisWeights"), BASIS_RING));
    this.writeLabelling(labelling, this.addressOf("plannedLabelling"));
    this.writeBands(bands, this.peaks.byteOffset + this.peaks.byteLength);
    this.kernels.plan(this.space, samples, bases, tolerance, precision, couplingFloor(precision, this.n));
  }

  dropPrevious(): void {
    this.kernels.copySample(this.space, this.sample(0), this.sample(1));
    this.copy(0, 1);
    this.sampleHead = this.sample(1);
    this.basisHead = this.basis(1);
  }

  combine(place: number, weights: Weights): void {
    this.kernels.combine(this.space, this.sample(place), this.handWeights(weights), this.sampleHead);
  }

  measure(weights: Weights): number {
    return this.kernels.measure(this.space, this.handWeights(weights), this.sampleHead);
  }

  guess(slot: number, weights: Weights): void {
    this.kernels.guess(this.space, this.basis(slot), this.handWeights(weights), this.basisHead);
  }

  measureBases(weights: Weights): number {
    return this.kernels.measureBases(this.space, this.handWeights(weights), this.basisHead);
  }

  correct(slot: number, place: number, precision: number): Correction {
    const floor = couplingFloor(precision, this.n);
    return this.kernels.correct(this.space, this.basis(slot), this.sample(place), precision, floor);
  }

  solve(slot: number, place: number): void {
    if (this.kernels.solve(this.space, this.basis(slot), this.sample(place))) return;
    throw new EigenflowError("the extrapolated matrix overflowed: predict less far ahead");
  }

  values(slot: number): Float64Array {
    return this.valueViews[this.basis(slot)];
  }

  overlaps(x: number, y: number): Float64Array {
    this.kernels.overlaps(this.space, this.basis(x), this.basis(y));
    return this.exchange;
  }

  leastOverlap(x: number, y: number): number {
    return this.kernels.leastOverlap(this.space, this.basis(x), this.basis(y));
  }

  project(slot: number, place: number): Float64Array {
    this.kernels.project(this.space, this.basis(slot), this.sample(place));
    return this.exchange;
  }

  transform(slot: number, matrix: Float64Array): void {
    this.exchange.set(matrix);
    this.kernels.transform(this.space, this.basis(slot));
  }

  copy(from: number, to: number): void {
    this.kernels.copyBasis(this.space, this.basis(from), this.basis(to));
  }

  publish(slot: number, labelling: Labelling, to: Eigendata): void {
    if (labelling !== this.labelling) this.writeLabelling((this.labelling = labelling), this.addressOf("labelling"));
    this.kernels.publish(this.space, this.basis(slot), to === this.next ? 1 : 0);
  }

  readSample(place: number): Float64Array {
    this.kernels.readSample(this.space, this.sample(place));
    return this.exchangedSample;
  }

  writeSample(place: number, matrix: Float64Array): void {
    this.exchange.set(matrix);
    this.kernels.writeSample(this.space, this.sample(place));
  }

  readVectors(slot: number): Float64Array {
    this.kernels.readVectors(this.space, this.basis(slot));
    return this.exchange;
  }

  writeVectors(slot: number, vectors: Float64Array): void {
    this.exchange.set(vectors);
    this.kernels.writeVectors(this.space, this.basis(slot));
  }

  protected writeBands({ order, low, trends }: Bands, address: number): void {
    const ends = this.block.doubles(address, 2 * low.length);
    const columns = this.block.integers(address, 5 * low.length);
    for (let p = 0; p < low.length; p++) {
      ends[2 * p] = low[p];
      columns[4 * p + 2] = order[p];
      columns[4 * p + 3] = order[p + 1];
      columns[4 * low.length + p] = trends?.[p] ?? 0;
    }
  }

  /** A noisy flow uses the same ones step after step. */
  private handWeights(weights: Weights): number {
    if (weights !== this.handedWeights) copyWeights((this.handedWeights = weights), this.weights);
    return weights.length;
  }

  private hand(sample: Float64Array): void {
    const { exchange } = this;
    if (sample.length > LONGEST_LOOP) exchange.set(sample);
    else for (let k = 0; k < sample.length; k++) exchange[k] = sample[k];
  }

  private addressOf(region: Region): number {
    return this.kernels.addressOf(this.space, SHARED_REGIONS.indexOf(region));
  }

  /** The index in memory of a sample. The forecast and the target lie after the ring. */
  private sample(place: number): number {
    if (place < 0) return SAMPLE_RING - 1 - place;
    return this.sampleHead - place + (place > this.sampleHead ? SAMPLE_RING : 0);
  }

  /** The index in memory of a basis. The incoming one is the ring's next, and the other two lie after the ring. */
  protected basis(slot: number): number {
    if (slot < INCOMING) return BASIS_RING - 2 - slot;
    const index = this.basisHead - slot;
    return index < 0 ? index + BASIS_RING : index === BASIS_RING ? 0 : index;
  }
}
