import { EigenflowError } from "@eigenflow/core";

/** A file that cannot be read or written, or does not hold what it should. */
export class FileError extends EigenflowError {
  override readonly name: string = "FileError";
}
