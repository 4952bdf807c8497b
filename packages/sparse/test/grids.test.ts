import { describe, expect, test } from "vitest";
import { createTracker, track } from "../src/index.ts";
import { ascending, asProduct, asRows, columnOf, diagonal, distance, dot } from "./flows.ts";
import { grid, gridModes, rowOf, samplesOf, worstResidual } from "./flows.ts";

/** Tracks a grid whose axes stiffen, and holds it to the known modes: values, labels, signs and exchanges. */
function checkGrid(side, coefficientsAt, options, { form = (sum) => sum, within = 1e-10, residual = 1e-9 } = {}) {
  const sumOf = grid(side, coefficientsAt(0).length);
  const result = track((t) => form(sumOf(coefficientsAt(t))), { end: 1.5, tau: 0.025, ...options });
  const { m } = result;
  const entries = [];
  // Modes that always share their eigenvalue share a name.
  const nameOf = new Map(gridModes(side, coefficientsAt(0.77)).map(({ mode, value }) => [mode, value.toFixed(9)]));
  let before;
  result.t.forEach((t, k) => {
    const modes = gridModes(side, coefficientsAt(t));
    const wanted = options.lowest ? modes.slice(0, m) : modes.slice(-m);
    const [row, exact] = [rowOf(result, k), wanted.map(({ value }) => value)];
    expect(distance(ascending(row.values), exact), `values of sample ${k}`).toBeLessThan(within);
    expect(worstResidual(sumOf(coefficientsAt(t)), row)).toBeLessThan(residual * modes.at(-1).value);
    if (k === 0) expect(distance(row.values, exact)).toBeLessThan(within);
    const names = wanted.map(({ mode }) => nameOf.get(mode));
    for (const name of k > 0 ? names : []) {
      if (before.includes(name)) before.splice(before.indexOf(name), 1);
      else entries.push(k);
    }
    before = names;
    for (let label = 0; k > 0 && options.follow !== "sorted" && label < m; label++) {
      const isExchanged = result.events.some((e) => e.kind === "exchange" && e.sample === k && e.labels[0] === label);
      const overlap = dot(columnOf(row, label), columnOf(rowOf(result, k - 1), label));
      expect(isExchanged ? 1 - Math.abs(overlap) : overlap, `label ${label} of sample ${k}`).toBeGreaterThan(0.999);
    }
  });
  expect(samplesOf(result, "exchange")).toEqual(entries);
  expect(result.events.filter(({ kind }) => kind !== "exchange" && kind !== "crossing")).toEqual([]);
}

const membrane = (t) => [0.3 + t, Math.exp(-t)];

describe("a membrane whose modes overtake each other", () => {
  test.each([
    ["the lowest", { lowest: 6 }],
    ["the highest", { highest: 4 }],
    ["two", { lowest: 2 }],
    ["sorted labels", { lowest: 6, follow: "sorted" }],
    ["hold", { lowest: 5, method: "hold" }],
    ["no predictions", { lowest: 5, predict: false }],
  ])("%s", (_, options) => checkGrid(14, membrane, options));

  test("as products alone", () => checkGrid(14, membrane, { lowest: 6 }, { form: asProduct }));

  test("as dense samples", () => checkGrid(6, membrane, { lowest: 4 }, { form: asRows }));

  test("with new terms in each sample", () => {
    const form = ({ terms, coefficients }) => ({ terms: terms.map((term) => ({ ...term })), coefficients });
    checkGrid(10, membrane, { lowest: 4 }, { form });
  });

  test("on an uneven clock", () => {
    const times = Array.from({ length: 60 }, (_, k) => 0.025 * (k + 0.3 * Math.sin(k)));
    checkGrid(12, membrane, { lowest: 5, times, tau: undefined, end: undefined });
  });

  test("under znn", () => {
    checkGrid(10, membrane, { lowest: 5, method: "znn", tau: 0.01, end: 1 }, { within: 1e-6, residual: 1e-6 });
  });

  test("is predicted, exchanges included, and within the estimate", () => {
    const [sumOf, tracker] = [grid(14, 2), createTracker({ n: 196, lowest: 6, tau: 0.02 })];
    let predicted;
    for (let k = 0; k < 60; k++) {
      const { current, next } = tracker.push(sumOf(membrane(0.02 * k)));
      if (k > 12) expect(distance(current.values, predicted)).toBeLessThan(1e-10);
      if (k > 3) expect(worstResidual(sumOf(membrane(next.t)), next)).toBeLessThan(next.error);
      predicted = next.values.slice();
    }
    const outlook = tracker.predict(0.03);
    expect(outlook.values[0]).toBeCloseTo(gridModes(14, membrane(outlook.t))[0].value, 9);
    expect(outlook.rates[0]).toBeCloseTo(gridModes(14, [1, 0])[0].value * (1 - Math.exp(-outlook.t)), 7);
  });

  test("in any units", () => {
    const sumOf = grid(8, 2);
    const [small, plain, large] = [1e-200, 1, 1e200].map((unit) => {
      const result = track((t) => sumOf(membrane(t).map((c) => c * unit)), { end: 1, tau: 0.04, lowest: 3 });
      return { values: result.values.map((value) => value / unit), exchanges: samplesOf(result, "exchange") };
    });
    for (const { values, exchanges } of [small, large]) {
      expect(distance(values, plain.values)).toBeLessThan(1e-10);
      expect(exchanges).toEqual(plain.exchanges);
    }
  });
});

describe("repeated eigenvalues", () => {
  test("that enter two at a time", () => checkGrid(6, (t) => [1, 1, 0.1 + 2 * t ** 2], { lowest: 3 }));

  test.each([2, 3, 5, 12])("that the %i lowest cut through", (lowest) => {
    checkGrid(6, (t) => new Array(3).fill(1 + Math.sin(t)), { lowest });
  });

  test("everywhere, down to the zero matrix", () => {
    const terms = [diagonal(50, () => 1)];
    const result = track((t) => ({ terms, coefficients: [t] }), { start: -1, end: 1, tau: 0.125, lowest: 3 });
    result.t.forEach((t, k) => expect(distance(rowOf(result, k).values, [t, t, t])).toBeLessThan(1e-12));
    expect(result.events).toEqual([]);
  });
});
