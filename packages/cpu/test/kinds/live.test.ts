import { onThisThread, trackBatchOn } from "@eigenflow/core/batch";
import { crossingFlow } from "@eigenflow/flows";
import { describe, expect, it } from "vitest";
import { BACKENDS, complexCurves, diagonal, disguised, flatten, hermitianWith, pencilWith } from "./support.ts";
import { range, residualOf, worst } from "./support.ts";

const [n, tau] = [3, 0.01];
const known = crossingFlow(n, 1);
const hermitian = hermitianWith(known.values, 1);
const [constant, varying] = [false, true].map((varies) =>
  pencilWith(varies ? hermitian : known.matrix, n, 1, { complex: varies, varies }),
);
const CASES = Object.entries({
  hermitian: { matrix: hermitian, options: { kind: "hermitian" } },
  "constant mass": { ...constant, options: { mass: constant.mass(0) } },
  "varying mass": { ...varying, options: { kind: "hermitian", mass: "varying" } },
  "real general": { matrix: (t) => [0, 1, 0, 0, 0, 1, -t - 0.4, -3, -4], options: { kind: "general" } },
  "badly scaled": { matrix: (t) => [0, 1e9, 0, 0, 0, 1, -1e-9 * (t + 0.4), -3, -4], options: { kind: "general" } },
  "complex general": {
    matrix: disguised((t) => flatten(diagonal(complexCurves(n, 1)(t), n)), n, 1, true),
    options: { kind: "general", complex: true },
  },
});
const answer = ({ current, next, events }) =>
  structuredClone([
    events,
    next.error,
    ...[current, next].flatMap((x) => [x.values, x.vectors, x.conditions].map((a) => a?.slice())),
  ]);

describe.each(BACKENDS)("streams on %s", (_, { createTracker, restoreTracker, track, backend }) => {
  describe.each(CASES)("%s", (_, { matrix, mass, options }) => {
    const at = (t) => (options.mass === "varying" ? { matrix: matrix(t), mass: mass(t) } : matrix(t));
    const sample = (k) => at(k * tau + (k >= 50 ? 0.5 : 0));

    it.each([{}, { method: "znn" }, { follow: "sorted" }])(
      "goes on bit for bit after snapshots and questions: %j",
      (more) => {
        const settings = { n, tau, ...options, ...more };
        const plain = createTracker(settings);
        let disturbed = createTracker(settings);
        for (const k of range(70)) {
          expect(answer(disturbed.push(sample(k))), `sample ${k}`).toEqual(answer(plain.push(sample(k))));
          if (k % 3 === 0) disturbed = restoreTracker(JSON.parse(JSON.stringify(disturbed.snapshot())));
          const bad = matrix(0).map(() => NaN);
          expect(() => disturbed.push(options.mass === "varying" ? { matrix: bad, mass: mass(9) } : bad)).toThrow(
            /NaN/,
          );
          disturbed.predict(2.5 * tau);
          disturbed.diagnostics();
        }
      },
    );

    it("bridges a gap, and looks ahead with rates", () => {
      const tracker = createTracker({ n, tau, ...options });
      for (const k of range(30)) tracker.push(at(1 + k * tau));
      expect(residualOf(n, matrix(1.3), tracker.skip().current, mass?.(1.3))).toBeLessThan(1e-10);
      tracker.push(at(1.31));
      expect(tracker.diagnostics().residual).toBeLessThan(1e-12);
      const [before, outlook, after] = [0.0049, 0.005, 0.0051].map((ahead) => tracker.predict(ahead));
      expect(residualOf(n, matrix(1.315), outlook, mass?.(1.315))).toBeLessThan(1e-10);
      const slopes = after.values.map((value, k) => (value - before.values[k]) / 0.0002);
      expect(worst(slopes.map((slope, k) => Math.abs(slope - outlook.rates[k])))).toBeLessThan(1e-6);
    });

    it("gives the same in a batch", async () => {
      const whole = { ...options, mass: options.mass === "varying" ? mass : options.mass, tau, end: 0.4 };
      const [batch, single] = [
        await trackBatchOn(onThisThread(backend), [matrix, matrix], whole),
        track(matrix, whole),
      ];
      for (const array of ["values", "vectors", "predictedVectors", "conditions"]) {
        expect(batch[array]?.slice(single[array].length)).toEqual(single[array]);
      }
    });
  });
});
