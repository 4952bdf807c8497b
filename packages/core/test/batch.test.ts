import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createBatchTrackerOn, onThisThread, streamBatchOn, trackBatchOn } from "../src/batch.ts";
import { OptionError, SampleError } from "../src/index.ts";
import { backend, track } from "../src/reference.ts";

const ARRAYS = ["values", "predictedValues", "vectors", "predictedVectors"];
const SPAN = { start: -1, end: 1, tau: 0.05 };
const LENGTH = 41;

/** Its eigenvalues are ±√((t − 0.013)² + g²). */
const sweep = (g) => (t) => Float64Array.of(t - 0.013, g, g, 0.013 - t);
const TERMS = [Float64Array.of(1, 0, 0, -1), Float64Array.of(0, 1, 1, 0)];
const summed = (g, terms) => (t) => ({ terms, coefficients: [t - 0.013, g] });
const broken = (g, from, sample) => (t) => (t > SPAN.start + (from - 0.5) * SPAN.tau ? sample : sweep(g)(t));

/** The reference back end under a budget of choice, with a record of what it was asked. */
function watched(budget = { flows: 2, flowSteps: 14, groups: 2 }, alter = (result) => result) {
  const inner = onThisThread(backend);
  const seen = { chunks: [], open: 0, mostOpen: 0, mostInFlight: 0 };
  const open = async (job, flows) => {
    const runner = await inner.open(job, flows);
    let inFlight = 0;
    seen.mostOpen = Math.max(seen.mostOpen, ++seen.open);
    const run = (chunk) => {
      seen.chunks.push({ flows, steps: chunk.steps, width: chunk.samples.length / (flows * chunk.steps) });
      seen.mostInFlight = Math.max(seen.mostInFlight, ++inFlight);
      return runner.run(chunk).then((result) => (inFlight--, alter(result)));
    };
    return { ...runner, run, close: () => seen.open-- };
  };
  return { name: "watched", budget: () => budget, open, seen };
}

function rowsOf(result, name, flow) {
  const width = result[name].length / result.count;
  return result[name].slice(flow * width, (flow + 1) * width);
}

function expectAsAlone(result, flows, options) {
  flows.forEach((source, flow) => {
    if (!source) return;
    const alone = track(source, options);
    for (const name of ARRAYS) expect(rowsOf(result, name, flow)).toEqual(alone[name]);
    expect(result.events.filter((event) => event.flow === flow)).toEqual(alone.events.map((e) => ({ ...e, flow })));
  });
}

