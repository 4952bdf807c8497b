import { isSound, magnitudeOf } from "./diagnostics.ts";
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
export function asymmetryOf(A: Float64Array, n: number, shrink?: number): number {
  const width = A.length === n * n ? 1 : 2;
  const factor = shrink ?? 1;
  let skew = 0;
  let squares = 0;
  for (let i = 0; i < n; i++) {
    for (let entry = width * i * n, mirror = width * i; mirror < A.length; entry += width, mirror += width * n) {
      const re = A[entry] * factor;
      const im = width === 2 ? A[entry + 1] * factor : 0;
      const skewRe = re - A[mirror] * factor;
      const skewIm = width === 2 ? im + A[mirror + 1] * factor : 0;
      squares += re * re + im * im;
      skew += skewRe * skewRe + skewIm * skewIm;
    }
  }
  return isSound(squares) || shrink !== undefined ? Math.sqrt(skew / squares) : asymmetryOf(A, n, 1 / magnitudeOf(A));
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
