// The parts of the paper's method, to use on their own or to build another system from.
export type { LinearSolver } from "./contract/stepper.ts";
export { type ContinuousModel, continuousModel, type ContinuousOptions } from "./znn/continuous.ts";
export { leastSquares, solveSingular } from "./znn/least-squares.ts";
export { lookAhead } from "./znn/look-ahead.ts";
export { assemblePair, perPair } from "./znn/per-pair.ts";
export type { Derivative, System, ZnnPoint } from "./znn/system.ts";
