// What the host and the shader agree on: how a flow is spread over invocations, and where everything lies.
import { SAMPLES_KEPT, type Settings } from "@eigenflow/core/backend";
import { FITS } from "@eigenflow/core/internal";
import { type Precision, PRECISIONS } from "./precision.ts";

/** Up to this n, one invocation takes a whole flow, and its matrices are private. */
const SMALL = 8;
/** The most f32 multiply-adds that a matrix product is written out to. */
const LONGEST_PRODUCT = 512;

/** Everything that changes the text of the shader. Compiling is slow, so most variants serve a range of n. */
export interface Variant {
  readonly precision: Precision;
  readonly complex: boolean;
  readonly znn: boolean;
  /** The largest n that it takes. */
  readonly capacity: number;
  /** Whether it takes that n alone, with the loops of a smooth step written out. */
  readonly isWrittenOut: boolean;
  /** How many invocations share a flow. Above 1 they are a workgroup. */
  readonly lanes: number;
  readonly flowsPerWorkgroup: number;
  readonly privateWork: boolean;
  readonly privateFactors: boolean;
}

/** Sizes count entries, which may be complex, and may be two floats. */
export interface Layout extends Variant {
  readonly variant: Variant;
  readonly n: number;
  /** How many f32 make an entry. */
  readonly floats: number;
  /** A sample's diagonal, and then its upper triangle by columns. */
  readonly packed: number;
  /** How many bases are kept. Each is n² vector entries and n values. */
  readonly bases: number;
  /** Where the parts of a flow's state begin, after its samples, and where it ends. */
  readonly state: Readonly<Record<"basesAt" | "workAt" | "factorsAt" | "stateSize", number>>;
}

export const WORK_MATRICES = ["T", "X", "Y", "S", "E"] as const;

function variantFor(n: number, complex: boolean, znn: boolean, precision: Precision): Variant {
  const isWrittenOut = precision === "single" && !znn && n ** 3 * (complex ? 4 : 1) <= LONGEST_PRODUCT;
  const capacity = isWrittenOut ? n : Math.max(SMALL, 2 ** Math.ceil(Math.log2(n)));
  const lanes = capacity > SMALL ? (capacity > 32 ? 128 : 64) : znn ? SMALL : 1;
  return {
    ...{ precision, complex, znn, capacity, isWrittenOut, lanes },
    flowsPerWorkgroup: lanes === 1 ? 64 : 1,
    privateWork: lanes === 1,
    privateFactors: capacity <= 2 * SMALL,
  };
}

export function layoutFor({ shape: { n, complex }, znn }: Settings, precision: Precision): Layout {
  const variant = variantFor(n, complex, znn !== undefined, precision);
  const packed = (n * (n + 1)) / 2;
  const bases = Math.max(PRECISIONS[precision].guessDegree + 3, (znn?.a.length ?? 0) + 1);
  const basesAt = SAMPLES_KEPT * packed;
  // One more basis is the spare one, and n² more entries say since when each pair has been tied.
  const workAt = basesAt + (bases + 1) * n * (n + 1) + n * n;
  const factorsAt = workAt + (variant.privateWork ? 0 : WORK_MATRICES.length * n * n);
  const stateSize = factorsAt + (znn && !variant.privateFactors ? n * (n + 1) ** 2 : 0);
  const floats = PRECISIONS[precision].floats * (complex ? 2 : 1);
  return { ...variant, variant, n, floats, packed, bases, state: { basesAt, workAt, factorsAt, stateSize } };
}

/** The uniform buffer, word by word. */
export const PARAMETERS = {
  zero: "u32",
  n: "u32",
  bases: "u32",
  basesAt: "u32",
  workAt: "u32",
  factorsAt: "u32",
  stateSize: "u32",
  flows: "u32",
  firstSample: "u32",
  steps: "u32",
  terms: "u32",
  rowSize: "u32",
  logRoom: "u32",
  effort: "u32",
  startUp: "u32",
  recovers: "u32",
  tolerance: "f32",
} as const;

/** A sample's first input entry is the exponent of its scale, or this, which ends its flow. */
export const STOP = 1e6;

/** After its rows, a flow's output has its number of suspects, and then three extremes, each with its step. */
export const TAIL = { suspects: 0, extremes: 1, size: 7 } as const;

/** A row of weights is its window, its spread and the weights. A table has a row for each fit and each skip. */
export const ROW = { window: 0, spread: 1, weights: 2, size: 2 + SAMPLES_KEPT } as const;
export const SKIPS = 4;
export const tableSize = (): number => SKIPS * FITS.length * ROW.size;

/** The weights buffer has the rows of `znn`, then three numbers for each step, then the tables. */
export const WEIGHTS = { stencil: 0, backward: ROW.size, beta: 2 * ROW.size, steps: 2 * ROW.size + 3 } as const;

/** The log begins with these counters. */
export const COUNTERS = ["notes", "finished", "singular", "cutShort"] as const;

/** What the device tells the host. An `unsure` pass may be a narrow avoided crossing, and so may a `foreseen` one. */
export const NOTE_KINDS = ["jump", "outlier", "lost", "failed", "tied", "pass", "unsure", "foreseen", "dip"] as const;

/** A note's words. Columns i and j were in this order at the sample `since`, and have these ranks now. */
export const NOTE_INTEGERS = ["flow", "kind", "sample", "since", "depth", "i", "j", "ranks"] as const;
/** λ[j] − λ[i] now, at `since` and one sample before that, and the least gap that counts. */
export const NOTE_FLOATS = ["gapNow", "gapSince", "gapBefore", "resolution"] as const;
export const NOTE_WORDS = NOTE_INTEGERS.length + NOTE_FLOATS.length;

/** The most notes that a flow can write before it looks whether the log is full. */
export const notesAtOnce = (n: number): number => n * n + 4;
