export { type ByteSink, type ByteSource, bytesSource, type Scratch } from "./bytes.ts";
export { FileError } from "./errors.ts";
export type { Sweep } from "./formulas/flow-file.ts";
export type { ReadOptions, TableOptions } from "./options.ts";
export { readFlow, readMass, readTimes } from "./read.ts";
export type { ResultLayout, ResultRows, ResultWriter } from "./results/layout.ts";
export { rowRecorder } from "./results/jsonl-writer.ts";
export { type ResultFormat, resultFormatOf, resultWriter } from "./results/writer.ts";
export { type StreamOptions, type StreamReader, streamReader, type StreamSample } from "./tables/stream.ts";
