// One push against one LAPACK eigh.
import { createTracker } from "@eigenflow/cpu";
import { genericFlow } from "@eigenflow/flows";
import { lapackMicroseconds } from "../lapack.ts";
import { table } from "../table.ts";
import { microseconds, sampled } from "../timing.ts";

const row = table("One push on a smooth flow", "n", "push, µs", "LAPACK, µs", "ratio");
for (const n of [3, 7, 16, 32, 64, 128, 256]) {
  const samples = sampled(genericFlow(n), Math.max(300, Math.min(20_000, Math.floor(400_000 / n ** 2))), 0.001);
  const ours = microseconds(samples, () => {
    const tracker = createTracker({ n, tau: 0.001 });
    return (sample) => tracker.push(sample);
  });
  const lapack = lapackMicroseconds(samples, n);
  row(n, ours, lapack, lapack && lapack / ours);
}
