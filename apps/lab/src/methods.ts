import type { ComparedMethod } from "@eigenflow/analysis";

export interface Method {
  readonly name: ComparedMethod;
  readonly about: string;
  /** The number of its colour. */
  readonly style: number;
  /** Some methods give the same errors, and a dashed curve lets the one below it show. */
  readonly dash?: string;
}

/** What Compare runs, in that order. */
export const METHODS: readonly Method[] = [
  { name: "deadbeat", about: "the default", style: 0 },
  { name: "static", about: "extrapolate, and solve from scratch", style: 6, dash: "2 4" },
  { name: "hold", about: "reuse the last answer", style: 4 },
  { name: "per-pair", about: "the paper's n small systems", style: 1 },
  { name: "stacked", about: "the same, as one system", style: 3, dash: "6 6" },
  { name: "coupled", about: "one system, with orthogonality", style: 2, dash: "2 3" },
];
