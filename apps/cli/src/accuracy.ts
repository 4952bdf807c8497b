import { type Flow, orthogonality, residual, type Row } from "@eigenflow/core";

/** Predictions this soon after a start or a break are not judged. */
const WARM_UP = 12;
/** A check costs more than a step, so a long or large flow is checked on evenly spread rows. */
const MOST_ROWS = 5000;
const MOST_OPERATIONS = 3e8;

export interface Spread {
  readonly median: number;
  readonly worst: number;
}

export interface Accuracy {
  readonly rows_checked: number;
  readonly residual?: Spread;
  readonly predicted_residual?: Spread;
  readonly orthogonality?: Spread;
}

function spreadOf(figures: readonly number[]): Spread | undefined {
  const sorted = Float64Array.from(figures.filter(Number.isFinite)).sort();
  return sorted.length > 0 ? { median: sorted[sorted.length >> 1], worst: sorted[sorted.length - 1] } : undefined;
}

/** Measures the answers against the samples themselves. */
export class AccuracyCheck {
  private readonly every: number;
  private readonly rows: { index: number; current: number; predicted: number; orthogonality: number }[] = [];
  private readonly breaks = new Set([0]);

  constructor({ n, length }: Flow) {
    this.every = Math.ceil(length / Math.max(4, Math.min(MOST_ROWS, MOST_OPERATIONS / (3 * n ** 3))));
  }

  add({ index, sample, current, predicted, events }: Row): void {
    for (const event of events) if (["jump", "outlier", "lost"].includes(event.kind)) this.breaks.add(event.sample);
    if (index % this.every !== 0 || !(sample instanceof Float64Array)) return;
    this.rows.push({
      index,
      current: residual(sample, current),
      predicted: residual(sample, predicted),
      orthogonality: orthogonality(current),
    });
  }

  result(): Accuracy {
    const { rows, breaks } = this;
    const ages = Array.from({ length: WARM_UP }, (_, age) => age);
    const settled = rows.filter(({ index }) => !ages.some((age) => breaks.has(index - age)));
    return {
      rows_checked: rows.length,
      residual: spreadOf(rows.map((row) => row.current)),
      predicted_residual: spreadOf(settled.map((row) => row.predicted)),
      orthogonality: spreadOf(rows.map((row) => row.orthogonality)),
    };
  }
}
