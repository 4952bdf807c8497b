import { crossingFlow } from "@eigenflow/flows";
import { describe, expect, it } from "vitest";
import { BACKENDS, complexCurves, diagonal, disguised, flatten, kindsOf, phaseSteps, range } from "./support.ts";
import { residuals, rowOf, seedsFor, valueErrors, wobble, worst } from "./support.ts";

const withValues = (curves, n, seed, complex) => disguised((t) => flatten(diagonal(curves(t), n)), n, seed, complex);
const asComplex = (curves) => (t) => [...curves(t)].flatMap((value) => [value, 0]);
const exceptional = (result) => result.events.filter(({ kind }) => kind === "exceptional");
/** The closed-loop matrix of s (s + 1) (s + 3) + gain. Two poles meet where its slope in s is zero. */
const locus = (gain) => Float64Array.of(0, 1, 0, 0, 0, 1, -gain, -3, -4);
const BREAKAWAY = ((s) => -s * (s + 1) * (s + 3))((Math.sqrt(7) - 4) / 3);

/** Whether each label has a partner that is its conjugate to the bit, in value and vector. */
function staysConjugate(result) {
  const { n } = result;
  return range(result.length).every((k) => {
    const { values, vectors } = rowOf(result, k);
    const both = [...vectors, ...values];
    const mirrors = (i, j) =>
      range(n + 1).every(
        (r) =>
          both[2 * (r * n + i)] === both[2 * (r * n + j)] && both[2 * (r * n + i) + 1] === -both[2 * (r * n + j) + 1],
      );
    return range(n).every((i) => range(n).some((j) => mirrors(i, j)));
  });
}

