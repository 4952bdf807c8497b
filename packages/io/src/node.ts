// Files on disk, for Node.
import { closeSync, fstatSync, fsyncSync, openSync, readSync, renameSync, rmSync, writeSync } from "node:fs";
import type { ByteSink, ByteSource } from "./bytes.ts";
import { FileError } from "./errors.ts";

function attempt<Value>(what: string, action: () => Value): Value {
  try {
    return action();
  } catch (cause) {
    const reason = (cause as Error).message.replace(/^\w+: /, "").replace(/, \w+( '.*)?$/, "");
    throw new FileError(`cannot ${what}: ${reason}`, { cause });
  }
}

export function openFile(path: string): ByteSource & { close(): void } {
  const file = attempt(`read ${path}`, () => openSync(path, "r"));
  return {
    name: path,
    size: fstatSync(file).size,
    read(offset, into) {
      for (let done = 0; done < into.length;) {
        const count = attempt(`read ${path}`, () => readSync(file, into, done, into.length - done, offset + done));
        if (count === 0) throw new FileError(`${path} was truncated while it was being read`);
        done += count;
      }
    },
    close: () => closeSync(file),
  };
}

/** A file that is written beside its place, and takes that place whole or not at all. */
export interface PendingFile extends ByteSink {
  commit(): void;
  /** Does nothing after a commit. */
  discard(): void;
}

export function createFile(path: string): PendingFile {
  const draft = `${path}.${process.pid}.partial`;
  const writing = <Value>(action: () => Value): Value => attempt(`write ${path}`, action);
  let file: number | undefined = writing(() => openSync(draft, "wx"));
  const close = (): void => {
    if (file !== undefined) closeSync(file);
    file = undefined;
  };
  return {
    write(offset, bytes) {
      for (let done = 0; done < bytes.length;) {
        done += writing(() => writeSync(file as number, bytes, done, bytes.length - done, offset + done));
      }
    },
    commit: () =>
      writing(() => {
        fsyncSync(file as number);
        close();
        renameSync(draft, path);
      }),
    discard() {
      close();
      rmSync(draft, { force: true });
    },
  };
}
