import { EigenflowError } from "@eigenflow/core";

export type GpuFault = "no-adapter" | "lost" | "memory" | "arithmetic" | "driver";

/** The device could not do its work. Nothing is ever computed elsewhere in its place. */
export class GpuError extends EigenflowError {
  override readonly name: string = "GpuError";
  readonly fault: GpuFault;

  constructor(fault: GpuFault, message: string, options?: ErrorOptions) {
    super(message, options);
    this.fault = fault;
  }
}
