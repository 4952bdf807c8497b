import type { Follow, Method, TrackOptions } from "@eigenflow/core";
import { type Command, Option } from "commander";
import { numberFlag } from "./flags.ts";

export interface MethodFlags {
  readonly method: Method;
  readonly follow?: Follow;
  readonly tolerance?: number;
  readonly missing?: "refuse" | "coast";
  readonly predict: boolean;
  readonly jumpThreshold?: number;
  readonly stencil?: string;
  readonly eta?: number;
  readonly mu?: number;
  readonly recover: boolean;
}

export function addMethodFlags(command: Command): void {
  const choice = (flag: string, help: string, choices: string[]): Option => new Option(flag, help).choices(choices);
  command
    .optionsGroup("Method:")
    .addOption(choice("--method <name>", "how to predict", ["deadbeat", "znn", "hold"]).default("deadbeat"))
    .addOption(choice("--follow <what>", "what a label stays with (default: curves)", ["curves", "vectors", "sorted"]))
    .option("--tolerance <x>", "the relative residual that is good enough (default: 2e-13)", numberFlag)
    .addOption(choice("--missing <what>", "what to do with a sample that holds NaN", ["refuse", "coast"]))
    .option("--no-predict", "skip the predictions, and write NaN for them")
    .option("--jump-threshold <x>", "call it a jump when the norm of dA/dt passes x, as the paper does", numberFlag)
    .optionsGroup("For --method znn:")
    .option("--stencil <name>", "the look-ahead formula (default: 6ifd)")
    .option("--eta <x>", "the decay constant (default: half the stencil's stable limit, over tau)", numberFlag)
    .option("--mu <x>", "the decay constant of the vectors' lengths (default: eta)", numberFlag)
    .option("--no-recover", "report a breakdown, but do not restart");
}

export function methodOptions(flags: MethodFlags): TrackOptions {
  const { method, follow, tolerance, missing, predict, jumpThreshold, stencil, eta, mu } = flags;
  const recover = flags.recover ? undefined : false;
  return { method, follow, tolerance, missing, predict, jumpThreshold, stencil, eta, mu, recover };
}
