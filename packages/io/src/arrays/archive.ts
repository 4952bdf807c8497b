// Finds what is wanted among the arrays of an .npz or .mat file.
import { FileError, listed, quoted } from "../errors.ts";
import { shapeText, type Variable } from "./stored.ts";
import { isVector } from "./stack.ts";

export interface Wanted {
  /** In a message: "a stack of square matrices". */
  readonly what: string;
  fits(shape: readonly number[]): boolean;
  /** The name that settles it, if several fit. */
  readonly usualName?: RegExp;
  /** How the user names one. */
  readonly remedy: string;
}

export const TIME_NAME = /^(t|times?)$/i;

function contents(variables: readonly Variable[]): string {
  return listed(variables.map(({ name, shape }) => (shape ? `${name} ${shapeText(shape)}` : name))) || "nothing";
}

export function pick(file: string, variables: readonly Variable[], wanted: Wanted, name: string | undefined): Variable {
  if (name !== undefined) {
    const named = variables.findLast((variable) => variable.name === name);
    if (named) return named;
    throw new FileError(`${file} has no variable ${quoted(name)}: it holds ${contents(variables)}`);
  }
  const fitting = variables.filter(({ shape }) => shape && wanted.fits(shape));
  const usual = fitting.filter((variable) => wanted.usualName?.test(variable.name));
  if (fitting.length === 1) return fitting[0];
  if (usual.length === 1) return usual[0];
  if (fitting.length > 1) throw new FileError(`${file} holds ${contents(fitting)}: ${wanted.remedy}`);
  // A lone candidate can say best what is wrong with it.
  const others = variables.filter((variable) => !TIME_NAME.test(variable.name));
  if (others.length === 1) return others[0];
  throw new FileError(`${file} holds ${contents(variables)}, and none of them is ${wanted.what}`);
}

/** `t` itself, or else a vector called `time` or `times`. A capital T is as often a temperature. */
export function timeVariable(variables: readonly Variable[]): Variable | undefined {
  return (
    variables.find(({ name }) => name === "t") ??
    variables.find(({ name, shape }) => /^times?$/i.test(name) && shape && isVector(shape))
  );
}
