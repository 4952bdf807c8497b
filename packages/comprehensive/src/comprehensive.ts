import { OptionError } from "@eigenflow/core";
import { solveSingular, type System, type ZnnPoint } from "@eigenflow/core/znn";

/** At this size P takes 44 MB, and one step 9 billion operations. */
const LARGEST_N = 48;

/** Writes the nonzero entries of [P q] into rows that are `stride` apart. The unknowns are laid out as z. */
export type Assemble = (point: ZnnPoint, augmented: Float64Array, stride: number) => void;

function refusal(name: string, n: number): OptionError {
  const size = n * (n + 1);
  const [megabytes, billions] = [(8 * size ** 2) / 1e6, (2 * size ** 3) / 3e9].map((figure) =>
    Number(figure.toPrecision(2)).toLocaleString("en"),
  );
  return new OptionError(
    "system",
    `n = ${n} is past the ${name} system's limit of ${LARGEST_N}: its ${size} unknowns would take ${megabytes} MB, ` +
      `and ${billions} billion operations a step, ${n * n} times as many as per-pair. Use per-pair, or deadbeat`,
  );
}

/** One dense system for all n² + n unknowns, on the back end's LU. */
export function comprehensive(name: string, assemble: Assemble): System {
  return {
    name,
    prepare(n, createSolver) {
      if (n > LARGEST_N) throw refusal(name, n);
      const solver = createSolver(n * (n + 1));
      return (point, zdot) => {
        let singular = 0;
        assemble(point, solver.augmented.fill(0), solver.stride);
        if (!solver.solve()) {
          assemble(point, solver.augmented.fill(0), solver.stride);
          singular = solveSingular(solver);
        }
        zdot.set(solver.solution);
        return singular;
      };
    },
  };
}
