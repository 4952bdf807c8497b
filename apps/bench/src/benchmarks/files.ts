// The command from file to file, at one size and at ten times that: its time for a sample, and its peak memory.
// It needs 7 GB in the temporary folder. `--megabytes N` sets the size of the largest input.
import { spawnSync } from "node:child_process";
import { appendFileSync, closeSync, mkdtempSync, openSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { withEigenvalues } from "@eigenflow/flows";
import { table } from "../table.ts";
import { sampled } from "../timing.ts";

const [N, PERIOD] = [7, 1000];
const COMMAND = fileURLToPath(new URL("../../../cli/bin/eigenflow.js", import.meta.url));
const REPORT_USAGE = `data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))`;

const { matrix } = withEigenvalues((t) => Array.from({ length: N }, (_, k) => k + 0.3 * Math.sin(k + t)));
const period = sampled((t) => matrix(Math.sin(t)), PERIOD, (2 * Math.PI) / PERIOD);

function saveNpy(path: string, periods: number): void {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${periods * PERIOD}, ${N}, ${N}), }`;
  writeFileSync(path, `\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, "latin1");
  for (let k = 0; k < periods; k++) appendFileSync(path, new Uint8Array(period[0].buffer));
}

function saveCsv(path: string, periods: number): void {
  const text = period.map((sample) => `${sample.join(",")}\n`).join("");
  writeFileSync(path, "");
  for (let k = 0; k < periods; k++) appendFileSync(path, text);
}

interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

function track(input: string, isPiped: boolean, out: string): Cost {
  const words = ["--import", REPORT_USAGE, COMMAND, "track", isPiped ? "-" : input, "--out", out];
  const [file, before] = [openSync(input, "r"), performance.now()];
  const { status, stderr } = spawnSync(process.execPath, words, { stdio: [file, "ignore", "pipe"], encoding: "utf8" });
  const seconds = (performance.now() - before) / 1000;
  closeSync(file);
  if (status !== 0) throw new Error(`the command failed: ${stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr) as NodeJS.ResourceUsage;
  return { seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakMegabytes: (1024 * maxRSS) / 1e6 };
}

const { megabytes } = parseArgs({ options: { megabytes: { type: "string", default: "2000" } }, strict: false }).values;
const most = (Number(megabytes) * 1e6) / (8 * N * N * PERIOD);
const ROUTES = [
  { name: ".npy to .npz", input: "flow.npy", out: "result.npz", save: saveNpy, periods: most, isPiped: false },
  { name: "CSV to CSV", input: "flow.csv", out: "result.csv", save: saveCsv, periods: most / 25, isPiped: false },
  { name: "pipe to .npz", input: "flow.csv", out: "result.npz", save: saveCsv, periods: most / 25, isPiped: true },
];

const columns = ["samples  ", "MB in", "MB out", "seconds", "CPU seconds", "CPU µs a sample", "peak MB"];
const row = table(`From file to file at n = ${N}, with vectors and start-up`, "route".padEnd(12), ...columns);
const folder = mkdtempSync(join(tmpdir(), "eigenflow-"));
try {
  for (const { name, save, periods, isPiped, ...files } of ROUTES) {
    const paths = [files.input, files.out].map((file) => join(folder, file));
    for (const count of [1, 10].map((times) => times * Math.ceil(periods / 10))) {
      save(paths[0], count);
      const { seconds, cpuSeconds, peakMegabytes } = track(paths[0], isPiped, paths[1]);
      const [samples, sizes] = [count * PERIOD, paths.map((path) => statSync(path).size / 1e6)];
      row(name, samples, ...sizes, seconds, cpuSeconds, (1e6 * cpuSeconds) / samples, peakMegabytes);
      for (const path of paths) rmSync(path);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
