// From the bytes of any file to a flow, a mass or times.
import { type Batch, type Flow, OptionError, toFlow } from "@eigenflow/core";
import { pick, timeVariable, type Wanted } from "./arrays/archive.ts";
import { isStack, isVector, matrixOf, rowsOf, stackOf, timesOf } from "./arrays/stack.ts";
import { shapeText, type StoredArray, type StoredMatrix, type Variable } from "./arrays/stored.ts";
import type { ByteSource } from "./bytes.ts";
import { FileError, quoted } from "./errors.ts";
import { type Format, formatOf, variablesOf } from "./formats.ts";
import { readFlowFile, type Sweep } from "./formulas/flow-file.ts";
import { LIMITS, requireWithin } from "./limits.ts";
import { type ReadOptions, requireOptions } from "./options.ts";
import { chooseColumns } from "./tables/columns.ts";
import { readTable, signalsFlow, tableFlow, tableMatrix, tableTimes } from "./tables/table.ts";
import { readMatrixMarket } from "./text/matrix-market.ts";

const isSquare = (shape: readonly number[]): boolean => shape.length === 2 && shape[0] === shape[1] && shape[0] > 1;
const isBinary = (format: Format): format is "npy" | "npz" | "mat" => ["npy", "npz", "mat"].includes(format);

function constantFlow({ n, complex, entries }: StoredMatrix): Flow {
  const sample = entries instanceof Float64Array ? entries : { terms: [entries], coefficients: Float64Array.of(1) };
  return { n, complex, length: 1, samples: () => [sample] };
}

function asMatrix(stored: StoredArray | StoredMatrix): StoredMatrix {
  return "shape" in stored ? matrixOf(stored) : stored;
}

function requireNoVariable(source: ByteSource, format: Format, { variable }: ReadOptions): void {
  if (variable === undefined || format === "npz" || format === "mat") return;
  throw new OptionError("variable", `${source.name} has no variables: leave out the variable ${quoted(variable)}`);
}

function readTerm(source: ByteSource, options: ReadOptions): StoredMatrix {
  const format = formatOf(source);
  requireNoVariable(source, format, options);
  if (format === "mtx") return readMatrixMarket(source, options.encoding);
  if (format === "table")
    return tableMatrix(readTable(source, { ...options, form: "channels", timeColumn: "none", missing: "refuse" }));
  if (!isBinary(format)) throw new FileError(`${source.name} is a flow file: a term is one stored matrix`);
  const wanted: Wanted = { what: "a square matrix", fits: isSquare, remedy: 'name one with "variable" in the term' };
  return asMatrix(pick(source.name, variablesOf(source, format, options), wanted, options.variable).load());
}

function readFormulas(source: ByteSource, options: ReadOptions): Flow | Sweep {
  const { resolve, scratch, decimal } = options;
  return readFlowFile(source, options, (file, variable) => {
    const found = resolve?.(file);
    if (!found)
      throw new FileError(`${source.name} names the file ${quoted(file)}, which is not there: provide it too`);
    return readTerm(found, { variable, scratch, decimal });
  });
}

function ownTimes(source: ByteSource, variables: readonly Variable[], options: ReadOptions): Float64Array | undefined {
  const variable = options.tau === undefined && !options.times ? timeVariable(variables) : undefined;
  return variable && timesOf(variable.load(), `${source.name}:${variable.name}`);
}

function readStack(source: ByteSource, format: "npy" | "npz" | "mat", options: ReadOptions): Flow | Batch {
  const [variables, isMatlab] = [variablesOf(source, format, options), format === "mat"];
  const what = `a stack of square matrices, ${isMatlab ? "n by n by K" : "(K, n, n)"}. A flow file can add up single ones`;
  const wanted: Wanted = { what, fits: (shape) => isStack(shape, isMatlab), remedy: "choose one with --variable" };
  const stored = pick(source.name, variables, wanted, options.variable).load();
  if (!("shape" in stored)) return constantFlow(stored);
  return { ...stackOf(stored, isMatlab), times: ownTimes(source, variables, options) };
}

function readSignals(source: ByteSource, format: "npy" | "npz" | "mat", options: ReadOptions): Flow {
  const variables = variablesOf(source, format, options);
  const fits = (shape: readonly number[]): boolean => shape.length === 2 && !isVector(shape);
  const wanted: Wanted = { what: "K rows of signals", fits, remedy: "choose one with --variable" };
  const array = pick(source.name, variables, wanted, options.variable).load();
  if (!("shape" in array) || array.shape.length !== 2 || array.shape[0] === 0) {
    const found = "shape" in array ? `has the shape ${shapeText(array.shape)}` : "is sparse";
    throw new FileError(`${source.name} ${found}: signals are K rows, with one channel in each column`);
  }
  const [length, width] = array.shape;
  requireWithin(LIMITS.denseSize, width, `${array.name}: the number of channels`, "put one channel in each column");
  const all = Array.from({ length: width }, (_, place) => ({ place, heading: "" }));
  const chosen = options.columns ? chooseColumns(array.name, all, options.columns) : all;
  function* rows(): Generator<number[]> {
    for (const row of rowsOf(array as StoredArray)) yield chosen.map(({ place }) => row[place]);
  }
  const signals = {
    n: chosen.length,
    length,
    complex: array.complex,
    times: ownTimes(source, variables, options),
    rows,
  };
  return signalsFlow(array.name, signals, options.covariance as number);
}

