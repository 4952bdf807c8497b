import { beforeAll, expect, it } from "vitest";
import { reproducePaper } from "../src/index.ts";

let figures, claims;
beforeAll(() => {
  // By this clock every timed run takes a second.
  let now = 0;
  ({ figures, claims } = reproducePaper({ seed: 5, clock: () => (now += 1000) }));
}, 120_000);

it("draws eleven figures from t = 0 to 20", () => {
  expect(figures.map(({ title }) => parseInt(title.slice("Figure ".length)))).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11,
  ]);
  for (const { series } of figures)
    for (const { x, y } of series) expect([x[0], x.at(-1), y.length]).toEqual([0, 20, x.length]);
  expect(figures[0].markers.map(({ label }) => label)).toEqual(["jump", "jump", "lost"]);
});

it("has the seed matrix's two lone entries among the curves of figure 5", () => {
  const { series } = figures[4];
  const t = series[0].x[7000];
  for (const entry of [-0.12 * t ** 2 + 2.4 * t - 7, -0.15 * t ** 2 + 3 * t - 6])
    expect(Math.min(...series.map(({ y }) => Math.abs(y[7000] - entry)))).toBeLessThan(1e-8);
});

it("finds which claims do not reproduce", () => {
  const failed = claims.filter(({ reproduced }) => !reproduced).map(({ claim }) => claim);
  const expected = [
    "only a little less",
    "an η above 4.5",
    "half a digit",
    "vectors' rates",
    "31 crossings",
    "32nd",
    "outcome depends",
    "take about 0.5 s",
  ];
  expect(failed).toEqual(expected.map((words) => expect.stringContaining(words)));
  expect(claims.map(({ measured }) => measured).join()).not.toMatch(/NaN|undefined|Infinity/);
});

it("refuses a seed that is not whole", () => {
  expect(() => reproducePaper({ seed: 0.5 })).toThrow(/whole number/);
});
