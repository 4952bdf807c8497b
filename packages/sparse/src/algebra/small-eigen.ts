import { SPARE, type Stepper, TARGET } from "@eigenflow/core/backend";
import { resolveSettings } from "@eigenflow/core/internal";
import { backend } from "@eigenflow/cpu";

/** Sizes are rounded up to a multiple of this, so that a few dense steppers serve for all. */
const GRAIN = 8;

export interface SmallEigendata {
  /** In ascending order. */
  readonly values: number[];
  readonly vectors: Float64Array[];
}

/** Solves small dense symmetric matrices on the cpu back end. */
export class SmallEigensolver {
  private readonly steppers = new Map<number, Stepper>();

  /** Row i of `lower` holds the entries up to the diagonal. */
  solve(lower: readonly (readonly number[])[]): SmallEigendata {
    const size = lower.length;
    const n = Math.ceil(size / GRAIN) * GRAIN;
    const stepper = this.steppers.get(n) ?? backend.createStepper(resolveSettings({ n }).shape, 0);
    this.steppers.set(n, stepper);
    const matrix = new Float64Array(n * n);
    lower.forEach((row, i) => row.forEach((entry, j) => (matrix[i * n + j] = matrix[j * n + i] = entry)));
    // The padding is uncoupled, and lies above every eigenvalue.
    const above = 2 * Math.sqrt(matrix.reduce((sum, entry) => sum + entry * entry, 0)) || 1;
    for (let i = size; i < n; i++) matrix[i * n + i] = above;
    stepper.writeSample(TARGET, matrix);
    stepper.solve(SPARE, TARGET);
    const values = Array.from(stepper.values(SPARE).subarray(0, size));
    const rows = stepper.readVectors(SPARE);
    return { values, vectors: values.map((_, j) => Float64Array.from(values, (_, i) => rows[i * n + j])) };
  }
}
