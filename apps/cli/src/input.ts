import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { type Batch, type Flow, toFlow } from "@eigenflow/core";
import { paperFlow } from "@eigenflow/flows";
import { type ByteSource, readFlow, readMass, type ReadOptions, readTimes, type Sweep } from "@eigenflow/io";
import { openFile, scratchFile } from "@eigenflow/io/node";
import type { Command } from "commander";
import { numberFlag } from "./flags.ts";

export interface InputFlags extends Omit<ReadOptions, "times" | "resolve" | "scratch"> {
  readonly times?: string;
}

/** Its sampling is settled. */
export interface Input {
  readonly name: string;
  /** The flow, or the first of the batch. */
  readonly flow: Flow;
  readonly batch?: Batch;
  /** For a sweep: each parameter's value in each flow. */
  readonly parameters?: Sweep["parameters"];
}

export function addInputFlags(command: Command): void {
  command
    .optionsGroup("Input:")
    .option("--tau <seconds>", "a constant step from t = 0 (default: the input's times, else 1)", numberFlag)
    .option("--times <file>", "a time for each sample")
    .option("--variable <name>", "the array to take from an .npz or .mat file");
}

/** FILE:NAME is one array of an .npz or .mat file. */
function open(name: string, options: ReadOptions): [ByteSource, ReadOptions] {
  const [, path = name, variable = options.variable] =
    (!existsSync(name) && /^(.+\.(?:npz|mat)):(.+)$/i.exec(name)) || [];
  const resolve = (file: string): ByteSource =>
    openFile(isAbsolute(file) ? file : join(dirname(path), file.replaceAll("\\", "/")));
  return [openFile(path), { ...options, variable, resolve, scratch: scratchFile }];
}

/** Without a path, the paper's flow. */
export function openInput(path: string | undefined, flags: InputFlags): Input {
  const { tau, decimal, encoding } = flags;
  const times = flags.times === undefined ? undefined : readTimes(...open(flags.times, { decimal, encoding }));
  if (path === undefined) {
    return {
      name: "the paper's flow",
      flow: toFlow(paperFlow(), times ? { times, tau } : { tau: tau ?? 0.005, end: 20 }),
    };
  }
  const read = readFlow(...open(path, { ...flags, times }));
  if (!("count" in read)) return { name: path, flow: read };
  return {
    name: path,
    flow: read.flow(0),
    batch: read,
    parameters: "parameters" in read ? read.parameters : undefined,
  };
}

/** A flow of length 1 for a single matrix, or else one matrix for each sample. Formulas are evaluated at `times`. */
export function openMass(path: string, times?: ArrayLike<number>): Flow {
  return readMass(...open(path, { times }));
}
