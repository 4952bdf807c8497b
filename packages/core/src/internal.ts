// What Eigenflow's own packages share. It is no part of the public interface: they depend on core's exact version.
export { trackerBudget, TrackerGroup } from "./batch/trackers.ts";
export { RULES } from "./contract/rules.ts";
export * from "./contract/thresholds.ts";
export { FITS } from "./forecast/fits.ts";
export { valueWeights } from "./forecast/polynomial.ts";
export { Timeline } from "./forecast/timeline.ts";
export { factorOf } from "./labels/labelling.ts";
export { massFlowOf } from "./mass.ts";
export { collect, rowsOf, trackerOptionsFor } from "./track.ts";
export { densify } from "./tracker/intake.ts";
export { faultOfRows, faultOfSum } from "./tracker/sum-faults.ts";
export { requireKnownOptions, requireOption, resolveSettings } from "./tracker/settings.ts";
export { createTrackerOn } from "./tracker/tracker.ts";
