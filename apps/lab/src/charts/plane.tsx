import { dot, line, ruleX, ruleY, text } from "@observablehq/plot";
import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import type { Curves } from "../jobs/track.ts";
import { indexAt, type Range } from "./envelope.ts";
import { Figure } from "./figure.tsx";
import { strokeOf, type Theme } from "./theme.ts";

/** Over all curves. */
const MOST_POINTS = 8000;

/** The paths of complex eigenvalues over a range of time. */
export function Plane({ t, curves, range }: { t: Float64Array; curves: Curves; range: Range }): JSX.Element {
  const [first, last] = range.map((time) => indexAt(t, time));
  const options = useCallback(
    (width: number, theme: Theme) => {
      const { real, imaginary = [] } = curves;
      const steps = Math.max(1, Math.min(last - first, Math.ceil(MOST_POINTS / real.length)));
      const samples = Array.from({ length: steps + 1 }, (_, k) => first + Math.round((k * (last - first)) / steps));
      const paths = real.flatMap((re, label) => {
        const points = samples.map((k): [number, number] => [re[k], imaginary[label][k]]);
        const { colour, dash } = strokeOf(theme, label);
        return [
          line(points, { stroke: colour, strokeWidth: 2, strokeDasharray: dash.join(" ") || undefined }),
          dot(points.slice(0, 1), { stroke: colour, fill: theme.surface, r: 4 }),
          dot(points.slice(-1), { fill: colour, r: 4 }),
          text(points.slice(-1), { text: () => `λ${label}`, fill: theme.ink, dy: -12 }),
        ];
      });
      // An axis is drawn only where it does not widen the view.
      const zeroIn = (parts: readonly Float64Array[]): number[] =>
        [1, -1].every((sign) => parts.some((part) => samples.some((k) => sign * part[k] >= 0))) ? [0] : [];
      const axes = [ruleX(zeroIn(real), { strokeOpacity: 0.5 }), ruleY(zeroIn(imaginary), { strokeOpacity: 0.5 })];
      const [x, y] = ["Re λ", "Im λ"].map((label) => ({ label, grid: true, inset: 18 }));
      return { height: Math.min(380, width), marginLeft: 54, marginBottom: 36, x, y, marks: [...axes, ...paths] };
    },
    [curves, first, last],
  );
  return <Figure title="The eigenvalues in the complex plane" options={options} />;
}
