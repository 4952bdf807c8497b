// The user's files, read as the command reads them.
import { type Batch, type Flow, OptionError, timeOf } from "@eigenflow/core";
import {
  type ByteSource,
  bytesSource,
  FileError,
  readFlow,
  readMass,
  type ReadOptions,
  readTimes,
} from "@eigenflow/io";
import type { FlowRequest } from "../settings.ts";
import { entriesOf, optionalNumberIn } from "./typed.ts";

/** A larger file is read piece by piece. */
const WHOLE_FILE_BYTES = 2 ** 27;

/** The readers' remedies name the command's flags. These are the fields that stand for them. */
const FIELDS: Readonly<Record<string, string>> = {
  "--variable": "Variable",
  "--covariance": "Covariance window",
  "--columns": "Columns",
  "--time-column": "Time column",
  "--decimal": "Decimal mark",
  "--tau": "Step τ",
};

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

function sourceOf(file: File): ByteSource {
  const { name, size } = file;
  const bytesIn = (blob: Blob): Uint8Array => {
    try {
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
    } catch (cause) {
      throw new FileError(`${name} is a folder, or has changed since you chose it: choose a file again`, { cause });
    }
  };
  if (size <= WHOLE_FILE_BYTES) return bytesSource(name, bytesIn(file));
  return { name, size, read: (offset, into) => into.set(bytesIn(file.slice(offset, offset + into.length))) };
}

/** Of several files the flow file comes first, and finds the others by their names. */
function open(files: readonly File[], options: ReadOptions): [ByteSource, ReadOptions] {
  const flowFiles = files.filter(({ name }) => /\.json$/i.test(name));
  const [main, another] = files.length === 1 ? files : flowFiles;
  if (!main || another)
    throw new FileError("choose one file, or one .json flow file together with the files that it names");
  const resolve = (path: string): ByteSource | undefined => {
    const file = files.find(({ name }) => name === path.split(/[/\\]/).at(-1));
    return file && sourceOf(file);
  };
  return [sourceOf(main), { ...options, resolve }];
}

/** Puts a file's errors beside the control that chose it. */
function blaming<Read>(control: string, read: () => Read): Read {
  try {
    return read();
  } catch (cause) {
    if (!(cause instanceof FileError || cause instanceof OptionError)) throw cause;
    const message = cause.message.replace(/(?<= )--[a-z-]+/g, (flag) => (flag in FIELDS ? `“${FIELDS[flag]}”` : flag));
    throw new OptionError(cause instanceof OptionError ? cause.option : control, message, { cause });
  }
}

export function flowInFiles(request: FlowRequest): Flow | Batch {
  const { files } = request;
  const decimal = (request.decimal || undefined) as ReadOptions["decimal"];
  const options: ReadOptions = {
    tau: optionalNumberIn(request, "tau"),
    times: files.times.length > 0 ? blaming("times", () => readTimes(...open(files.times, { decimal }))) : undefined,
    variable: request.variable.trim() || undefined,
    covariance: optionalNumberIn(request, "covariance"),
    columns: request.columns.trim() ? entriesOf(request.columns) : undefined,
    timeColumn: request.timeColumn.trim() || undefined,
    decimal,
    missing: "coast",
  };
  return blaming("file", () => readFlow(...open(files.flow, options)));
}

/** A flow of length 1 for a single matrix, or else one matrix for each sample. */
export function massInFiles({ files }: FlowRequest, flow: Flow): Flow | undefined {
  if (files.mass.length === 0) return undefined;
  const times = Float64Array.from({ length: flow.length }, (_, k) => timeOf(flow, k));
  return blaming("mass", () => readMass(...open(files.mass, { times, missing: "refuse" })));
}
