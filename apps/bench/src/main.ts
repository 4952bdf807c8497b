import { cpus } from "node:os";
import { memory } from "./memory.ts";
import { push } from "./push.ts";
import type { Benchmark } from "./timing.ts";

const benchmarks: Record<string, Benchmark> = {
  push,
  memory,
};

const asked = process.argv.slice(2);
if (asked.every((name) => Object.hasOwn(benchmarks, name))) {
  console.log(`${cpus()[0]?.model.trim()}, ${cpus().length} cores, Node ${process.versions.node}`);
  for (const name of asked.length > 0 ? asked : Object.keys(benchmarks)) await benchmarks[name].run();
} else {
  console.error("Usage: npm run bench -- [name ...]\n");
  for (const [name, { about }] of Object.entries(benchmarks)) console.error(`  ${name.padEnd(10)}${about}`);
  process.exitCode = 2;
}
