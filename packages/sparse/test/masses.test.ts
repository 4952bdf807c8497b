import { describe, expect, test } from "vitest";
import { createTracker, track } from "../src/index.ts";
import { asProduct, columnOf, diagonal, distance, dot, rowOf, stencil, times, worstResidual } from "./flows.ts";

describe("a string in linear finite elements", () => {
  const n = 80;
  const [K, consistent, identity] = [stencil(n, 1, 0), stencil(n, 1, 0, 1 / 6, 4 / 6), diagonal(n, () => 1)];
  const ramp = diagonal(n, (i) => (0.002 * i) / n);
  const stiffness = (t) => ({ terms: [K], coefficients: [1 + t] });
  const massOf = (lumped) => ({ terms: [consistent, identity], coefficients: [1e-6, 1e-6 * lumped] });
  const exact = (t, lumped) =>
    Array.from({ length: n }, (_, k) => Math.cos(((k + 1) * Math.PI) / (n + 1))).map(
      (c) => (1e6 * (1 + t) * (2 - 2 * c)) / ((2 + c) / 3 + lumped),
    );

  test.each([
    ["a constant mass", () => 0, { lowest: 3, mass: massOf(0) }],
    ["a constant mass as a product", () => 0, { highest: 3, mass: asProduct(massOf(0)) }],
    ["a varying mass", Math.sin, { lowest: 3, mass: (t) => massOf(Math.sin(t)) }],
    ["a mass that falls at once", (t) => (t > 0.005 ? 0 : 50), { lowest: 3, mass: (t) => massOf(t > 0.005 ? 0 : 50) }],
    ["a varying mass under znn", Math.sin, { lowest: 3, method: "znn", mass: (t) => massOf(Math.sin(t)) }],
  ])("with %s", (_, lumpedAt, options) => {
    const result = track(stiffness, { end: 0.3, tau: 0.01, ...options });
    const within = options.method ? 1e-5 : 1e-9;
    result.t.forEach((t, k) => {
      const [row, mass, all] = [rowOf(result, k), massOf(lumpedAt(t)), exact(t, lumpedAt(t))];
      const wanted = options.lowest ? all.slice(0, 3) : all.slice(-3);
      expect(distance(row.values, wanted)).toBeLessThan(within * wanted[0]);
      expect(worstResidual(stiffness(t), row, mass)).toBeLessThan(within * 4 * (1 + t));
      const gram = [0, 1, 2].map((label) => dot(columnOf(row, 0), times(mass, columnOf(row, label))));
      expect(distance(gram, [1, 0, 0])).toBeLessThan(within);
    });
  });

  test.each(["deadbeat", "hold", "znn"])("tells how good its answers and predictions by %s are", (method) => {
    const mass = massOf(1);
    const tracker = createTracker({ n, lowest: 3, tau: 0.01, mass, method });
    const flow = (t) => ({ terms: [K, ramp], coefficients: [1, Math.sin(t)] });
    const { t, current, next } = Array.from({ length: 20 }, (_, k) => tracker.push(flow(0.01 * k)))[19];
    const { residual, orthogonality, speed } = tracker.diagnostics();
    // ‖A‖₂ is about 4, and ‖M‖₂ about 2e-6.
    const worst = worstResidual(flow(t), current, mass) / 4;
    expect(residual).toBeGreaterThan(worst / 2);
    expect(residual).toBeLessThan(3 * worst);
    expect(orthogonality).toBeLessThan(method === "znn" ? 1e-3 : 1e-12);
    expect((speed * 2e-6) / (0.002 * Math.cos(t))).toBeCloseTo(1, 0);
    const missed = worstResidual(flow(next.t), next, mass) / 2e-6;
    expect(next.error).toBeGreaterThan(missed);
    expect(next.error).toBeLessThan(Math.max(10 * missed, 1e-8 / 2e-6));
  });
});