describe.each(BACKENDS)("general flows on %s", (name, { track, createTracker }) => {
  it.each(name === "cpu" ? [1, 2, 3, 4, 7, 10] : [1, 4])("follows known complex eigenpaths at n = %i", (n) => {
    const curves = complexCurves(n, n);
    const flow = withValues(curves, n, n, true);
    const result = track(flow, { complex: true, tau: 0.01, end: 2 });
    expect(result.kind).toBe("general");
    expect(worst(valueErrors(curves, result))).toBeLessThan(1e-11);
    expect(worst(residuals(flow, result))).toBeLessThan(1e-12);
    expect(worst(residuals(flow, result, "predicted").slice(12))).toBeLessThan(1e-11);
    expect(worst(phaseSteps(result))).toBeLessThan(1e-6);
  });

  it("follows real eigenvalues through their crossings, and takes none for an exceptional point", () => {
    for (const seed of seedsFor(name)) {
      const known = crossingFlow(4, seed);
      const result = track(disguised(known.matrix, 4, seed, false), { tau: 0.02, end: 3 });
      expect(worst(valueErrors(asComplex(known.values), result)), `seed ${seed}`).toBeLessThan(1e-10);
      const crossings = (run) => run.events.filter(({ kind }) => kind !== "avoided");
      const truth = crossings(track(known.matrix, { tau: 0.02, end: 3 }));
      const close = ({ kind, t }) => ({ kind, t: expect.closeTo(t, 4) });
      const byTime = (one, other) => one.t - other.t;
      expect(crossings(result).sort(byTime), `seed ${seed}`).toMatchObject(truth.sort(byTime).map(close));
    }
  });

  it("reports an exceptional point wherever a random real flow gains or loses a pair", () => {
    let count = 0;
    for (const seed of seedsFor(name)) {
      const n = 3 + (seed % 4);
      const B = [0, 1].map((k) => wobble(n, seed + 77 * k, 3, false)(0));
      const flow = (t) => flatten(B[0].clone().mul(Math.cos(t)).add(B[1].clone().mul(Math.sin(t))), false); // prettier-ignore
      const result = track(flow, { tau: 0.02, end: 3 });
      expect(worst(residuals(flow, result)), `seed ${seed}`).toBeLessThan(1e-12);
      expect(staysConjugate(result), `seed ${seed}`).toBe(true);
      const pairs = range(result.length).map((k) => rowOf(result, k).values.filter((x, j) => j % 2 && x > 0).length);
      const changes = range(result.length).filter((k) => k > 0 && pairs[k] !== pairs[k - 1]);
      expect(
        exceptional(result).map(({ sample }) => sample),
        `seed ${seed}`,
      ).toEqual(expect.arrayContaining(changes));
      count += changes.length;
    }
    expect(count).toBeGreaterThan(0);
  });

  it.each(["deadbeat", "hold", "znn"])("finds the breakaway point of a root locus with %s", (method) => {
    const result = track(locus, { method, tau: 0.01, end: 3 });
    expect(exceptional(result)).toMatchObject([
      { labels: [1, 2], t: expect.closeTo(BREAKAWAY, method === "znn" ? 1 : 6) },
    ]);
    expect(worst(residuals(locus, result).slice(method === "znn" ? 200 : 0))).toBeLessThan(
      method === "znn" ? 1e-7 : 1e-12,
    );
    if (method !== "znn") expect(staysConjugate(result)).toBe(true);
  });

  it.each([0.5, 0.503])("goes through the exceptional point of a complex flow at t = %d", (at) => {
    const flow = disguised((t) => [0, 0.5 + t - at, 0.5, 0, 0.5, 0, 0, at - t - 0.5], 2, 5, true);
    const result = track(flow, { complex: true, tau: 0.01, end: 1 });
    expect(result.events).toMatchObject([{ kind: "exceptional", t: expect.closeTo(at, 6) }]);
    expect(worst(residuals(flow, result))).toBeLessThan(1e-12);
  });

  it("exchanges two eigenvalues on a loop round an exceptional point", () => {
    const flow = (t) => [0, 0, 1, 0, Math.cos(t), Math.sin(t), 0, 0];
    const result = track(flow, { complex: true, tau: Math.PI / 50, end: 2 * Math.PI });
    const curves = (t) => [-1, 1].flatMap((sign) => [sign * Math.cos(t / 2), sign * Math.sin(t / 2)]);
    expect(worst(valueErrors(curves, result))).toBeLessThan(1e-12);
    expect(result.events).toEqual([]);
  });

  it("gives each eigenvalue's condition number", () => {
    const result = track((t) => [1, t, 0, 0, 2, 0, 0, 0, 3], { tau: 0.05, end: 5 });
    const truth = Array.from(result.t).flatMap((t) => [Math.hypot(1, t), Math.hypot(1, t), 1]);
    expect(worst(result.conditions.map((kappa, k) => Math.abs(kappa / truth[k] - 1)))).toBeLessThan(1e-6);
  });

  it.each([2, 3, 6])("says that a Jordan block of size %i is defective, once", (n) => {
    const jordan = (t) => Float64Array.from(range(n * n), (k) => [1 + t, 1][k % (n + 1)] ?? 0);
    for (const flow of [jordan, disguised(jordan, n, 1, false)]) {
      const result = track(flow, { tau: 0.01, end: 0.6 });
      expect(worst(residuals(flow, result))).toBeLessThan(1e-12);
      expect(result.events).toMatchObject([{ kind: "exceptional", sample: 0, labels: range(n) }]);
      expect(Math.min(...result.conditions)).toBeGreaterThan(1e5);
    }
  });

  it("dates an event at the first sample of a flow with its own times", () => {
    const { events } = track((t) => [0, 1, -t, 0], { times: [0, 0.1, 0.2] });
    expect(events[0]).toMatchObject({ kind: "exceptional", sample: 0, t: 0 });
  });

  it("keeps the basis of an eigenvalue that stays repeated", () => {
    for (const complex of [false, true]) {
      const curves = (t) => [-1 - t, Math.sin(t), Math.sin(t), 3];
      const flow = withValues(curves, 4, 3, complex);
      const result = track(flow, { complex, tau: 0.02, end: 3 });
      expect(worst(valueErrors(asComplex(curves), result))).toBeLessThan(1e-11);
      expect(worst(residuals(flow, result))).toBeLessThan(1e-12);
      expect(worst(result.vectors.slice(32).map((x, k) => Math.abs(x - result.vectors[k])))).toBeLessThan(0.05);
      expect(result.events).toEqual([]);
    }
  });

  it.each([1e-200, 1, 1e200])("is right when its variables span 24 orders, in units of %d", (unit) => {
    const known = crossingFlow(4, 3);
    const scales = [1e-12, 1, 1e12, 1e5];
    const flow = (t) => known.matrix(t).map((entry, k) => (unit * entry * scales[k >> 2]) / scales[k % 4]);
    const result = track(flow, { tau: 0.01, end: 2 });
    const curves = asComplex((t) => known.values(t).map((value) => value * unit));
    expect(worst(valueErrors(curves, result)) / unit).toBeLessThan(1e-11);
    expect(worst(residuals(flow, result))).toBeLessThan(1e-12);
    expect(kindsOf(result)).toEqual(kindsOf(track(known.matrix, { tau: 0.01, end: 2 })));
  });

  it("follows a flow that rises from the subnormal numbers and fades into them", () => {
    const tracker = createTracker({ n: 2, kind: "general", tau: 0.1 });
    for (const k of range(601)) {
      const size = Math.exp(-((k / 10 - 30) ** 2));
      const { values } = tracker.push([size, 2 * size, size / 2, 3 * size]).current;
      expect(Math.abs(Math.max(values[0], values[2]) - (2 + Math.SQRT2) * size)).toBeLessThan(1e-12 * size + 1e-300);
    }
  });

  it("follows scales that drift apart", () => {
    const known = crossingFlow(3, 4);
    const flow = (t) => known.matrix(t).map((entry, k) => entry * Math.exp(4 * t * (Math.floor(k / 3) - (k % 3))));
    const result = track(flow, { tau: 0.005, end: 4 });
    expect(worst(valueErrors(asComplex(known.values), result))).toBeLessThan(1e-9);
    expect(kindsOf(result)).toEqual(kindsOf(track(known.matrix, { tau: 0.005, end: 4 })));
  });

  it("solves matrices on which the plain QR iteration stalls, one after another", () => {
    const fill = (entry) => Float64Array.from(range(16), (k) => Number(entry(k >> 2, k % 4)));
    const samples = [
      fill((i, j) => (i + 1) % 4 === j),
      fill(() => 0),
      fill((i, j) => i === j),
      fill((i, j) => i === j + 1),
      fill(() => 1),
      fill((i, j) => (i ^ 1) === j && i - j),
      fill((i, j) => (i ^ 1) === j || (i + j === 3 && i * j > 0 && 1e-9 * (i - j))),
      fill((i, j) => (j === i + 1) + 1e-16 * (i - j === 3)),
    ];
    const all = [...samples, ...samples.toReversed()];
    const result = track(all);
    expect(worst(residuals((t) => all[t], result))).toBeLessThan(1e-12);
    expect(staysConjugate(result)).toBe(true);
  });

  it("converges with znn at the stencil's order", () => {
    const flow = withValues((t) => [-2 + Math.sin(t) / 2, t, Math.cos(t) / 2, -1, 2, Math.sin(t)], 3, 3, true);
    const runs = [0.02, 0.01].map((tau) => track(flow, { complex: true, method: "znn", tau, end: 2 }));
    const [large, small] = runs.map((run) => worst(residuals(flow, run, "predicted").slice(run.length >> 1)));
    expect(Math.log2(large / small)).toBeCloseTo(4, 0);
  });

  it("keeps a real flow's pairs conjugate with znn", () => {
    expect(staysConjugate(track(locus, { method: "znn", tau: 0.01, start: 2, end: 4 }))).toBe(true);
  });

  it("refuses a general sample in a stream that was not told of it", () => {
    expect(() => createTracker({ n: 3 }).push(locus(1))).toThrow(/not symmetric.*kind to general/);
  });
});
