// The flows behind the stored snapshots, each with its known eigenvalues. A snapshot is taken after TAKEN samples.
export const [TAU, TAKEN] = [0.01, 40];

const radius = (t) => Math.hypot(t, 1);
const real = { sample: (t) => [t, 1, 1, -t], values: (t) => [-radius(t), radius(t)] };

export const STREAMS = {
  deadbeat: { ...real, options: {} },
  hold: { ...real, options: { method: "hold" } },
  znn: { ...real, options: { method: "znn", stencil: "order5" }, within: 1e-7 },
  timed: { ...real, options: { follow: "sorted" }, timeOf: (k) => TAU * (k + 0.3 * Math.sin(k)) },
  hermitian: { ...real, options: { kind: "hermitian" }, sample: (t) => [t, 0, 0, 1, 0, -1, -t, 0] },
  pencil: {
    options: { mass: "varying" },
    sample: (t) => ({ matrix: real.sample(t), mass: [1 + t, 0, 0, 1 + t] }),
    values: (t) => real.values(t).map((value) => value / (1 + t)),
  },
  general: {
    options: { kind: "general" },
    sample: (t) => [t, 1 + t, -1 - t, t],
    values: (t) => [t, -1 - t, t, 1 + t],
  },
};

/** Pushes sample k of a stream. */
export function push(tracker, { sample, timeOf }, k) {
  return timeOf ? tracker.push(sample(timeOf(k)), timeOf(k), timeOf(k + 1)) : tracker.push(sample(k * TAU));
}
