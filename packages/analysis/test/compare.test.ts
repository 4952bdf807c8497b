import { residual } from "@eigenflow/core";
import { createTracker, trackRows } from "@eigenflow/cpu";
import { genericFlow, paperFlow, withNoise } from "@eigenflow/flows";
import { describe, expect, it } from "vitest";
import { comparedMethods, compareOnFlow, compareOnSizes } from "../src/index.ts";

/** Each reading is a millisecond after the last, so nothing here depends on the machine's speed. */
function ticking(step = 1) {
  let now = 0;
  return () => (now += step);
}
const quick = (options = {}) => ({ seconds: 10, clock: ticking(10), tau: 0.01, ...options });
const byMethod = ({ runs }) => Object.fromEntries(runs.map((run) => [run.method, run]));
const sampled = (flow, times) => times.map((t) => Float64Array.from(flow(t)));
const even = (count) => Array.from({ length: count }, (_, k) => 0.01 * k);

describe("on a smooth flow", () => {
  const flow = genericFlow(4, 3);
  const told = [];
  const comparison = compareOnFlow(flow, quick({ end: 2, onProgress: (progress) => told.push(progress) }));
  const runs = byMethod(comparison);

  it("runs every method to the end, and tells its progress", () => {
    expect(comparison.runs.map((run) => [run.method, run.samples, run.stoppedShort])).toEqual(
      comparedMethods.map((method) => [method, 201, false]),
    );
    expect(told).toEqual(comparedMethods.map((method, done) => ({ done, total: 8, method, n: 4 })));
    expect(structuredClone(comparison)).toEqual(comparison);
  });

  it.each([
    ["fused", "znn"],
    ["hold", "hold"],
  ])("gives %s the errors that tracking has", (name, method) => {
    const errors = Array.from(trackRows(flow, { method, tau: 0.01, end: 2 }), (row) =>
      residual(row.sample, row.predicted),
    );
    const settled = Float64Array.from(errors.slice(24)).sort();
    expect(runs[name].predictedResidual).toEqual({ median: settled[settled.length >> 1], worst: settled.at(-1) });
    expect(runs[name].history.predictedResidual).toEqual(errors.slice(1));
  });

  it("finds the four forms of znn alike, and the others near rounding", () => {
    for (const name of ["stacked", "coupled", "fused"])
      expect(runs[name].predictedResidual.median / runs["per-pair"].predictedResidual.median).toBeCloseTo(1, 1);
    for (const name of ["deadbeat", "static", "ode"]) expect(runs[name].predictedResidual.worst).toBeLessThan(1e-10);
  });

  it("counts the large system's memory", () => {
    expect(runs.stacked.bytes - runs["per-pair"].bytes).toBeGreaterThan(8 * (20 ** 2 - 5 ** 2));
  });
});

it("counts about the memory that a tracker takes", () => {
  // At this size a tracker has a WebAssembly memory to itself.
  const n = 100;
  const { buffer } = createTracker({ n }).push(new Float64Array(n * n)).current.values;
  const [run] = compareOnSizes(quick({ sizes: [n], samples: 36, methods: ["deadbeat"] })).runs;
  expect(Math.abs(Math.log(run.bytes / buffer.byteLength))).toBeLessThan(Math.log(1.25));
});

it("takes the time of a step and its growth from the clock", () => {
  let [now, step] = [0, 0];
  const onProgress = ({ n }) => (step = n ** 3);
  const options = {
    sizes: [8, 2, 4],
    samples: 40,
    methods: ["hold"],
    seconds: 1e3,
    clock: () => (now += step),
    onProgress,
  };
  const { runs, growth } = compareOnSizes(options);
  expect(runs.map((run) => run.microsecondsPerStep)).toEqual([8e3, 64e3, 512e3]);
  expect(growth).toEqual([{ method: "hold", from: 4, to: 8, exponent: expect.closeTo(3, 10) }]);
});

