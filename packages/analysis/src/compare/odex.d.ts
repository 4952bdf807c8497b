// What we use of odex. It ships its TypeScript source in place of declarations, and tsconfig.json points here instead.
export interface Options {
  absoluteTolerance: number;
  relativeTolerance: number;
  initialStepSize: number;
  maxStepSize: number;
  maxSteps: number;
}

export class Solver {
  constructor(derivative: (x: number, y: number[]) => number[], size: number, options: Partial<Options>);
  /** The solution, to be asked at ascending x. */
  integrate(x0: number, y0: number[]): (x: number) => number[];
}
