// Workers run built files, so these tests take the package as its users do.
import { execFileSync } from "node:child_process";
import { OptionError, UnsupportedError } from "@eigenflow/core";
import { trackBatchOn } from "@eigenflow/core/batch";
import { perPair } from "@eigenflow/core/znn";
import { track } from "@eigenflow/cpu";
import { createBatchTracker, createPool, streamBatch, trackBatch } from "@eigenflow/cpu/batch";
import { crossingFlow } from "@eigenflow/flows";
import { expect, test } from "vitest";

const SPAN = { tau: 0.01, end: 2 };
const known = Array.from({ length: 19 }, (_, seed) => crossingFlow(5, seed));
const flows = known.map(({ matrix }) => matrix);
const bytesOf = (array) => Buffer.from(array.buffer).toString("base64");

test.each([
  ["deadbeat", {}],
  ["hold", { method: "hold", follow: "sorted", tolerance: 1e-9 }],
  ["znn", { method: "znn", stencil: "5ifd", eta: 10, system: perPair }],
])("%s is the same to the bit on any number of threads", async (_, method) => {
  const options = { ...SPAN, ...method };
  const [one, ...others] = await Promise.all([1, 2, 3].map((threads) => trackBatch(flows, { ...options, threads })));
  for (const other of others) {
    for (const name of ["values", "vectors", "predictedValues", "predictedVectors"]) {
      expect(bytesOf(other[name]) === bytesOf(one[name]), name).toBe(true);
    }
    expect(other.events).toEqual(one.events);
  }
  expect(one.values.slice(-201 * 5)).toEqual(track(flows[18], options).values);
});

test("a live batch on workers predicts the known eigenvalues", async () => {
  const live = await createBatchTracker({ count: 19, n: 5, tau: 0.01, threads: 2, keep: "values" });
  let step;
  for (let k = 0; k < 40; k++) step = await live.push(flows.map((flow) => flow(k * 0.01)));
  live.close();
  const truth = known.flatMap(({ values }) => [...values(0.4)]);
  expect(Math.max(...truth.map((value, k) => Math.abs(value - step.next.values[k])))).toBeLessThan(1e-10);
});

test("a znn system of one's own runs on the calling thread, and workers refuse it by name", async () => {
  const options = { ...SPAN, method: "znn", system: { ...perPair, name: "mine" } };
  expect((await trackBatch(flows.slice(0, 1), options)).values).toEqual(track(flows[0], options).values);
  expect(() => streamBatch(flows, { ...options, threads: 2 })).toThrow(UnsupportedError);
  expect(() => streamBatch(flows, { ...options, threads: 2 })).toThrow(/system mine/);
});

test("an error keeps its class on the way from a worker", async () => {
  const huge = { count: 1, n: 5000, keep: "values", threads: 2 };
  await expect(createBatchTracker(huge)).rejects.toThrow(OptionError);
  await expect(trackBatch(flows, { ...SPAN, threads: 0 })).rejects.toThrow(/threads must be/);
});

test.each([1, 2])("a timer can abort a batch of hours on %i threads, and the pool goes on", async (threads) => {
  const pool = createPool({ threads });
  const endless = { tau: 0.01, end: 1e7, keep: "summary", signal: AbortSignal.timeout(100) };
  await expect(trackBatchOn(pool, flows, endless)).rejects.toMatchObject({ name: "TimeoutError" });
  expect((await trackBatchOn(pool, flows.slice(0, 1), SPAN)).values).toEqual(track(flows[0], SPAN).values);
  pool.close();
});

test("a live batch that is never closed lets its process end", () => {
  const script = `
    import { createBatchTracker } from "@eigenflow/cpu/batch";
    const live = await createBatchTracker({ count: 2, n: 1, threads: 2 });
    console.log((await live.push([[3], [4]])).current.values.join());`;
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], { timeout: 60000 }) + "").toBe("3,4\n");
});
