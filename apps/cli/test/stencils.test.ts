import { readdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workshop } from "./command.ts";

test("lists the formulas, and explains one", () => {
  const { run } = workshop();
  expect(run("stencils").stdout).toMatch(/\| 7ifd +\| 5 +\| 6 +\| 5 +\| \S+ +\| 0\.054/);
  const facts = JSON.parse(run("stencils", "--json", "--", "-1/8,3/4,5/8,-1/4").stdout);
  expect(facts).toMatchObject({ beta: 9 / 4, order: 4, backward: ["11/6", "-3", "3/2", "-1/3"] });
  expect(facts.roots).toHaveLength(4);
  expect(run("stencils", "5ifd").stdout).toMatch(/stable for ητ below +0\.28/);
});

test("a designed formula converges at its order under track", () => {
  const { run, path } = workshop();
  expect(run("stencils", "--order", 5, "--length", 9, "--seed", 4, "--out", "mine.json").status).toBe(0);
  const [coarse, fine] = [0.02, 0.01].map((tau) => {
    const matrix = [["3 + sin(t)", "cos(t)"], ["cos(t)", "-3"]]; // prettier-ignore
    writeFileSync(path("flow.json"), JSON.stringify({ matrix, from: 0, to: 40, tau }));
    const { stdout } = run("track", "flow.json", "--method", "znn", "--stencil", "mine.json", "--json");
    return JSON.parse(stdout).accuracy.predicted_residual.median;
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(5, 0);
});

test.each([
  [["--", "-4,5"], /does not converge: it has a root of modulus 5/],
  [["1/2,1/3"], /sum to 5\/6/],
  [["5ifd", "--order", 4], /leave out either/],
  [["--order", 6, "--length", 5, "--out", "none.json"], /found no formula/],
])("refuses %j", (words, reason) => {
  const { run, folder } = workshop();
  expect(run("stencils", ...words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(reason) });
  expect(readdirSync(folder)).toEqual([]);
});