describe("a batch", () => {
  test("gives each flow what it gets alone, within any budget", () => {
    const upTo = (max) => fc.integer({ min: 1, max });
    const budgets = fc.record({ flows: upTo(6), flowSteps: upTo(120), groups: upTo(3) });
    const times = Array.from({ length: 30 }, (_, k) => -1 + k / 15 + 0.01 * Math.sin(k));
    const choices = fc.constantFrom(SPAN, { times }, { ...SPAN, method: "znn" });
    const holds = async (budget, options) => {
      const flows = [0, 0.002, 0.3, 0.5, 1].map(sweep);
      const runner = watched(budget);
      expectAsAlone(await trackBatchOn(runner, flows, options), flows, options);
      for (const { flows, steps } of runner.seen.chunks) {
        expect(flows).toBeLessThanOrEqual(budget.flows);
        expect(flows * steps).toBeLessThanOrEqual(Math.max(budget.flowSteps, flows));
      }
      expect(runner.seen.mostOpen).toBeLessThanOrEqual(budget.groups);
      expect(runner.seen.open).toBe(0);
    };
    return fc.assert(fc.asyncProperty(budgets, choices, holds), { seed: 1, numRuns: 20 });
  });

  test("sends only coefficients for a group that shares its terms, with two chunks in flight", async () => {
    const own = TERMS.map((term) => term.slice());
    const flows = [summed(0.1, TERMS), summed(0.2, [...TERMS]), summed(0.3, TERMS), summed(0.4, own)];
    const runner = watched({ flows: 2, flowSteps: 42, groups: 1 });
    expectAsAlone(await trackBatchOn(runner, flows, SPAN), flows, SPAN);
    expect(runner.seen.chunks.map(({ width }) => width)).toEqual([2, 2, 4, 4]);
    expect(runner.seen.mostInFlight).toBe(2);
  });

  test("sums up each flow, with the least gap between the samples", async () => {
    const result = await trackBatchOn(watched(), [0, 0.002, 0.5].map(sweep), { ...SPAN, keep: "summary" });
    const [crossing, narrow, wide] = result.summaries;
    expect(result.values).toBeUndefined();
    expect(crossing).toMatchObject({ leastGap: 0, eventCounts: { crossing: 1 } });
    expect(narrow.eventCounts).toEqual({ avoided: 1 });
    expect(narrow.leastGap).toBeCloseTo(0.004, 8);
    for (const { leastGapTime } of [crossing, narrow]) expect(leastGapTime).toBeCloseTo(0.013, 6);
    expect(wide.leastGap).toBeCloseTo(2 * Math.hypot(0.013, 0.5), 12);
    expect(wide.leastGapTime).toBe(0);
    expect(wide.lowest).toBeCloseTo(-Math.hypot(1.013, 0.5), 12);
    expect(wide.highest).toBeCloseTo(Math.hypot(1.013, 0.5), 12);
  });

  test("works a summary out from a back end that gives values", async () => {
    const flows = [sweep(0.3), broken(0.5, 9, [NaN, 0, 0, 1]), sweep(0.002)];
    const inner = watched();
    const valuesOnly = { ...inner, open: (job, count) => inner.open({ ...job, keep: "values" }, count) };
    const options = { ...SPAN, keep: "summary" };
    expect(await trackBatchOn(valuesOnly, flows, options)).toEqual(await trackBatchOn(inner, flows, options));
  });

  test.each([
    ["NaN", [1, NaN, NaN, 0], /sample 9 holds NaN at entry \(0, 1\)/],
    ["the wrong size", [1, 2, 3], /sample 9 has 3 entries/],
  ])("lets a flow with %s fail alone, and says why", async (_, sample, reason) => {
    const flows = [sweep(0.1), broken(0.2, 9, sample), sweep(0.3)];
    const speechless = (result) => ({ ...result, events: result.events.map((e) => ({ ...e, reason: undefined })) });
    for (const runner of [watched(), watched(undefined, speechless)]) {
      const result = await trackBatchOn(runner, flows, SPAN);
      expectAsAlone(result, [flows[0], undefined, flows[2]], SPAN);
      expect(result.events.filter(({ flow }) => flow === 1)).toEqual([
        { kind: "failed", flow: 1, sample: 9, t: -1 + 9 * 0.05, reason: expect.stringMatching(reason) },
      ]);
      const values = rowsOf(result, "values", 1);
      expect(values.slice(0, 18)).toEqual(track(sweep(0.2), SPAN).values.slice(0, 18));
      expect([...values.slice(18), ...rowsOf(result, "predictedVectors", 1).slice(40)].every(Number.isNaN)).toBe(true);
    }
  });

  test("reports progress, and frees its runners however it ends", async () => {
    const flows = [0.1, 0.2, 0.3].map(sweep);
    const reports = [];
    await trackBatchOn(watched(), flows, { ...SPAN, onProgress: (...report) => reports.push(report) });
    expect(reports.at(-1)).toEqual([3 * LENGTH, 3 * LENGTH]);

    const controller = new AbortController();
    const stuck = watched(undefined, () => (controller.abort(new Error("enough")), new Promise(() => {})));
    await expect(trackBatchOn(stuck, flows, { ...SPAN, signal: controller.signal })).rejects.toThrow("enough");
    const lost = watched(undefined, () => Promise.reject(new Error("lost")));
    await expect(trackBatchOn(lost, flows, SPAN)).rejects.toThrow("lost");
    const left = watched();
    for await (const block of streamBatchOn(left, flows, SPAN)) if (block.firstSample > 0) break;
    for (const { seen } of [stuck, lost, left]) expect(seen).toMatchObject({ mostOpen: 2, open: 0 });
  });

  test("refuses what is the fault of the whole batch at once", () => {
    const refused = (flows, options) => () => streamBatchOn(watched(), flows, options);
    expect(refused([], SPAN)).toThrow(/empty/);
    expect(refused([sweep(1), () => [1]], SPAN)).toThrow(/flow 1 has 41 samples of 1 by 1/);
    expect(refused([sweep(1)], { ...SPAN, keep: "gaps" })).toThrow(OptionError);
    expect(refused([sweep(1)], { times: [0, 1, 3], method: "znn" })).toThrow(/constant step/);
  });
});

describe("a live batch", () => {
  test("answers as the whole batch does, also to pushes that overlap", async () => {
    const gaps = [0, 0.002, 0.3];
    const whole = await trackBatchOn(watched(), gaps.map(sweep), SPAN);
    const options = { count: 3, n: 2, tau: SPAN.tau, start: SPAN.start };
    const dense = await createBatchTrackerOn(watched(), options);
    const sums = await createBatchTrackerOn(watched(), { ...options, terms: TERMS });
    for (const [live, sampleAt] of [
      [dense, (t) => gaps.map((g) => sweep(g)(t))],
      [sums, (t) => Float64Array.from(gaps.flatMap((g) => [t - 0.013, g]))],
    ]) {
      const steps = await Promise.all(Array.from(whole.t, (t) => live.push(sampleAt(t))));
      const ofLast = (part, name, width) => steps.flatMap((step) => [...step[part][name].slice(2 * width)]);
      expect(ofLast("current", "vectors", 4)).toEqual([...rowsOf(whole, "vectors", 2)]);
      expect(ofLast("next", "values", 2).slice(0, -2)).toEqual([...rowsOf(whole, "predictedValues", 2).slice(2)]);
      expect(steps.flatMap(({ events }) => events).sort((a, b) => a.flow - b.flow)).toEqual(whole.events);
    }
  });

  test("refuses a malformed push whole, and a bad sample for its flow alone", async () => {
    const runner = watched();
    const live = await createBatchTrackerOn(runner, { count: 3, n: 1 });
    await live.push([[1], [2], [3]], 0);
    await expect(live.push(Float64Array.of(1, 2), 1)).rejects.toThrow(SampleError);
    await expect(live.push([[1], [2], [3]], 0)).rejects.toThrow(/times must increase/);
    expect((await live.push([[1], [2], [Infinity]], 1)).events).toMatchObject([{ kind: "failed", flow: 2, sample: 1 }]);
    expect([...(await live.push([[1], [2], [3]], 2)).current.values]).toEqual([1, 2, NaN]);
    live.close();
    expect(runner.seen.open).toBe(0);
    await expect(live.push([[1], [2], [3]], 3)).rejects.toThrow(/closed/);
  });
});
