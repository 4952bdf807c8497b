// A shader compiler is free to rearrange sums, and some do, which turns two floats back into one without a word.
import { GpuError } from "../errors.ts";
import { TWO_FLOATS } from "../shader/arithmetic.ts";
import type { Session } from "./session.ts";

const LENGTH = 64;
const TRIALS = 16;
/** Intact arithmetic errs by a few 1e-15 here, and plain f32 by 1e-8 or more. */
const LIMIT = 1e-12;

/** Rayleigh quotients a·b / a·a, which take every operation that the kernels take, in loops like theirs. */
const quotients = (arithmetic: string): string => /* wgsl */ `
@group(0) @binding(0) var<uniform> given: vec4u;
@group(0) @binding(1) var<storage, read> pairs: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> results: array<vec2f>;
var<private> zero: u32;
${arithmetic}
@compute @workgroup_size(${TRIALS})
fn main(@builtin(local_invocation_index) trial: u32) {
  zero = given.x;
  var mixed = vec2f();
  var square = vec2f();
  for (var k = 0u; k < ${LENGTH}u; k++) {
    let pair = pairs[trial * ${LENGTH}u + k];
    mixed = twoSum(mixed, twoProduct(pair.xy, pair.zw));
    square = twoSum(square, twoProduct(pair.xy, pair.xy));
  }
  results[trial] = twoQuotient(mixed, square);
}`;

/** Throws unless the driver keeps two-float arithmetic intact. */
export async function testTwoFloats(session: Session, arithmetic = TWO_FLOATS): Promise<void> {
  const numbers = Array.from({ length: 2 * TRIALS * LENGTH }, (_, k) => 0.5 + Math.sin(k * k));
  const pipeline = await session.pipeline(arithmetic, () => quotients(arithmetic));
  const buffers = await session.checked(() => {
    const all = [
      session.buffer("uniform", 16),
      ...[numbers.length, TRIALS].map((k) => session.buffer("storage", 8 * k)),
    ];
    session.write(all[1], Float32Array.from(numbers.flatMap((x) => [x, x - Math.fround(x)])));
    session.dispatch(pipeline, all, 1);
    return all;
  });
  const results = new Float32Array(await session.read(buffers[2], 8 * TRIALS));
  for (const buffer of buffers) buffer.destroy();
  let error = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    let [mixed, square] = [0, 0];
    for (let k = 2 * trial * LENGTH; k < 2 * (trial + 1) * LENGTH; k += 2) {
      mixed += numbers[k] * numbers[k + 1];
      square += numbers[k] ** 2;
    }
    error = Math.max(error, Math.abs(results[2 * trial] + results[2 * trial + 1] - mixed / square));
  }
  if (error <= LIMIT) return;
  const fault = `this driver breaks two-float arithmetic: a test errs by ${error.toExponential(1)}, above ${LIMIT}`;
  throw new GpuError("arithmetic", `${fault}. Use single precision, another adapter, or the cpu back end`);
}
