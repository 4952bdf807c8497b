// The six lowest modes of a membrane whose tension varies in space and time, so that every mode changes its shape.
// Flags: --side 317 (n is its square) and --steps 24.
import { parseArgs } from "node:util";
import { createTracker, type Product, type SparseMatrix, type Sum, type TrackerOptions } from "@eigenflow/sparse";
import { table } from "../table.ts";

const M = 6;
/** The extrapolation has reached its order by this sample. */
const WARM_UP = 14;

type Field = (x: number, y: number) => number;

const { values: flags } = parseArgs({
  options: { side: { type: "string" }, steps: { type: "string" } },
  strict: false,
});
const [side, steps] = [Number(flags.side ?? 317), Math.max(Number(flags.steps ?? 24), WARM_UP + 1)];
const n = side ** 2;

/** −∂/∂x (alongX ∂/∂x) − ∂/∂y (alongY ∂/∂y) on the unit square with a fixed rim, by five points, times h². */
function stiffness(alongX: Field, alongY = alongX): SparseMatrix {
  const [rowStart, columns, entries] = [new Int32Array(n + 1), new Int32Array(5 * n), new Float64Array(5 * n)];
  const h = 1 / (side + 1);
  let count = 0;
  for (let i = 0; i < n; i++) {
    const [x, y] = [(i % side) + 1, Math.floor(i / side) + 1];
    const diagonal = count++;
    columns[diagonal] = i;
    for (const [dx, dy] of [
      [-1, 0],
      [1, 0],
      [0, -1],
      [0, 1],
    ]) {
      // prettier-ignore
      const tension = (dx === 0 ? alongY : alongX)((x + dx / 2) * h, (y + dy / 2) * h);
      entries[diagonal] += tension;
      if (Math.min(x + dx, y + dy) < 1 || Math.max(x + dx, y + dy) > side) continue;
      columns[count] = i + dx + dy * side;
      entries[count++] = -tension;
    }
    rowStart[i + 1] = count;
  }
  return { rowStart, columns: columns.subarray(0, count), entries: entries.subarray(0, count) };
}

const terms = [
  stiffness(
    () => 1,
    () => 1.37,
  ),
  stiffness((x, y) => 0.3 * Math.sin(3 * x + y)),
  stiffness((x, y) => 0.3 * Math.cos(4 * y - x)),
];

function sumAt(t: number): Sum {
  return { terms, coefficients: [1, Math.cos(t), Math.sin(t)] };
}

/** The terms have one pattern, so their entries add up. */
function productAt(t: number): Product {
  const [{ rowStart, columns }, { coefficients }] = [terms[0], sumAt(t)];
  const entries = terms[0].entries.map((_, k) => terms.reduce((sum, B, j) => sum + coefficients[j] * B.entries[k], 0));
  return {
    n,
    multiply(x, y) {
      for (let i = 0; i < n; i++)
        for (let k = rowStart[i]; k < rowStart[i + 1]; k++) y[i] += entries[k] * x[columns[k]];
    },
  };
}

/** The largest ‖Av − λv‖ over 8, which is less than ‖A‖₂ on any fine grid. */
function worstResidual(t: number, values: Float64Array, vectors: Float64Array): number {
  const A = productAt(t);
  const lengths = values.map((value, label) => {
    const v = Float64Array.from({ length: n }, (_, i) => vectors[i * M + label]);
    const defect = v.map((entry) => -value * entry);
    A.multiply(v, defect);
    return Math.sqrt(defect.reduce((sum, entry) => sum + entry ** 2, 0));
  });
  return Math.max(...lengths) / 8;
}

/** Products and CPU seconds for each sample after the first `skipped`, and the last sample's residual. */
function cost(
  sampleAt: (t: number) => Sum | Product,
  times: readonly number[],
  skipped: number,
  options: Partial<TrackerOptions>,
): { products: number; seconds: number; residual: number } {
  (gc as () => void)();
  const tracker = createTracker({ n, lowest: M, ...options });
  for (const t of times.slice(0, skipped)) tracker.push(sampleAt(t));
  const [products, started, count] = [tracker.products, process.cpuUsage(), times.length - skipped];
  const [{ current }] = times.slice(skipped).map((t) => tracker.push(sampleAt(t)));
  return {
    products: (tracker.products - products) / count,
    seconds: process.cpuUsage(started).user / 1e6 / count,
    residual: worstResidual(times[times.length - 1], current.values, current.vectors),
  };
}

const row = table(
  `The ${M} lowest modes at n = ${n.toLocaleString("en")}: a tracked step, with its prediction, against a cold solve`,
  "given as",
  "tau  ",
  "cold products",
  "step products",
  "cold / step",
  "cold s",
  "step s",
  "cold residual",
  "step residual",
  "peak MB so far",
);
for (const [form, sampleAt, tau] of [
  ["terms", sumAt, 0.01],
  ["terms", sumAt, 0.05],
  ["product", productAt, 0.01],
] as const) {
  const times = Array.from({ length: steps }, (_, k) => k * tau);
  const cold = cost(sampleAt, times.slice(-1), 0, { predict: false });
  const step = cost(sampleAt, times, WARM_UP, { tau });
  const products = [cold.products, step.products, cold.products / step.products];
  const peak = process.resourceUsage().maxRSS / 1024;
  row(form, tau, ...products, cold.seconds, step.seconds, cold.residual, step.residual, peak);
}
