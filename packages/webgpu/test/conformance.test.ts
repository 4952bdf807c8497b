import * as suites from "@eigenflow/conformance";
import { extended, trackOn } from "./device.ts";

const subject = {
  track: trackOn(extended),
  exact: 1e-11,
  sizes: [1, 2, 7, 9],
  runs: Number(process.env.EIGENFLOW_RUNS ?? 10),
};
suites.accuracyConformance(subject);