/** An option that would have no effect is a mistake. */
function requireTableOptions(
  { name }: ByteSource,
  format: Format,
  { covariance, columns, timeColumn }: ReadOptions,
): void {
  if (format === "table") return;
  const hasSignals = covariance !== undefined && isBinary(format);
  const [idle] =
    Object.entries(hasSignals ? { timeColumn } : { covariance, columns, timeColumn }).find(
      ([, value]) => value !== undefined,
    ) ?? [];
  if (idle) throw new OptionError(idle, `${name} is not a table: leave out --${idle.replace("C", "-c")}`);
}

/** Checks the times once, and gives them to every flow of a batch. */
function settled(read: Flow | Batch, asked: Pick<ReadOptions, "tau" | "times">): Flow | Batch {
  if (!("count" in read)) return toFlow(read, asked);
  const { times, tau, start } = toFlow({ ...read, samples: () => [] }, asked);
  const flow = (index: number): Flow => {
    if (Number.isInteger(index) && index >= 0 && index < read.count) return { ...read.flow(index), times, tau, start };
    throw new OptionError("flow", `there is no flow ${index}: the batch has 0 to ${read.count - 1}`);
  };
  return { ...read, times, tau, start, flow };
}

/**
 * Opens a file of any format as a flow, or as a batch, which has `count`. Its sampling is settled.
 * Samples are read as they are taken, so the source has to stay readable.
 */
export function readFlow(source: ByteSource, options: ReadOptions = {}): Flow | Batch | Sweep {
  requireOptions("file", options);
  const { tau, times } = options;
  if (tau !== undefined) toFlow([[0]], { tau, times });
  const format = formatOf(source);
  requireNoVariable(source, format, options);
  requireTableOptions(source, format, options);
  if (format === "json") return settled(readFormulas(source, options), {});
  if (format === "mtx") return settled(constantFlow(readMatrixMarket(source, options.encoding)), { tau, times });
  if (format === "table") return settled(tableFlow(source, options), { tau, times });
  return settled((options.covariance === undefined ? readStack : readSignals)(source, format, options), { tau, times });
}

/** The M of A v = λ M v: a flow of length 1 for a single matrix, or else one matrix for each sample. */
export function readMass(source: ByteSource, options: ReadOptions = {}): Flow {
  requireOptions("file", options);
  const format = formatOf(source);
  requireNoVariable(source, format, options);
  let mass: Flow | Batch;
  if (isBinary(format)) {
    const fits = (shape: readonly number[]): boolean => isSquare(shape) || isStack(shape, format === "mat");
    const wanted = { what: "a square matrix", fits, usualName: /^m(ass)?$/i, remedy: "name one, as in FILE:NAME" };
    const stored = pick(source.name, variablesOf(source, format, options), wanted, options.variable).load();
    mass =
      "shape" in stored && stored.shape.length > 2 ? stackOf(stored, format === "mat") : constantFlow(asMatrix(stored));
  } else if (format === "table") {
    const table = readTable(source, { ...options, form: "channels", ignoresTimes: true });
    mass = table.length === table.width ? constantFlow(tableMatrix(table)) : tableFlow(source, options);
  } else {
    mass = format === "json" ? readFormulas(source, options) : constantFlow(readTerm(source, options));
  }
  if ("count" in mass)
    throw new FileError(`${source.name} holds a batch: a mass is one matrix, or one for each sample`);
  return mass;
}

/** A time for each sample. */
export function readTimes(source: ByteSource, options: ReadOptions = {}): Float64Array {
  requireOptions("file", options);
  const format = formatOf(source);
  requireNoVariable(source, format, options);
  if (format === "table") return tableTimes(source, options);
  if (!isBinary(format))
    throw new FileError(`${source.name} holds matrices: times are a vector, or a column of a table`);
  const variables = variablesOf(source, format, options);
  const wanted: Wanted = { what: "a vector", fits: isVector, remedy: "name one, as in FILE:NAME" };
  const variable = pick(source.name, variables, wanted, options.variable ?? timeVariable(variables)?.name);
  return timesOf(variable.load(), source.name);
}
