// For those who write a back end.
export type * from "./contract/batch.ts";
export * from "./contract/stepper.ts";
export { type EntryPoints, entryPoints } from "./entry-points.ts";
export { massFlowOf } from "./mass.ts";
export type { Shape } from "./sample.ts";
export { densify } from "./tracker/intake.ts";
export { resolveSettings, type Settings } from "./tracker/settings.ts";
export type { System } from "./znn/system.ts";
export { collect, rowsOf, trackerOptionsFor } from "./track.ts";
export { createTrackerOn } from "./tracker/tracker.ts";
