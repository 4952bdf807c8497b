// What labels and events cost on a smooth flow, and how often a prediction's error estimate is too low.
import { residual } from "@eigenflow/core";
import { entryPoints, type Glider, ONLY_ADMITTED } from "@eigenflow/core/backend";
import { backend, createTracker } from "@eigenflow/cpu";
import { crossingFlow, type DenseFunction, paperFlow, withNoise } from "@eigenflow/flows";
import { table } from "../table.ts";
import { microseconds, quantile } from "../timing.ts";
import { samplesFor } from "../tracking.ts";

const SETTLED = 100;

/** A tracker past its warm-up, and the kernel under it, which then runs with no one deciding anything. */
function warmed(samples: readonly Float64Array[], n: number, isBare: boolean): (sample: Float64Array) => unknown {
  let glider: Glider | undefined;
  const tapped = entryPoints({
    ...backend,
    createStepper(...parts) {
      const stepper = backend.createStepper(...parts);
      ({ glider } = stepper);
      return stepper;
    },
  });
  const tracker = tapped.createTracker({ n });
  for (const sample of samples.slice(0, SETTLED)) tracker.push(sample);
  const kernel = glider as Glider;
  if (!isBare) return (sample) => tracker.push(sample);
  return (sample) => {
    if (kernel.glide(sample) === ONLY_ADMITTED) throw new Error("the bare kernel lost the flow");
  };
}

const cost = table("A push against its bare kernel", "n  ", "kernel, µs", "push, µs", "extra, %");
for (const n of [3, 7, 16, 32, 64]) {
  const samples = samplesFor(n);
  const rounds = Array.from({ length: 20 }, () =>
    [true, false].map((isBare) => microseconds(samples.slice(SETTLED), () => warmed(samples, n, isBare), 0)),
  );
  const [bare, whole] = [0, 1].map((k) => Math.min(...rounds.map((round) => round[k])));
  cost(n, bare, whole, Math.round(100 * (whole / bare - 1)) + 0);
}

const cover = table("The error estimate", "flow".padEnd(28), "steps ahead", "exceeded, %", "median error / estimate");
const flows: [string, DenseFunction][] = [
  ["the paper's, with its jumps", paperFlow()],
  ["the same, noise 1e-9", withNoise(paperFlow(), 1e-9)],
  ["the same, noise 1e-3", withNoise(paperFlow(), 1e-3)],
  ["n = 1, noise 1e-3", withNoise(crossingFlow(1).matrix, 1e-3)],
];
for (const [name, flow] of flows) {
  for (const steps of [1, 10]) {
    const tracker = createTracker({ n: Math.sqrt(flow(0).length), tau: 0.005 });
    const shares = Array.from({ length: 4000 }, (_, k) => {
      const { next } = tracker.push(flow(k * 0.005));
      const prediction = steps === 1 ? next : tracker.predict(steps * 0.005);
      const truth = flow((k + steps) * 0.005);
      return (residual(truth, prediction) * Math.hypot(...truth)) / prediction.error;
    });
    cover(name, steps, shares.filter((share) => share > 1).length / 40, quantile(shares, 0.5));
  }
}
