import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { unzipSync } from "fflate";
import { onTestFinished } from "vitest";

export const BIN = fileURLToPath(new URL("../bin/eigenflow.js", import.meta.url));

/** An empty folder for one test, with the command running in it. */
export function workshop() {
  const folder = mkdtempSync(join(tmpdir(), "eigenflow-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return {
    folder,
    path: (name) => join(folder, name),
    run: (...words) =>
      spawnSync(process.execPath, [BIN, ...words.map(String)], { cwd: folder, encoding: "utf8", maxBuffer: 1e9 }),
    saveNpy(name, shape, numbers, type = "<f8") {
      const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`.padEnd(117);
      const parts = [Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1"), Float64Array.from(numbers).buffer];
      writeFileSync(join(folder, name), Buffer.concat(parts.map((part) => Buffer.from(part))));
    },
    /** One array of an .npz, as its header and its doubles. */
    loadArray(name, array) {
      const bytes = unzipSync(readFileSync(join(folder, name)))[`${array}.npy`];
      const start = 10 + bytes[8] + 256 * bytes[9];
      return {
        header: Buffer.from(bytes.slice(10, start)).toString(),
        data: new Float64Array(bytes.slice(start).buffer),
      };
    },
  };
}
