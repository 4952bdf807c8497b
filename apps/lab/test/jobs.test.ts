import { expect, test } from "vitest";
import { EXAMPLES } from "../src/examples.ts";
import { faultOf } from "../src/jobs/fault.ts";
import { type Frame, play } from "../src/jobs/play.ts";
import { sweepOf } from "../src/jobs/sweep.ts";
import { track } from "../src/jobs/track.ts";
import { DEFAULTS, NO_FILES } from "../src/settings.ts";

const requestFor = (settings: object) => ({ ...DEFAULTS, files: NO_FILES, ...settings });
const typed = (matrix: string, settings = {}) =>
  requestFor({ flow: "formulas", matrix, from: "-1", to: "1", tau: "0.03", ...settings });
const run = (request: ReturnType<typeof requestFor>) => track(request, () => undefined);
const median = (figures: Float64Array) => figures.toSorted()[figures.length >> 1];

test("tracked curves pass through a crossing, and sorted ones turn", () => {
  const { t, tracked, sorted, events, isPositive } = run(typed("0, t; t, 0"));
  t.forEach((time, k) => {
    expect(tracked.real[0][k]).toBeCloseTo(time, 12);
    expect(sorted.real[0][k]).toBeCloseTo(-Math.abs(time), 12);
  });
  expect(events.map(({ kind }) => kind)).toEqual(["crossing"]);
  expect(isPositive).toBe(false);
});

test("the checks are the residuals and the speed that the flow has", () => {
  // The eigenvectors stand still, so the last answer is off by τ in both values.
  const { checks } = run(typed("3 + t, 0; 0, 5 + t"));
  const [k, time] = [40, checks.t[40]];
  expect(checks.held[k]).toBeCloseTo((0.03 * Math.SQRT2) / Math.hypot(3 + time, 5 + time), 12);
  expect(checks.speed[k]).toBeCloseTo(Math.SQRT2, 9);
  expect(checks.predicted[k]).toBeLessThan(1e-13);
});

test("a long flow is checked on some samples only, and its jumps are among them", () => {
  const { t, checks } = run(requestFor({ from: "7.0003", to: "15", tau: "0.00011" }));
  expect(checks.t.length).toBeLessThan(t.length / 3);
  const spikes = checks.t.filter((_, k) => checks.predicted[k] > 0.1);
  expect([...new Set(Array.from(spikes, (time) => time.toFixed(2)))]).toEqual(["8.00", "14.50"]);
});

test("a general flow has curves in the complex plane", () => {
  const { t, kind, tracked } = run(typed("t, w; -w, t", { constants: "h = max(1, 0.5), w = 2*h" }));
  expect(kind).toBe("general");
  expect(tracked.real[1][50]).toBeCloseTo(t[50], 12);
  expect(tracked.imaginary?.map((curve) => Math.round(curve[50] * 1e9) / 1e9).sort()).toEqual([-2, 2]);
});

test("noise sets the floor of the prediction, and leaves the kind", () => {
  const { kind, checks } = run(typed("t, i; -i, 2", { noise: "1e-6" }));
  expect(kind).toBe("hermitian");
  expect(median(checks.predicted)).toBeGreaterThan(1e-7);
  expect(median(checks.predicted)).toBeLessThan(1e-5);
});

test.each(EXAMPLES)("the example $title is predicted far better than it is held", ({ settings }) => {
  const { checks } = run(requestFor(settings));
  expect(median(checks.predicted)).toBeLessThan(1e-6 * median(checks.held));
});

test.each([
  [typed("t, 1\n1"), "matrix", "row 2 needs 2 entries, and has 1"],
  [typed("t, 1\n1, cosine(t)"), "matrix", /^row 2, entry 2.*cosine/],
  [typed("g"), "matrix", /"g" is unknown.*“Constants”$/],
  [typed("t", { to: "t + 1" }), "to", "give a number"],
  [typed(""), "matrix", "empty"],
  [typed("g", { constants: "g" }), "constants", "defines nothing"],
  [typed("g", { constants: "g = 1 +" }), "constants", /^g/],
  [typed("t", { tau: "0" }), "tau", "above 0"],
  [typed("t", { tau: "1e-13" }), "tau", "samples"],
  [typed("t", { to: "-2" }), "to", "from -1 on"],
  [requestFor({ tau: "fast" }), "tau", "give a number"],
  [requestFor({ tau: "1e-6" }), "tau", "more than this page holds"],
  [requestFor({ noise: "-1" }), "noise", "0 or more"],
  [requestFor({ method: "znn", eta: "500" }), "eta", "stable limit"],
])("error %# names the setting that caused it", (request, option, message) => {
  expect(() => run(request)).toThrow(message);
  expect(() => run(request)).toThrow(expect.objectContaining({ option }));
});

test.each(["[[t, 2],\n [2, max(t, 0)]]", "[t, 2; 2, max(t, 0)]"])("%j is read as a matrix", (matrix) => {
  expect(run(typed(matrix)).tracked).toEqual(run(typed("t, 2\n2, max(t, 0)")).tracked);
});

test("times may be formulas", () => {
  const { t } = run(typed("t", { from: "-pi", to: "2*pi", tau: "pi/2" }));
  expect([...t].map((time) => (time / Math.PI).toFixed(9)).map(Number)).toEqual([-1, -0.5, 0, 0.5, 1, 1.5, 2]);
});

test("a formula that has no value is blamed, with no remedy that the page lacks", async () => {
  const fault = await Promise.resolve(typed("sqrt(t)")).then(run).catch(faultOf);
  expect(fault).toEqual({ setting: "matrix", message: "sample 0 holds NaN at entry (0, 0): mend it" });
});

test("a sweep runs along b fastest, and refuses a grid or a range that is none", () => {
  const { parameters } = sweepOf({ ...DEFAULTS, grid: "2", aFrom: "0", bTo: "5" });
  expect([[...parameters.a], [...parameters.b]]).toEqual([
    [0, 0, 2, 2],
    [-2, 5, -2, 5],
  ]);
  expect(() => sweepOf({ ...DEFAULTS, grid: "2.5" })).toThrow(expect.objectContaining({ option: "grid" }));
  expect(() => sweepOf({ ...DEFAULTS, bTo: "-2" })).toThrow(expect.objectContaining({ option: "bTo" }));
});

test("play draws the true curves ahead of the newest sample", async () => {
  const frames: (Frame | undefined)[] = [];
  const last = await play({ ...typed("sin(t), 0; 0, 2", { tau: "0.01" }), speed: 10 }, (_, frame) =>
    frames.push(frame),
  );
  expect(frames.length).toBeGreaterThan(0);
  expect(last.t[last.now]).toBeCloseTo(1, 12);
  expect(last.t[last.t.length - 1]).toBeGreaterThan(1.1);
  last.t.forEach((time, k) => expect(last.rows[k][0]).toBeCloseTo(Math.sin(time), k > last.now ? 2 : 12));
  expect(last.residual).toBeLessThan(1e-11);
});
