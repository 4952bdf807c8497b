import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workshop } from "./command.ts";

const FLOW = { matrix: [["3 + sin(t)", "cos(t)"], ["cos(t)", "-3"]], from: 0, to: 1, tau: 0.01 }; // prettier-ignore

test("compares every method on a flow file", () => {
  const { run, path } = workshop();
  writeFileSync(path("flow.json"), JSON.stringify(FLOW));
  const { runs, skipped } = JSON.parse(run("compare", "flow.json", "--json", "--plot", "cost.svg").stdout);
  const errors = Object.fromEntries(runs.map(({ method, predicted_residual }) => [method, predicted_residual.median]));
  expect([runs.length, skipped]).toEqual([8, []]);
  expect(errors.deadbeat).toBeLessThan(1e-12);
  expect(errors.ode).toBeLessThan(1e-10);
  expect(errors.hold).toBeGreaterThan(1e4 * errors.coupled);
  expect(readFileSync(path("cost.svg"), "utf8")).toMatch(/Error against cost at n = 2[^]*Error over time/);
});

test("prints a table over sizes, with the growth and with what it left out", () => {
  const { run, path } = workshop();
  const words = ["--sizes", "2,3,50", "--samples", 40, "--methods", "stacked,hold", "--plot", "cost.svg"];
  const { stdout } = run("compare", ...words);
  expect(stdout).toMatch(/\| 3 +\| stacked +\| 40 +\| \d\.\de-\d+ /);
  expect(stdout).toMatch(/\| hold +\| 3 to 50 +\| n\^\d/);
  expect(stdout).toMatch(/stacked at n = 50 was left out: .*limit of 48/);
  expect(readFileSync(path("cost.svg"), "utf8")).toMatch(/cost at n = 3[^]*Cost against size/);
});

test.each([
  [["--methods", "qr"], /some of per-pair/],
  [["--plot", "cost.png"], /ends in \.svg/],
  [["--covariance", 20], /needs an input/],
  [["-"], /save the stream/],
  [["--flow", "paper", "--methods", "ode", "--plot", "cost.svg"], /no method ran.*jumps at t = 8/],
])("refuses %j", (words, reason) => {
  const { run, folder } = workshop();
  expect(run("compare", ...words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(reason) });
  expect(readdirSync(folder)).toEqual([]);
});
