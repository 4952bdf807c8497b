export { type ByteSink, type ByteSource, bytesSource } from "./bytes.ts";
export { FileError } from "./errors.ts";
export { readNpyFlow, readNpyTimes } from "./npy.ts";
export { npzResultWriter, type ResultLayout, type ResultWriter } from "./npz-result.ts";
