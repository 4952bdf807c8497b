// What the suite measures of a result, by arithmetic of its own.
import type { Eigendata, EventKind, FlowEvent, Result } from "@eigenflow/core";
import type { DenseFunction } from "@eigenflow/flows";
import { Matrix } from "ml-matrix";

export const WARM_UP = 12;

export const range = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
export const worst = (figures: ArrayLike<number>): number => Array.from(figures).reduce((a, b) => Math.max(a, b), 0);
export const median = (figures: readonly number[]): number => Float64Array.from(figures).sort()[figures.length >> 1];

export function square(entries: Float64Array): Matrix {
  const n = Math.sqrt(entries.length);
  return Matrix.from1DArray(n, n, entries);
}

export function rowOf(result: Result, k: number, which: "current" | "predicted" = "current"): Eigendata {
  const { n, m } = result;
  const [values, vectors] =
    which === "current" ? [result.values, result.vectors] : [result.predictedValues, result.predictedVectors];
  return { values: values.subarray(k * m, (k + 1) * m), vectors: vectors.subarray(k * n * m, (k + 1) * n * m) };
}

export function residualOf(matrix: Float64Array, { values, vectors }: Eigendata): number {
  const unit = worst(matrix.map(Math.abs)) || 1;
  const [A, V] = [square(matrix).div(unit), square(vectors)];
  const defect = A.mmul(V).sub(V.clone().mulRowVector(Array.from(values, (value) => value / unit)));
  return defect.norm("frobenius") / (A.norm("frobenius") || 1);
}

export function residuals(flow: DenseFunction, result: Result, which: "current" | "predicted" = "current"): number[] {
  return range(result.length).map((k) => residualOf(flow(result.t[k]), rowOf(result, k, which)));
}

export function orthogonalities(result: Result, which: "current" | "predicted" = "current"): number[] {
  return range(result.length).map((k) => {
    const V = square(rowOf(result, k, which).vectors);
    return V.transpose().mmul(V).sub(Matrix.eye(result.m)).norm("frobenius");
  });
}

/** Leaves out the rows that follow a start or a break. */
export function settled(figures: readonly number[], breaks: readonly number[] = []): number[] {
  return figures.filter((_, k) => ![0, ...breaks].some((start) => k >= start && k < start + WARM_UP));
}

export function distance(one: Float64Array, other: ArrayLike<number>): number {
  return worst(one.map((entry, k) => Math.abs(entry - other[k])));
}

export function valueErrors(curves: (t: number) => ArrayLike<number>, result: Result): number[] {
  return range(result.length).map((k) => distance(rowOf(result, k).values, curves(result.t[k])));
}

/** The largest change of any entry of the vectors from one sample to the next. */
export function largestVectorStep(result: Result): number {
  const size = result.n * result.m;
  return distance(result.vectors.subarray(size), result.vectors);
}

export function eventsOf(result: Pick<Result, "events">, kind: EventKind): FlowEvent[] {
  return result.events.filter((event) => event.kind === kind);
}

export function samplesOf(result: Pick<Result, "events">, kind: EventKind): number[] {
  return eventsOf(result, kind).map((event) => event.sample);
}
