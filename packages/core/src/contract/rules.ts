import { HIGHEST_DEGREE } from "../forecast/fits.ts";
import { CAUTION, GUESS_SPREAD, JUMP_GROWTH, LEVEL_KEPT } from "../forecast/forecaster.ts";
import { MONITOR } from "../forecast/miss-monitor.ts";
import { FAR, HOLD_BONUS, LEARNING_RATE, REVIEW } from "../forecast/planner.ts";
import { CLEAR_OVERLAP, TIE_BREAK } from "../labels/matcher.ts";
import { NOISE_WIDTHS, LEARNING_RATE as TIE_LEARNING_RATE } from "../labels/ties.ts";
import { VALLEY } from "../labels/valleys.ts";
import { LOST_ORTHOGONALITY } from "../znn/course.ts";
import { SAMPLES_KEPT } from "./stepper.ts";
import { LINEAR_LIMIT, MOST_PASSES } from "./thresholds.ts";

/** The tracker's thresholds, for a back end that repeats its routine decisions where the data is. */
export const RULES = {
  ...{ CAUTION, GUESS_SPREAD, HIGHEST_DEGREE, JUMP_GROWTH, LEVEL_KEPT, MONITOR, SAMPLES_KEPT },
  ...{ FAR, HOLD_BONUS, LEARNING_RATE, REVIEW },
  ...{ CLEAR_OVERLAP, NOISE_WIDTHS, TIE_BREAK, TIE_LEARNING_RATE, VALLEY },
  ...{ LINEAR_LIMIT, LOST_ORTHOGONALITY, MOST_PASSES },
} as const;
