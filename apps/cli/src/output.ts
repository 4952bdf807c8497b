import { OptionError } from "@eigenflow/core";
import { npzResultWriter, type ResultLayout, type ResultWriter } from "@eigenflow/io";
import { createFile } from "@eigenflow/io/node";
import type { Command } from "commander";

export interface OutputFlags {
  readonly out?: string;
  readonly json?: boolean;
}

export function addOutputFlags(command: Command): void {
  command
    .optionsGroup("Output:")
    .option("--out <file>", "write the result to an .npz file")
    .option("--json", "print the summary as one JSON object");
}

/** The file takes its place on `close`. However else the process ends, nothing is left behind. */
export function openOutput({ out }: OutputFlags, layout: ResultLayout): ResultWriter | undefined {
  if (out === undefined) return undefined;
  if (!/\.npz$/i.test(out)) throw new OptionError("out", `cannot write ${out}: give a name that ends in .npz`);
  const file = createFile(out);
  process.once("exit", file.discard);
  for (const [signal, status] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 })) {
    process.once(signal, () => process.exit(status));
  }
  const writer = npzResultWriter(file, layout);
  return {
    write: writer.write,
    close() {
      writer.close();
      file.commit();
    },
  };
}
