// Many flows at once, on any batch back end.
export { streamBatchOn, trackBatchOn } from "./batch/driver.ts";
export { createBatchTrackerOn } from "./batch/live.ts";
export { toBatch } from "./batch/source.ts";
export { onThisThread } from "./batch/trackers.ts";
export type * from "./batch/types.ts";
export type * from "./contract/batch.ts";
