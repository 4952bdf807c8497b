// For those who write a back end.
export * from "./contract/stepper.ts";
export { type EntryPoints, entryPoints } from "./entry-points.ts";
export type { Shape } from "./sample.ts";
export type { Settings } from "./tracker/settings.ts";
