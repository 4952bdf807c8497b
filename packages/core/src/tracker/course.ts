import type { Sample } from "../sample.ts";
import type { Cruise } from "./cruise.ts";

/** A method's way through one step. The clock already describes the sample. */
export interface Course {
  /** Takes calm steps in its place, for as long as the course lets it. */
  readonly cruise?: Cruise;
  /** Publishes `current` and `next`, or returns false, with nothing changed, if the stepper refuses the sample. */
  push(sample: Sample): boolean;
  /** Publishes both for a sample that is missing, `ahead` of the newest one. */
  skip(ahead: number): void;
}
