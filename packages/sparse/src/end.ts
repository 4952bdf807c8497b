import { OptionError } from "@eigenflow/core";

/** Which eigenpairs are tracked. Give one of the two. */
export interface Selection {
  /** So many at the low end of the spectrum. */
  readonly lowest?: number;
  /** So many at the high end. */
  readonly highest?: number;
}

/** The `wanted` lowest of `sign` times the eigenvalues. */
export interface End {
  readonly wanted: number;
  readonly sign: 1 | -1;
}

export function endOf({ lowest, highest }: Selection, n: number): End {
  if (lowest !== undefined && highest !== undefined) {
    throw new OptionError("highest", "lowest and highest cannot be tracked together: give one of them");
  }
  const [option, wanted, sign] =
    highest === undefined ? ["lowest", lowest, 1 as const] : ["highest", highest, -1 as const];
  if (wanted === undefined) throw new OptionError(option, "say how many eigenpairs to track: give lowest or highest");
  if (Number.isInteger(wanted) && wanted >= 1 && wanted <= n) return { wanted, sign };
  throw new OptionError(option, `${option} must be a whole number from 1 to n = ${n}, not ${String(wanted)}`);
}
