import { detectKind, type Flow, OptionError, timeOf, toFlow, UnsupportedError } from "@eigenflow/core";
import { densify } from "@eigenflow/core/internal";
import { trackRows } from "@eigenflow/cpu";
import type { Trial } from "./types.ts";

/** The samples of a trial take at most 256 MB. */
const MOST_NUMBERS = 2 ** 25;
/** A run judges at least this many predictions. */
export const LEAST_JUDGED = 12;

const NOT_SYMMETRIC = "the methods are compared on real symmetric flows, and this one is not: use track";

/** The leading n by n block of a flow's first samples. */
export function trialOf(flow: Flow, n: number, wanted: number, warmUp: number): Trial {
  if (flow.complex) throw new UnsupportedError(NOT_SYMMETRIC);
  const least = warmUp + LEAST_JUDGED;
  const fitting = Math.floor(MOST_NUMBERS / flow.n ** 2);
  if (fitting < least) throw new UnsupportedError(`n = ${flow.n} is too large: ${least} samples would pass 256 MB`);
  const count = Math.min(flow.length, wanted, fitting);
  if (count < least) throw new OptionError("samples", `a comparison needs ${least} samples or more, not ${count}`);
  const whole = new Float64Array(flow.n ** 2);
  const blockOf = (matrix: Parameters<typeof densify>[0], index: number): Float64Array => {
    const block = new Float64Array(n * n);
    densify(matrix, flow.n, whole, index);
    for (let i = 0; i < n; i++) block.set(whole.subarray(i * flow.n, i * flow.n + n), i * n);
    return block;
  };
  const samples: Float64Array[] = [];
  for (const sample of flow.samples()) if (samples.push(blockOf(sample, samples.length)) === count) break;
  const t = samples.map((_, k) => timeOf(flow, k));
  const tau = flow.times ? undefined : flow.tau;
  const held = toFlow(samples, tau === undefined ? { times: t } : { tau });
  if (detectKind(held) !== "symmetric") throw new UnsupportedError(NOT_SYMMETRIC);
  const breaks: number[] = [];
  for (const { events } of trackRows(held)) {
    for (const { kind, sample } of events) if (kind === "jump" || kind === "outlier") breaks.push(sample);
  }
  const { matrixAt } = flow;
  return { n, samples, t, tau, matrixAt: matrixAt && ((time) => blockOf(matrixAt(time), 0)), breaks, warmUp };
}
