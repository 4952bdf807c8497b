// Checks samples, scales each by a power of two, and writes them as the device reads them.
import { LARGEST_NORM } from "@eigenflow/core/internal";
import type { BatchJob, Chunk } from "@eigenflow/core/batch";
import { type Layout, STOP } from "../layout.ts";
import { type Precision, PRECISIONS } from "../precision.ts";

/** A flow keeps its scale while its largest entry stays within this factor of it. */
const DRIFT = 2 ** 8;
const LEAST_EXPONENT = -1000;

export interface Packed {
  readonly input: Float32Array<ArrayBuffer>;
  /** Flows by steps: what the device's values are to be multiplied by. */
  readonly scales: Float64Array;
  /** The flows that end in this chunk, each with the sample that was refused. */
  readonly refusals: readonly { readonly flow: number; readonly sample: number }[];
}

/** Real numbers as one float each, or two. */
export function toFloats(numbers: Float64Array, precision: Precision): Float32Array<ArrayBuffer> {
  if (PRECISIONS[precision].floats === 1) return new Float32Array(numbers);
  const floats = new Float32Array(2 * numbers.length);
  for (let k = 0; k < numbers.length; k++) {
    floats[2 * k] = numbers[k];
    floats[2 * k + 1] = numbers[k] - floats[2 * k];
  }
  return floats;
}

/** NaN if any number is. */
function largestOf(numbers: Float64Array, start: number, count: number): number {
  let largest = 0;
  for (let k = start; k < start + count; k++) largest = Math.max(largest, Math.abs(numbers[k]));
  return largest;
}

const exponentOf = (size: number): number => Math.max(Math.round(Math.log2(size)), LEAST_EXPONENT);

export class Packer {
  /** Each term over its own scale. */
  readonly terms: Float32Array<ArrayBuffer>;
  readonly #job: BatchJob;
  readonly #layout: Layout;
  /** Where each packed entry and its mirror image lie in a dense matrix. */
  readonly #upper: Int32Array;
  readonly #lower: Int32Array;
  readonly #termScales: readonly number[];
  /** Terms that are not symmetric may still have symmetric sums, which then have to be checked one by one. */
  readonly #checksSums: boolean;
  readonly #exponents: Int32Array;
  readonly #scales: Float64Array;

  constructor(job: BatchJob, layout: Layout, flows: number) {
    const { n, packed, floats, complex } = layout;
    this.#job = job;
    this.#layout = layout;
    const places = Array.from({ length: n }, (_, i) => [i, i]);
    for (let j = 1; j < n; j++) for (let i = 0; i < j; i++) places.push([i, j]);
    this.#upper = Int32Array.from(places, ([i, j]) => (i * n + j) * (complex ? 2 : 1));
    this.#lower = Int32Array.from(places, ([i, j]) => (j * n + i) * (complex ? 2 : 1));
    this.#exponents = new Int32Array(flows);
    this.#scales = new Float64Array(flows).fill(1);
    const { terms = [] } = job;
    this.#termScales = terms
      .map((term) => largestOf(term, 0, term.length))
      .map((size) => size && 2 ** exponentOf(size));
    this.terms = new Float32Array(terms.length * packed * floats);
    const areSymmetric = terms.map((term, j) =>
      this.#writeMatrix(term, 0, this.#termScales[j] || 1, this.terms, j * packed * floats),
    );
    this.#checksSums = areSymmetric.includes(false);
  }

  pack({ firstSample, steps, samples }: Chunk): Packed {
    const { terms } = this.#job;
    const flows = this.#scales.length;
    const width = samples.length / (flows * steps);
    const { floats, packed } = this.#layout;
    const size = (1 + (terms?.length ?? packed)) * floats;
    const input = new Float32Array(flows * steps * size);
    const scales = new Float64Array(flows * steps).fill(NaN);
    const refusals: { flow: number; sample: number }[] = [];
    for (let flow = 0; flow < flows; flow++) {
      for (let step = 0, row = flow * steps; step < steps; step++, row++) {
        const wasRunning = this.#exponents[flow] !== STOP;
        if (wasRunning && this.#write(flow, samples, row * width, width, input, row * size + floats)) {
          input[row * size] = this.#exponents[flow];
          scales[row] = this.#scales[flow];
          continue;
        }
        if (wasRunning) refusals.push({ flow, sample: firstSample + step });
        input[row * size] = this.#exponents[flow] = STOP;
        break;
      }
    }
    return { input, scales, refusals };
  }

  /** False for a sample that a tracker would refuse. */
  #write(flow: number, samples: Float64Array, start: number, width: number, to: Float32Array, at: number): boolean {
    const { terms } = this.#job;
    const termScales = this.#termScales;
    let largest = terms ? 0 : largestOf(samples, start, width);
    for (let j = 0; j < termScales.length; j++)
      largest = Math.max(largest, Math.abs(samples[start + j] * termScales[j]));
    if (!(largest < LARGEST_NORM)) return false;
    if (largest > 0 && (largest > this.#scales[flow] * DRIFT || largest < this.#scales[flow] / DRIFT)) {
      this.#exponents[flow] = exponentOf(largest);
      this.#scales[flow] = 2 ** this.#exponents[flow];
    }
    const scale = this.#scales[flow];
    if (!terms) return this.#writeMatrix(samples, start, scale, to, at);
    for (let j = 0; j < width; j++)
      this.#put((samples[start + j] * termScales[j]) / scale, to, at + j * this.#layout.floats);
    return !this.#checksSums || this.#isSymmetricSum(terms, samples.subarray(start, start + width), scale);
  }

  #isSymmetricSum(terms: readonly Float64Array[], coefficients: Float64Array, scale: number): boolean {
    const sum = terms[0].map((_, k) => terms.reduce((entry, term, j) => entry + coefficients[j] * term[k], 0));
    return this.#writeMatrix(sum, 0, scale, new Float32Array(this.#layout.packed * this.#layout.floats), 0);
  }

  /** Writes (A + Aᴴ) / 2, and tells whether that is A to within rounding. */
  #writeMatrix(A: Float64Array, start: number, scale: number, to: Float32Array, at: number): boolean {
    const { n, packed, floats, complex } = this.#layout;
    const [upper, lower] = [this.#upper, this.#lower];
    const half = 0.5 / scale;
    let size = 0;
    let skew = 0;
    for (let part = 0; part <= Number(complex); part++) {
      const mirrored = part === 0 ? half : -half;
      for (let e = 0; e < packed; e++) {
        const above = A[start + upper[e] + part] * half;
        const below = A[start + lower[e] + part] * mirrored;
        const count = e < n ? 1 : 2;
        size += count * (above + below) ** 2;
        skew += count * (above - below) ** 2;
        this.#put(above + below, to, at + e * floats + part);
      }
    }
    return 2 * Math.sqrt(skew) <= this.#job.settings.asymmetry * Math.sqrt(size + skew);
  }

  #put(value: number, to: Float32Array, at: number): void {
    to[at] = value;
    if (this.#layout.precision === "extended") to[at + this.#layout.floats / 2] = value - to[at];
  }
}
