// For those who write a back end.
export type * from "./contract/batch.ts";
export { RULES } from "./contract/rules.ts";
export * from "./contract/stepper.ts";
export { type EntryPoints, entryPoints } from "./entry-points.ts";
export { FITS } from "./forecast/fits.ts";
export { valueWeights } from "./forecast/polynomial.ts";
export { Timeline } from "./forecast/timeline.ts";
export { factorOf } from "./labels/labelling.ts";
export { massFlowOf } from "./mass.ts";
export type { Shape } from "./sample.ts";
export { densify } from "./tracker/intake.ts";
export { resolveSettings, type Settings } from "./tracker/settings.ts";
export type { System } from "./znn/system.ts";
export { collect, rowsOf, trackerOptionsFor } from "./track.ts";
export { createTrackerOn } from "./tracker/tracker.ts";
