// What the command shares with this package. It is no part of the public interface.
export { csvNote } from "./results/csv-note.ts";
export { rowRecorder } from "./results/jsonl-writer.ts";
