import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { zipSync } from "fflate";
import { expect, onTestFinished, test, vi } from "vitest";
import { FileError, readFlow } from "../src/index.ts";
import { createFile, openFile, scratchFile } from "../src/node.ts";
import { npy, typed, utf8 } from "./support.ts";

vi.mock("node:fs", { spy: true });

function earlierFile() {
  const folder = fs.mkdtempSync(join(tmpdir(), "eigenflow-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const path = join(folder, "result.csv");
  fs.writeFileSync(path, "earlier");
  const contents = () => fs.readdirSync(folder).map((name) => fs.readFileSync(join(folder, name), "utf8"));
  return { folder, path, contents };
}

test("a file takes its place only when it is whole, and keeps its mode and the links to it", () => {
  const { folder, path, contents } = earlierFile();
  fs.chmodSync(path, 0o666);
  fs.symlinkSync(path, join(folder, "link.csv"));
  const file = createFile(join(folder, "link.csv"));
  file.write(2, utf8("ter"));
  file.write(0, utf8("la"));
  expect(fs.readFileSync(path, "utf8")).toBe("earlier");
  file.commit();
  file.discard();
  expect([contents(), fs.statSync(path).mode & 0o777]).toEqual([["later", "later"], 0o666]);
});

test.each(["writeSync", "fsyncSync", "renameSync"])("a disk that is full at %s leaves the earlier file", (call) => {
  const { path, contents } = earlierFile();
  const file = createFile(path);
  vi.mocked(fs[call]).mockImplementationOnce(() => {
    throw new Error("ENOSPC: no space left on device, write");
  });
  const save = () => {
    file.write(0, utf8("later"));
    file.commit();
  };
  expect(save).toThrow(`cannot write ${path}: no space left on device`);
  file.discard();
  expect(contents()).toEqual(["earlier"]);
});

test("names what cannot be read or written", () => {
  const { folder } = earlierFile();
  expect(() => openFile(join(folder, "none.npy"))).toThrow(/cannot read .*none.npy: no such file/);
  expect(() => openFile(folder)).toThrow(/is a folder/);
  expect(() => createFile(folder)).toThrow(/not a file/);
  expect(() => createFile(join(folder, "none", "a.npz"))).toThrow(FileError);
});

test("notices a file that shrinks while it is read", () => {
  const { path } = earlierFile();
  fs.writeFileSync(path, npy([1000, 1, 1], new Float64Array(1000)));
  const source = openFile(path);
  const flow = readFlow(source);
  fs.truncateSync(path, 500);
  expect(() => [...flow.samples()]).toThrow(/truncated while/);
  source.close();
});

test("a large compressed array is unpacked into a scratch file that has no name", () => {
  const { folder, contents } = earlierFile();
  const data = new Float64Array(4500 * 32 * 32).fill(7, -1);
  const scratch = vi.fn(() => scratchFile(folder));
  const flow = readFlow(typed(zipSync({ "A.npy": npy([4500, 32, 32], data) }, { level: 1 })), { scratch });
  expect(Array.from(flow.samples(), (sample) => sample.at(-1)).slice(-2)).toEqual([0, 7]);
  expect([scratch.mock.calls.length, contents()]).toEqual([1, ["earlier"]]);
});

test("only the entry for Node uses Node, so that the rest runs in a browser", () => {
  const source = new URL("../src/", import.meta.url);
  const usesNode = (name) =>
    /"node:|\/node\.ts"|\b(Buffer|process)\.\w/.test(fs.readFileSync(new URL(name, source), "utf8"));
  expect(fs.readdirSync(source, { recursive: true }).filter((name) => name.endsWith(".ts") && usesNode(name))).toEqual([
    "node.ts",
  ]);
});
