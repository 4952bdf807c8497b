import { SPARE, TARGET } from "../contract/stepper.ts";
import { withSlope } from "../forecast/fits.ts";
import { Frame } from "../frames/frame.ts";
import { blankEigendata, widthsOf } from "../kind.ts";
import { writeLabelled } from "../labels/labelling.ts";
import type { Clock } from "./clock.ts";
import type { Follower } from "./follower.ts";
import type { Settings } from "./settings.ts";
import type { Outlook } from "./types.ts";

/** Solves the extrapolated flow some time after the last push. It leaves no trace in what later pushes give. */
export function outlookAt(time: number, follower: Follower, clock: Clock, { shape, precision }: Settings): Outlook {
  const { stepper, forecaster, watch } = follower;
  const { timeline } = forecaster;
  const ahead = clock.last - timeline.at(0) + time / clock.unit;
  const { fit, weights } = forecaster.outlook(ahead);
  stepper.combine(TARGET, weights);
  stepper.guess(SPARE, forecaster.guessWeights(ahead, 0));
  follower.settle(SPARE, TARGET, stepper.correct(SPARE, TARGET, precision), precision);
  const labelling = watch.foresee(SPARE, ahead);

  const eigendata = blankEigendata(shape);
  writeLabelled({ values: stepper.values(SPARE), vectors: stepper.readVectors(SPARE) }, labelling, eigendata);
  if (stepper instanceof Frame) {
    stepper.combine(TARGET, weights);
    stepper.restoreTarget(eigendata);
  }

  // λ̇ = xᵀȦx. One sample gives no Ȧ, and neither does one that may be a jump.
  const rates = eigendata.values.map(() => NaN);
  if (timeline.depth > 1 && forecaster.suspects === 0) {
    stepper.combine(TARGET, timeline.slopeWeights(withSlope(fit), ahead));
    const D = stepper.project(SPARE, TARGET);
    const widths = widthsOf(shape.kind);
    labelling.columns.forEach((column, label) => {
      const diagonal = widths.vectors * column * (shape.m + 1);
      for (let part = 0; part < widths.values; part++) {
        rates[widths.values * label + part] = D[diagonal + part] / (timeline.pace * clock.unit);
      }
    });
  }
  return { ...eigendata, rates, t: clock.timeAt(clock.last) + time, error: forecaster.errorAhead(ahead) };
}
