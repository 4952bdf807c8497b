import * as reference from "@eigenflow/core/reference";
import { stepperConformance } from "../src/index.ts";

stepperConformance(reference, { sizes: [1, 2, 3, 7, 12], runs: 5 });
