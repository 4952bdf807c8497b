import { frobeniusNorm, magnitudeOf } from "./diagnostics.ts";
import type { Batch, Flow } from "./flow.ts";
import type { Eigendata, Kind, Shape } from "./sample.ts";
import { densify } from "./tracker/intake.ts";
import { asymmetryFor } from "./tracker/settings.ts";

/** How many numbers an eigenvalue takes, and how many an entry of an eigenvector: 2 if it is complex, else 1. */
export function widthsOf(kind: Kind = "symmetric"): { readonly values: 1 | 2; readonly vectors: 1 | 2 } {
  return { values: kind === "general" ? 2 : 1, vectors: kind === "symmetric" ? 1 : 2 };
}

/** Eigendata of this shape that holds NaN. */
export function blankEigendata({ n, m, kind }: Shape): Eigendata {
  const widths = widthsOf(kind);
  const blank = (length: number): Float64Array => new Float64Array(length).fill(NaN);
  const arrays = { values: blank(m * widths.values), vectors: blank(n * m * widths.vectors) };
  if (kind === "symmetric") return arrays;
  return kind === "general" ? { ...arrays, kind, conditions: blank(m) } : { ...arrays, kind };
}

/** ‖A − Aᴴ‖ / ‖A‖ of a real or complex matrix. NaN for one that is zero or not finite. */
export function asymmetryOf(A: Float64Array, n: number): number {
  const width = A.length / (n * n);
  const shrink = 1 / magnitudeOf(A);
  let squares = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const entry = width * (i * n + j);
      const mirror = width * (j * n + i);
      const re = A[entry] * shrink - A[mirror] * shrink;
      const im = width === 2 ? A[entry + 1] * shrink + A[mirror + 1] * shrink : 0;
      squares += re * re + im * im;
    }
  }
  return Math.sqrt(squares) / (frobeniusNorm(A) * shrink);
}

function hasGeneralSample(flow: Flow, asymmetry: number): boolean {
  const { n, complex } = flow;
  let dense: Float64Array | undefined;
  let index = 0;
  for (const sample of flow.samples()) {
    const isReady = sample instanceof Float64Array && sample.length === (complex ? 2 : 1) * n * n;
    const A = isReady ? sample : densify(sample, n, (dense ??= new Float64Array((complex ? 2 : 1) * n * n)), index);
    if (asymmetryOf(A, n) > asymmetry) return true;
    index++;
  }
  return false;
}

/**
 * The kind of a flow, or the one kind that serves a whole batch. Unless the source declares it, all samples are read,
 * since a general flow can start out symmetric. Asymmetry within rounding or the tolerance does not count.
 */
export function detectKind(source: Flow | Batch, { tolerance }: { readonly tolerance?: number } = {}): Kind {
  if (source.kind) return source.kind;
  const count = "samples" in source ? 1 : source.count;
  for (let index = 0; index < count; index++) {
    if (hasGeneralSample("samples" in source ? source : source.flow(index), asymmetryFor(tolerance))) return "general";
  }
  return source.complex ? "hermitian" : "symmetric";
}
