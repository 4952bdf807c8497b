import { type Backend, BASES_KEPT, SAMPLES_KEPT } from "@eigenflow/core/backend";
import { backend } from "@eigenflow/cpu";

/** What the contract has a stepper hold: its samples and two more, its bases and three more, and two answers. */
export function stepperBytes(n: number): number {
  return 8 * ((SAMPLES_KEPT + 2) * n * n + (BASES_KEPT + 3 + 2) * n * (n + 1));
}

/** The cpu back end, with a count of the bytes in the linear systems that were asked of it. */
export function countingBackend(): Backend & { solverBytes: number } {
  const counting = {
    ...backend,
    solverBytes: 0,
    createSolver(size: number) {
      const solver = backend.createSolver(size);
      counting.solverBytes += solver.augmented.byteLength + solver.solution.byteLength;
      return solver;
    },
  };
  return counting;
}

/** The bytes of the numbers in an object's arrays, at any depth. */
export function arrayBytes(value: unknown): number {
  if (typeof value !== "object" || value === null) return typeof value === "number" ? 8 : 0;
  return Object.values(value).reduce((sum: number, part) => sum + arrayBytes(part), 0);
}
