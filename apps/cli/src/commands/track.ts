import type { FlowEvent } from "@eigenflow/core";
import { type Command, Option } from "commander";
import { AccuracyCheck } from "../accuracy.ts";
import { addBatchFlags, type BatchFlags } from "../batch-flags.ts";
import { runsAsBatch, trackAsBatch } from "../batch.ts";
import { addInputFlags, type Input, type InputFlags, openInput } from "../input.ts";
import { addMethodFlags, type MethodFlags, methodOptions } from "../method-flags.ts";
import { addOutputFlags, openOutput, type OutputFlags } from "../output.ts";
import { Progress } from "../progress.ts";
import { addSelectionFlags, refuseSelection, selectedRows, selectionFlag, type SelectionFlags } from "../selection.ts";
import { describe, type Summary } from "../summary.ts";

interface TrackFlags extends InputFlags, MethodFlags, OutputFlags, BatchFlags, SelectionFlags {
  readonly backend: "cpu" | "reference";
}

const EXAMPLES = `
Examples:
  eigenflow track                                  the paper's flow, as a demonstration
  eigenflow track flow.npy --tau 0.001 --out result.npz
  eigenflow track flow.npy --times t.npy --missing coast --json
  eigenflow track flow.npy --tau 0.001 --method znn --stencil 5ifd --eta 80

Exit status: 0 done, 2 input or usage refused, 3 some flows of a batch failed.`;

async function track({ name, flow }: Input, flags: TrackFlags): Promise<Summary> {
  const { backend, trackRows } = await (flags.backend === "cpu"
    ? import("@eigenflow/cpu")
    : import("@eigenflow/core/reference"));
  const { n, length } = flow;
  const options = methodOptions(flags);
  const { rows, m, ...computed } = selectionFlag(flags)
    ? await selectedRows(flow, options, flags, backend)
    : { rows: trackRows(flow, options), backend: backend.name, m: n };
  const writer = openOutput(flags, { length, n, m });
  const check = new AccuracyCheck(flow);
  const progress = new Progress(length);
  const events: FlowEvent[] = [];
  let milliseconds = 0;
  let singularSystems = 0;
  try {
    let resumed = performance.now();
    for (const row of rows) {
      milliseconds += performance.now() - resumed;
      writer?.write(row);
      check.add(row);
      ({ singularSystems } = row);
      for (const event of row.events) events.push(event);
      if (progress.isDue) await progress.report(row.index + 1);
      resumed = performance.now();
    }
    writer?.close();
  } finally {
    progress.clear();
  }
  return {
    input: name,
    out: flags.out,
    backend: computed.backend,
    method: flags.method,
    n,
    samples: length,
    seconds: milliseconds / 1000,
    accuracy: check.result(),
    singular_systems: singularSystems,
    events: events.sort((one, other) => one.sample - other.sample),
  };
}

export function addTrackCommand(program: Command): void {
  const command = program
    .command("track")
    .description("Track a flow: its eigendata at each sample, the prediction for the next, and its events.")
    .argument("[input]", "a .npy file of shape (K, n, n) (default: the paper's flow)");
  addInputFlags(command);
  addMethodFlags(command);
  addSelectionFlags(command);
  addOutputFlags(command);
  addBatchFlags(command);
  command
    .optionsGroup("Computing:")
    .addOption(new Option("--backend <name>", "what computes").choices(["cpu", "reference"]).default("cpu"))
    .addHelpText("after", EXAMPLES)
    .action(async (path: string | undefined, flags: TrackFlags) => {
      const input = openInput(path, flags);
      if (runsAsBatch(input, flags)) refuseSelection(flags);
      if (runsAsBatch(input, flags)) return trackAsBatch(input, methodOptions(flags), flags);
      const summary = await track(input, flags);
      console.log(flags.json ? JSON.stringify(summary) : describe(summary));
    });
}
