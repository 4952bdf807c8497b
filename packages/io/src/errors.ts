import { EigenflowError } from "@eigenflow/core";

/** A file that cannot be read or written, or does not hold what it should. */
export class FileError extends EigenflowError {
  override readonly name: string = "FileError";
}

export function truncated(name: string, size: number, due: number): FileError {
  return new FileError(`${name} is truncated: it has ${size} of ${due} bytes. Save or copy it again`);
}

export function damaged(name: string, fault: string): FileError {
  return new FileError(`${name} is damaged: ${fault}. Save or copy it again`);
}

/** A piece of a user's file, made short and harmless for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

export function listed(names: readonly string[]): string {
  return names.slice(0, 12).map(quoted).join(", ") + (names.length > 12 ? ` and ${names.length - 12} more` : "");
}
