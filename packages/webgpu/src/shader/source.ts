import type { Variant } from "../layout.ts";
import { arithmetic } from "./arithmetic.ts";
import { CORRECT } from "./correct.ts";
import { DEADBEAT } from "./deadbeat.ts";
import { expandLoops, expandMacros, type Looping } from "./expand.ts";
import { FORECAST } from "./forecast.ts";
import { addressing, header } from "./header.ts";
import { JACOBI } from "./jacobi.ts";
import { MATCH } from "./match.ts";
import { PUBLISH } from "./publish.ts";
import { SAMPLES } from "./samples.ts";
import { step } from "./step.ts";
import { TIES } from "./ties.ts";
import { WATCH } from "./watch.ts";
import { factorAddressing, znn } from "./znn.ts";

function loopingFor({ capacity: n, lanes, isWrittenOut }: Variant): Looping {
  const sizes = isWrittenOut ? { N: n, PACKED: (n * (n + 1)) / 2, GAPS: n - 1 } : undefined;
  return { sizes, lanes, stride: n > 32 ? n / 16 : 1 };
}

/** The whole tracker as one WGSL module. */
export function shaderSource(variant: Variant): string {
  const { source, macros } = arithmetic(variant.precision, variant.complex);
  const kernels = [header(variant), SAMPLES, FORECAST, CORRECT, JACOBI, TIES, MATCH, WATCH, PUBLISH];
  const text = [...kernels, variant.znn ? znn(variant) : DEADBEAT, step(variant)].join("").replace(/\/\/.*/g, "");
  const expanded = expandMacros(text, { ...macros, ...addressing(variant), ...factorAddressing(variant) });
  return source + expandLoops(expanded, loopingFor(variant));
}
