import { quantile } from "../statistics.ts";
import type { Experiment, Experiments } from "./experiments.ts";

/** One of the paper's figures, as `renderSvg` of `@eigenflow/plot` takes it. */
export interface Figure {
  readonly title: string;
  readonly x: { readonly label: string };
  readonly y: { readonly label: string; readonly log?: boolean; readonly domain?: readonly [number, number] };
  readonly series: readonly { readonly name?: string; readonly x: number[]; readonly y: number[] }[];
  readonly markers: readonly { readonly x: number; readonly label: string }[];
}

type Content = Pick<Figure, "y" | "series"> & Partial<Pick<Figure, "markers">>;
type View = readonly [subject: string, content: (run: Experiment) => Content];

const logarithmic = (label: string, t: number[], y: number[]): Content => ({
  y: { label, log: true },
  series: [{ x: t, y }],
});

const EIGENVALUES: View = [
  "Predicted eigenvalues",
  ({ t, values }) => ({
    // A recursion that has broken down may leave the picture.
    y: { label: "eigenvalue λ", domain: [-8, 10] },
    series: values.map((y, label) => ({ name: `label ${label}`, x: t, y })),
  }),
];
const RESIDUAL: View = ["Predicted residual", (run) => logarithmic("‖AV − VD‖ / ‖A‖", run.t, run.residual)];
const ORTHOGONALITY: View = [
  "Deviation from orthogonality",
  ({ t, orthogonality, settled }) => {
    // The static solves of each start-up are orthogonal to rounding, and would stretch the axis.
    const domain = [
      quantile(settled(orthogonality), 0) / 4,
      4 * quantile(orthogonality.filter(Number.isFinite), 1),
    ] as const;
    return { y: { label: "‖VᵀV − I‖", log: true, domain }, series: [{ x: t, y: orthogonality }] };
  },
];

export function figuresOf({ coarse, fine, six, hold, seven }: Experiments, rates: number[]): Figure[] {
  const rate: View = [
    "Norm of the derivative",
    ({ t, jumps }) => ({ ...logarithmic("‖dA/dt‖₂", t, rates), markers: jumps.map((x) => ({ x, label: "jump" })) }),
  ];
  const plan: [Experiment, string, View[]][] = [
    [coarse, "5ifd, τ = 0.005, η = 4.5", [EIGENVALUES, RESIDUAL, rate, ORTHOGONALITY]],
    [fine, "5ifd, τ = 0.001, η = 80", [EIGENVALUES, RESIDUAL, ORTHOGONALITY]],
    [six, "6ifd, τ = 0.005, η = 4.5", [EIGENVALUES, RESIDUAL]],
    [hold, "the last sample's eigendata, τ = 0.001", [RESIDUAL]],
    [seven, "7ifd, τ = 0.0001, η = 270", [ORTHOGONALITY]],
  ];
  return plan
    .flatMap(([run, setting, views]) => views.map((view) => ({ run, setting, view })))
    .map(({ run, setting, view: [subject, content] }, k) => ({
      title: `Figure ${k + 1}. ${subject}: ${setting}`,
      x: { label: "time t, s" },
      markers: run.events.flatMap(({ kind, t }) => (kind === "jump" || kind === "lost" ? [{ x: t, label: kind }] : [])),
      ...content(run),
    }));
}
