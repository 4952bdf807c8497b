// Reads the device's output into doubles, in the device's own columns.
import type { Chunk, ChunkResult, Extremes, Keep } from "@eigenflow/core/batch";
import { type Layout, TAIL } from "../layout.ts";

/** How many entries a step writes. */
export function rowSizeOf(n: number, keep: Keep): number {
  return { all: 2 * n * (n + 1), values: 2 * n, summary: 0 }[keep];
}

export class Output {
  readonly #floats: Float32Array;
  readonly #layout: Layout;
  readonly #keep: Keep;
  readonly #chunk: Chunk;
  readonly #scales: Float64Array;
  readonly #flows: number;
  /** The entries of a flow, without and with its tail. */
  readonly #rows: number;
  readonly #stride: number;

  /** `scales` is NaN where a flow has ended. */
  constructor(floats: Float32Array, layout: Layout, keep: Keep, chunk: Chunk, scales: Float64Array) {
    this.#floats = floats;
    this.#layout = layout;
    this.#keep = keep;
    this.#chunk = chunk;
    this.#scales = scales;
    this.#flows = scales.length / chunk.steps;
    this.#rows = chunk.steps * rowSizeOf(layout.n, keep);
    this.#stride = this.#rows + TAIL.size;
  }

  /** For each flow, how many of its last samples may yet turn out to be a jump. */
  suspects(): Uint8Array {
    return new Uint8Array(this.#flows).map((_, flow) => this.#tail(flow, TAIL.suspects));
  }

  answers(): Omit<ChunkResult, "events"> {
    const { n } = this.#layout;
    if (this.#keep === "summary") return { extremes: this.#extremes() };
    const values = { values: this.#part(0, n, true), nextValues: this.#part(n, n, true) };
    if (this.#keep === "values") return values;
    return { ...values, vectors: this.#part(2 * n, n * n, false), nextVectors: this.#part(n * (n + 2), n * n, false) };
  }

  /** The same entries of every row. Values are real, and take their sample's scale. */
  #part(offset: number, count: number, areValues: boolean): Float64Array {
    const { floats: width, complex, precision } = this.#layout;
    const [floats, { steps }] = [this.#floats, this.#chunk];
    const parts = complex && !areValues ? 2 : 1;
    const toLow = precision === "extended" ? width / 2 : 0;
    const rowSize = this.#rows / steps;
    const all = new Float64Array(this.#flows * steps * count * parts);
    for (let flow = 0, to = 0; flow < this.#flows; flow++) {
      for (let step = 0; step < steps; step++) {
        const scale = areValues ? this.#scales[flow * steps + step] : 1;
        const start = (flow * this.#stride + step * rowSize + offset) * width;
        for (let at = start; at < start + count * width; at += width) {
          all[to++] = (toLow ? floats[at] + floats[at + toLow] : floats[at]) * scale;
          if (parts === 2) all[to++] = toLow ? floats[at + 1] + floats[at + 1 + toLow] : floats[at + 1];
        }
      }
    }
    return all;
  }

  #extremes(): Extremes {
    const { firstSample, steps } = this.#chunk;
    const each = (figure: (flow: number) => number): Float64Array =>
      new Float64Array(this.#flows).map((_, flow) => (Number.isNaN(this.#scales[flow * steps]) ? NaN : figure(flow)));
    const stepOf = (flow: number, k: number): number => this.#tail(flow, TAIL.extremes + 2 * k + 1);
    const extreme = (flow: number, k: number): number =>
      this.#tail(flow, TAIL.extremes + 2 * k) * this.#scales[flow * steps + stepOf(flow, k)];
    return {
      leastGap: each((flow) => (this.#layout.n > 1 ? extreme(flow, 0) : Infinity)),
      leastGapSample: each((flow) => firstSample + stepOf(flow, 0)),
      lowest: each((flow) => extreme(flow, 1)),
      highest: each((flow) => -extreme(flow, 2)),
    };
  }

  #tail(flow: number, place: number): number {
    const { floats: width, precision } = this.#layout;
    const at = (flow * this.#stride + this.#rows + place) * width;
    return this.#floats[at] + (precision === "extended" ? this.#floats[at + width / 2] : 0);
  }
}
