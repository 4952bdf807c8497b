import { spawnSync } from "node:child_process";
import { openSync, readFileSync, writeFileSync } from "node:fs";
import { readResult } from "@eigenflow/io";
import { openFile } from "@eigenflow/io/node";
import { expect, test } from "vitest";
import { BIN, workshop } from "./command.ts";

test("says which tolerance makes a flow from single precision symmetric", () => {
  const { run, saveNpy } = workshop();
  saveNpy("a.npy", [2, 2, 2], [1, 1, 1 + 4e-7, 2, 1, 1, 1, 3]);
  expect(run("track", "a.npy")).toMatchObject({ status: 0, stderr: expect.stringContaining("--tolerance 1e-6") });
  expect(run("track", "a.npy", "--lowest", 1)).toMatchObject({ status: 2, stderr: expect.stringContaining("1e-6") });
  expect(run("track", "a.npy", "--lowest", 1, "--tolerance", 1e-6)).toMatchObject({ status: 0, stderr: "" });
});

test("asks whether a table of general matrices holds signals", () => {
  const { run, path } = workshop();
  writeFileSync(path("log.csv"), "time,x,y,z,w\n0,1,2,3,4\n1,2,1,4,3\n");
  expect(run("track", "log.csv").stderr).toContain("--covariance");
  expect(run("track", "log.csv", "--kind", "general")).toMatchObject({ status: 0, stderr: "" });
});

test("says that it leaves standard input unread", () => {
  const { path } = workshop();
  writeFileSync(path("flow.csv"), "1\n2\n");
  const stdio = [openSync(path("flow.csv")), "pipe", "pipe"];
  expect(spawnSync(process.execPath, [BIN, "track"], { stdio, encoding: "utf8" }).stderr).toContain("give -");
});

test("names a refused option by its flag", () => {
  const { run } = workshop();
  expect(run("track", "--jump-threshold", -1).stderr).toContain("--jump-threshold must be");
  expect(run("track", "--no-recover").stderr).toContain("--no-recover belongs");
});

test("tells its version", () => {
  const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  expect(workshop().run("--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test("stores a stencil's weights, and tells a summary from a result", () => {
  const { run, path } = workshop();
  writeFileSync(path("flow.csv"), "1\n2\n3\n");
  writeFileSync(path("mine.json"), '{ "weights": ["1/2", "1/3", "1/6"] }');
  run("track", "flow.csv", "--method", "znn", "--stencil", "mine.json", "--out", "out.npz");
  expect(readResult(openFile(path("out.npz"))).settings.stencil_weights).toEqual(["1/2", "1/3", "1/6"]);
  run("track", "flow.csv", "--summary", "--out", "gaps.csv");
  expect(() => readResult(openFile(path("gaps.csv")))).toThrow(/is a batch's summary/);
});
