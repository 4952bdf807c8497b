import { readFileSync } from "node:fs";
import fc from "fast-check";
import { bytesSource, readFlow } from "../src/index.ts";

export const bytesIn = (name) => new Uint8Array(readFileSync(new URL(`files/${name}`, import.meta.url)));
export const known = (name) => bytesSource(name, bytesIn(name));
export const utf8 = (text) => new TextEncoder().encode(text);
export const typed = (text, name = "flow.csv") => bytesSource(name, typeof text === "string" ? utf8(text) : text);
export const flowFile = (content, options) => readFlow(typed(JSON.stringify(content), "flow.json"), options);

/** What files/make.py stores. */
export const TIMES = [5, 5.5, 7, 7.25];
export const stack = (b = 0) => TIMES.map((_, k) => Array.from({ length: 9 }, (_, e) => 60 * b + 10 * k + e + 1));
export const complexOf = (samples) => samples.map((sample) => sample.flatMap((x) => [x, 0 - x / 2]));

function denseOf(sample, n, parts) {
  if (sample instanceof Float64Array) return Array.from(sample);
  const dense = new Array(parts * n * n).fill(0);
  sample.terms?.forEach((term, j) =>
    denseOf(term, n, parts).forEach((x, e) => (dense[e] += sample.coefficients[j] * x)),
  );
  for (let i = 0; sample.rowStart && i < n; i++) {
    for (let k = parts * sample.rowStart[i]; k < parts * sample.rowStart[i + 1]; k++) {
      dense[parts * (i * n + sample.columns[Math.floor(k / parts)]) + (k % parts)] = sample.entries[k];
    }
  }
  return dense;
}

/** Every sample as a plain row-major list, whether it is dense or a sum. */
export const samplesOf = (flow) =>
  Array.from(flow.samples(), (sample) => denseOf(sample, flow.n, flow.complex ? 2 : 1));

export function npy(shape, data, { type = "<f8", fortran = false } = {}) {
  const header = `{'descr': '${type}', 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${shape.join(", ")},), }`;
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, "latin1");
  return Buffer.concat([start, new Uint8Array(data.buffer)]);
}

export function memorySink() {
  let [bytes, size] = [new Uint8Array(0), 0];
  return {
    write(offset, piece) {
      size = Math.max(size, offset + piece.length);
      if (size > bytes.length) bytes = Buffer.concat([bytes], 2 * size);
      bytes.set(piece, offset);
    },
    bytes: () => Uint8Array.from(bytes.subarray(0, size)),
  };
}

export function holds(property, runs) {
  const { EIGENFLOW_SEED: seed = 1, EIGENFLOW_RUNS: asked = 0 } = process.env;
  fc.assert(property, { seed: Number(seed), numRuns: Math.max(runs, Number(asked)) });
}
