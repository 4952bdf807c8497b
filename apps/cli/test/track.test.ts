import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { crossingFlow } from "@eigenflow/flows";
import { expect, it } from "vitest";
import { workshop } from "./command.ts";

const { matrix, values } = crossingFlow(3, 1);
const entries = () => Array.from({ length: 200 }, (_, k) => [...matrix(k / 100)]).flat();

it("tracks the paper's flow when it is given nothing", () => {
  const { status, stdout } = workshop().run("track");
  expect(status).toBe(0);
  expect(stdout).toMatch(/predicted residual +median \d\.\de-1[3-5]/);
  expect(stdout).toMatch(/29 crossing.*2 jump/);
});

it.each(["cpu", "reference"])("writes the eigenpaths of a file on the %s back end", (backend) => {
  const { run, saveNpy, loadArray } = workshop();
  saveNpy("flow.npy", [200, 3, 3], entries());
  const { stdout } = run("track", "flow.npy", "--tau", 0.01, "--backend", backend, "--out", "out.npz", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ backend, samples: 200 });
  expect(loadArray("out.npz", "t").data[199]).toBe(1.99);
  for (const name of ["values", "predicted_values"]) {
    expect([...loadArray("out.npz", name).data.slice(-3)]).toEqual([...values(1.99)].map((x) => expect.closeTo(x, 11)));
  }
});

it.each([
  [[], /sample 137 holds NaN/],
  [["--tau", 0], /tau must be/],
  [["--tau", "fast"], /--tau/],
  [["--method", "znn", "--stencil", "7ifd", "--eta", 80, "--tau", 0.001], /stable limit/],
  [["--times", "absent.npy"], /absent.npy/],
])("refuses %j in one line, and leaves an earlier result alone", (flags, message) => {
  const { run, saveNpy, path, folder } = workshop();
  saveNpy("flow.npy", [200, 3, 3], entries().with(137 * 9 + 1, NaN));
  writeFileSync(path("out.npz"), "earlier");
  const { status, stdout, stderr } = run("track", "flow.npy", ...flags, "--out", "out.npz");
  expect([status, stdout, stderr.trim().split("\n").length]).toEqual([2, "", 1]);
  expect(stderr).toMatch(message);
  expect(readFileSync(path("out.npz"), "utf8")).toBe("earlier");
  expect(readdirSync(folder).sort()).toEqual(["flow.npy", "out.npz"]);
});

it("shows examples in its help", () => {
  expect(workshop().run("track", "--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("Examples:") });
});