it("does not count the warm-up or the checks in the time of a quick step", () => {
  const [run] = compareOnSizes({ sizes: [2], samples: 125, methods: ["hold"], clock: ticking() }).runs;
  expect(run.microsecondsPerStep).toBeCloseTo(1000 / 100, 10);
});

it("stops a run whose time is over, and says so", () => {
  const [run] = compareOnSizes(quick({ sizes: [3], methods: ["coupled"], seconds: 0.001 })).runs;
  expect(run).toMatchObject({ samples: 36, stoppedShort: true });
});

it("leaves the warm-up after a jump out, and counts a breakdown", () => {
  const comparison = compareOnFlow(paperFlow(), {
    tau: 0.005,
    end: 20,
    eta: 4.5,
    clock: ticking(),
    seconds: 100,
    methods: ["fused", "deadbeat", "static", "ode"],
  });
  const runs = byMethod(comparison);
  expect(runs.deadbeat.predictedResidual.worst).toBeLessThan(1e-12);
  expect(runs.static.predictedResidual.worst).toBeLessThan(1e-12);
  expect(Math.max(...runs.deadbeat.history.predictedResidual)).toBeGreaterThan(0.1);
  expect(runs.fused.lost).toBe(1);
  expect(comparison.skipped).toEqual([{ method: "ode", n: 7, reason: expect.stringMatching(/jumps at t = 8/) }]);
});

it("lets the static baseline choose a low degree on noise", () => {
  const noisy = sampled(withNoise(genericFlow(4), 1e-3), even(300));
  const runs = byMethod(compareOnFlow(noisy, quick({ methods: ["static", "hold"] })));
  expect(runs.static.predictedResidual.median).toBeLessThan(1.5 * runs.hold.predictedResidual.median);
});

it("runs what it can on uneven times, and gives the reason for the rest", () => {
  const times = even(100).map((t, k) => t + 0.003 * Math.sin(k * k));
  const comparison = compareOnFlow(sampled(genericFlow(3), times), quick({ tau: undefined, times }));
  expect(comparison.runs.map(({ method }) => method)).toEqual(["deadbeat", "hold", "static"]);
  expect(byMethod(comparison).static.predictedResidual.worst).toBeLessThan(1e-9);
  expect(comparison.skipped.at(-1).reason).toMatch(/between the samples/);
});

it("takes a smaller n from a flow's leading block", () => {
  const flow = genericFlow(3);
  const block = (t) => [0, 1, 3, 4].map((k) => flow(t)[k]);
  const [whole, part] = [flow, block].map((source) =>
    compareOnFlow(source, quick({ end: 1, sizes: [2], methods: ["hold"] })),
  );
  expect(whole.runs[0].predictedResidual).toEqual(part.runs[0].predictedResidual);
});

it("does not begin what would take too long", () => {
  const reasons = [40, 50].map(
    (n) => compareOnSizes(quick({ sizes: [n], samples: 36, seconds: 1, methods: ["stacked"] })).skipped[0].reason,
  );
  expect(reasons).toEqual([expect.stringMatching(/raise seconds to 6/), expect.stringMatching(/limit of 48/)]);
});

it.each([
  [{ methods: ["qr"] }, /methods must be some of per-pair/],
  [{ methods: [] }, /not empty/],
  [{ sizes: [1.5] }, /sizes must be whole numbers/],
  [{ samples: 10 }, /needs 36 samples/],
  [{ seconds: 0 }, /seconds must be/],
  [{ flow: "other" }, /one of generic, crossing/],
  [{ stencil: "7ifd", eta: 80 }, /stable limit/],
])("refuses %j", (options, reason) => {
  expect(() => compareOnSizes(options)).toThrow(reason);
});

it("refuses a flow that is not symmetric, or is smaller than a size", () => {
  expect(() => compareOnFlow((t) => [1, t, 0, 2], { tau: 0.01, end: 1 })).toThrow(/real symmetric/);
  expect(() => compareOnFlow(genericFlow(3), { tau: 0.01, end: 1, sizes: [4] })).toThrow(/n of 3/);
});
