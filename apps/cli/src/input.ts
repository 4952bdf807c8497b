import { type Flow, toFlow } from "@eigenflow/core";
import { paperFlow } from "@eigenflow/flows";
import { readNpyFlow, readNpyTimes } from "@eigenflow/io";
import { openFile } from "@eigenflow/io/node";
import type { Command } from "commander";
import { numberFlag } from "./flags.ts";

export interface InputFlags {
  readonly tau?: number;
  readonly times?: string;
}

export interface Input {
  readonly name: string;
  /** Its sampling is settled. */
  readonly flow: Flow;
}

export function addInputFlags(command: Command): void {
  command
    .optionsGroup("Input:")
    .option("--tau <seconds>", "a constant step from t = 0 (default: the input's times, else 1)", numberFlag)
    .option("--times <file>", "a time for each sample");
}

/** Without a path, the paper's flow. */
export function openInput(path: string | undefined, flags: InputFlags): Input {
  const { tau } = flags;
  const times = flags.times === undefined ? undefined : readNpyTimes(openFile(flags.times));
  if (path !== undefined) return { name: path, flow: toFlow(readNpyFlow(openFile(path)), { tau, times }) };
  return {
    name: "the paper's flow",
    flow: toFlow(paperFlow(), times ? { times, tau } : { tau: tau ?? 0.005, end: 20 }),
  };
}
