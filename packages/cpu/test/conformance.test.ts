import { stepperConformance } from "@eigenflow/conformance";
import * as cpu from "../src/index.ts";

const runs = Number(process.env.EIGENFLOW_RUNS ?? 25);
stepperConformance(cpu, { sizes: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 16, 32, 33, 66], runs });
