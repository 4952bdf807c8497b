// The continuous model under Hairer and Wanner's ODEX. It evaluates A(t) ahead of the samples, so it does not predict.
import { UnsupportedError } from "@eigenflow/core";
import { continuousModel, perPair, type System } from "@eigenflow/core/znn";
import { Solver } from "odex";
import { arrayBytes, countingBackend } from "./memory.ts";
import type { CompareOptions, Predictor, Trial } from "./types.ts";

const TOLERANCE = 1e-12;
/** The default ητ. A faster decay would shorten the steps of an explicit solver. */
const DECAY = 0.02;
const LONGEST_STEP = 50;
const MOST_EVALUATIONS = 20_000;

export function odeModel({ samples, t, matrixAt, breaks }: Trial, { eta, mu }: CompareOptions): () => Predictor {
  if (!matrixAt) throw new UnsupportedError("it needs A(t) between the samples: give a function or a flow file");
  if (breaks.length > 0)
    throw new UnsupportedError(`it needs a smooth flow, and this one jumps at t = ${t[breaks[0]]}`);
  const tau = (t[t.length - 1] - t[0]) / (samples.length - 1);
  return () => {
    const backend = countingBackend();
    let singularSystems = 0;
    let evaluations = 0;
    const system: System = {
      name: perPair.name,
      prepare(n, createSolver) {
        const derivative = perPair.prepare(n, createSolver);
        return (point, zdot) => (singularSystems += derivative(point, zdot));
      },
    };
    const model = continuousModel(matrixAt, backend, { eta: eta ?? DECAY / tau, mu, start: t[0], tau, system });
    // The solver counts time in samples, so that its own thresholds do not depend on units.
    const slope = (position: number, z: number[]): number[] => {
      const time = t[0] + position * tau;
      const zdot = model.derivative(time, z).map((entry) => entry * tau);
      if (!zdot.every(Number.isFinite)) throw new UnsupportedError(`the model is not finite at t = ${time}`);
      if (++evaluations > MOST_EVALUATIONS) throw new UnsupportedError(`the ODE solver stalled at t = ${time}`);
      return zdot;
    };
    const solver = new Solver(slope, model.initial.length, {
      absoluteTolerance: TOLERANCE,
      relativeTolerance: TOLERANCE,
      initialStepSize: 1,
      maxStepSize: LONGEST_STEP,
      maxSteps: Number.MAX_SAFE_INTEGER,
    });
    const stateAt = solver.integrate(0, model.initial);
    return {
      step(k) {
        evaluations = 0;
        return model.eigendata(stateAt((t[k + 1] - t[0]) / tau));
      },
      tally: () => ({ bytes: backend.solverBytes + arrayBytes(solver), lost: 0, singularSystems }),
    };
  };
}
