import { OptionError } from "@eigenflow/core";
import { npzResultWriter, type ResultLayout, type ResultWriter } from "@eigenflow/io";
import { createFile } from "@eigenflow/io/node";
import type { Command } from "commander";

export interface OutputFlags {
  readonly out?: string;
  readonly json?: boolean;
  /** Missing unless --vectors or --no-vectors is given. */
  readonly vectors?: boolean;
}

export function addOutputFlags(command: Command): void {
  command
    .optionsGroup("Output:")
    .option("--out <file>", "write the result to an .npz file")
    .option("--vectors", "write the eigenvectors too (default for files)")
    .option("--no-vectors", "write only the eigenvalues")
    .option("--json", "print the summary as one JSON object");
}

/** The flags that shape a result, under their names on the command line, with _ for -. */
function settingsOf(flags: OutputFlags, resolved: object | undefined): object {
  const shaping = Object.entries({ ...flags, ...resolved }).filter(
    ([flag]) => !["out", "json", "threads"].includes(flag),
  );
  return Object.fromEntries(
    shaping.map(([flag, value]) => [flag.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), value]),
  );
}

/**
 * The file takes its place on `close`. However else the process ends, nothing is left behind.
 * It records all of the command's flags as its settings, and `layout.settings` over them.
 */
export function openOutput(flags: OutputFlags, layout: ResultLayout): ResultWriter | undefined {
  const { out } = flags;
  if (out === undefined) return undefined;
  if (!/\.npz$/i.test(out)) throw new OptionError("out", `cannot write ${out}: give a name that ends in .npz`);
  for (const [signal, status] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 })) {
    process.once(signal, () => process.exit(status));
  }
  const file = createFile(out);
  process.once("exit", file.discard);
  const vectors = layout.vectors ?? flags.vectors;
  const writer = npzResultWriter(file, { ...layout, vectors, settings: settingsOf(flags, layout.settings) });
  return {
    write: writer.write,
    close(events) {
      writer.close(events);
      file.commit();
    },
  };
}
