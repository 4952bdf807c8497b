import { EigenflowError } from "@eigenflow/core";

/** The iteration did not reach the tolerance. The tracker that threw it takes no more samples. */
export class ConvergenceError extends EigenflowError {
  override readonly name: string = "ConvergenceError";
  /** Counted from 0. */
  readonly sample: number;

  constructor(sample: number, fault: string) {
    const remedy = "give a preconditioner that is positive definite, or raise tolerance or maxIterations";
    super(`the solver did not converge at sample ${sample}: ${fault}. To mend that, ${remedy}`);
    this.sample = sample;
  }
}
