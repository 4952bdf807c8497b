// The six lowest modes of a square membrane that is pulled tighter along x and slackens along y:
//
//     −Tx(t) ∂²u/∂x² − Ty(t) ∂²u/∂y² = ω² u,   u = 0 on the rim of the unit square.
//
// No matrix is stored. After a build, run: node examples/membrane.js [points along a side]
import { createTracker } from "../packages/sparse/dist/index.js"; // "@eigenflow/sparse" in your own project

const side = Number(process.argv[2] ?? 40);
const [n, m, h, tau] = [side ** 2, 6, 1 / (side + 1), 0.02];
const tensionsAt = (t) => [0.3 + t, Math.exp(-t)];

/** The five-point difference operator, as a product with a vector. */
function membraneAt(t) {
  const [alongX, alongY] = tensionsAt(t).map((tension) => tension / h ** 2);
  return {
    n,
    multiply(u, result) {
      for (let y = 0, i = 0; y < side; y++) {
        for (let x = 0; x < side; x++, i++) {
          const besideX = (x > 0 ? u[i - 1] : 0) + (x < side - 1 ? u[i + 1] : 0);
          const besideY = (y > 0 ? u[i - side] : 0) + (y < side - 1 ? u[i + side] : 0);
          result[i] = alongX * (2 * u[i] - besideX) + alongY * (2 * u[i] - besideY);
        }
      }
    },
  };
}

/** A mode is sin(pπx) sin(qπy), so p and q are one more than its changes of sign along two edges. */
function halfWaves(vectors, label) {
  return [1, side].map((stride) => {
    const edge = Array.from({ length: side }, (_, k) => vectors[k * stride * m + label]);
    return 1 + edge.filter((entry, k) => entry * edge[k - 1] < 0).length;
  });
}

function exactValue([p, q], t) {
  const [alongX, alongY] = tensionsAt(t);
  return (4 / h ** 2) * (alongX * Math.sin((p * Math.PI * h) / 2) ** 2 + alongY * Math.sin((q * Math.PI * h) / 2) ** 2);
}

const tracker = createTracker({ n, lowest: m, tau });
let modes = [];
let worst = 0;
for (let k = 0; k <= 75; k++) {
  const { t, current, events } = tracker.push(membraneAt(k * tau));
  const before = modes;
  modes = Array.from({ length: m }, (_, label) => halfWaves(current.vectors, label));
  modes.forEach((mode, label) => (worst = Math.max(worst, Math.abs(current.values[label] / exactValue(mode, t) - 1))));
  for (const { t, labels } of events.filter(({ kind }) => kind === "exchange")) {
    console.log(`t = ${t.toFixed(4)}: mode (${modes[labels[0]]}) replaces (${before[labels[0]]})`);
  }
  if (k % 25 > 0) continue;
  const frequencies = modes.map((mode, label) => `(${mode}) ${Math.sqrt(current.values[label]).toFixed(3)}`);
  console.log(`t = ${t.toFixed(4)}: ω = ${frequencies.join("  ")}`);
}
console.log(`largest relative error of an eigenvalue: ${worst.toExponential(1)}`);
