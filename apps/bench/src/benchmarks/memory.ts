// Allocation in a step, memory over ten million samples, and ten thousand trackers.
import { setTimeout } from "node:timers/promises";
import { getHeapSpaceStatistics } from "node:v8";
import { createTracker, type Tracker } from "@eigenflow/cpu";
import { withEigenvalues } from "@eigenflow/flows";
import { table } from "../table.ts";
import { quantile, sampled } from "../timing.ts";

const PERIOD = 4000;

/** Resident megabytes, after collections and the finalizers that they start. */
async function resident(): Promise<number> {
  for (let round = 0; round < 4; round++) {
    (gc as () => void)();
    await setTimeout(50);
  }
  return process.memoryUsage.rss() / 2 ** 20;
}

function youngBytes(): number {
  return getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_used_size ?? NaN;
}

function pushMany(tracker: Tracker, samples: readonly Float64Array[], from: number, count: number): void {
  for (let k = from; k < from + count; k++) tracker.push(samples[k % PERIOD]);
}

/** The median over short runs of what pushes add to the young heap, less what the measuring itself adds. */
function bytesPerPush(tracker: Tracker, samples: readonly Float64Array[]): number {
  const run = 50;
  const added = (count: number): number => {
    const figures = Array.from({ length: PERIOD / run }, (_, k) => {
      const before = youngBytes();
      pushMany(tracker, samples, k * run, count);
      return youngBytes() - before;
    });
    return quantile(figures, 0.5);
  };
  return (added(run) - added(0)) / run;
}

const row = table("Memory at n = 7", "what is measured".padEnd(50), "figure");
const { matrix } = withEigenvalues((t) => [0, 1, 2, 3, 4, 5, 6].map((k) => k + 0.3 * Math.sin(k + t)));
const samples = sampled((t) => matrix(Math.sin(t)), PERIOD, (2 * Math.PI) / PERIOD);
const tracker = createTracker({ n: 7 });
pushMany(tracker, samples, 0, 1e6);
row("bytes allocated by a smooth push", bytesPerPush(tracker, samples));
const before = await resident();
pushMany(tracker, samples, 0, 1e7);
row("growth over ten million samples, MB", (await resident()) - before);
const crowd = Array.from({ length: 10_000 }, () => createTracker({ n: 7 }));
for (const member of crowd) pushMany(member, samples, 0, 40);
row("ten thousand live trackers, MB", (await resident()) - before);
crowd.length = 0;
row("left after dropping them, MB", (await resident()) - before);
