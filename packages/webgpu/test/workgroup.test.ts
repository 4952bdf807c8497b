import { expect, test } from "vitest";
import { Session } from "../dist/device/session.js";
import { expandLoops } from "../dist/shader/expand.js";
import { TOGETHER } from "../dist/shader/header.js";
import { device } from "./device.ts";

const LANES = 64;
const KERNEL = `
const LANES = ${LANES}u;
@group(0) @binding(0) var<storage, read_write> sums: array<f32>;
var<private> lane: u32;
var<private> zero: u32;
var<private> effort: u32;
${TOGETHER}
@compute @workgroup_size(LANES)
fn main(@builtin(local_invocation_index) local: u32) {
  lane = local;
  var round = sums[lane];
  loop {
    round += 1.0;
    if (agree(round == 5.0)) { break; }
  }
  for (var k = 1.0; k <= 5.0; k += 1.0) { sums[lane] += total(k * f32(lane)); }
  sums[lane] += round;
}`;

test("all invocations of a workgroup get the same totals, and leave a loop together", async () => {
  const session = new Session(device);
  const pipeline = await session.pipeline("together", () => expandLoops(KERNEL, { lanes: LANES, stride: 1 }));
  const sums = session.buffer("storage", 4 * LANES);
  await session.checked(() => session.dispatch(pipeline, [sums], 1));
  const expected = ((1 + 2 + 3 + 4 + 5) * LANES * (LANES - 1)) / 2 + 5;
  expect([...new Float32Array(await session.read(sums, 4 * LANES))]).toEqual(new Array(LANES).fill(expected));
});
