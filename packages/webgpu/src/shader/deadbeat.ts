// What the method `deadbeat` puts into a step.
export const DEADBEAT = /* wgsl */ `
const SOLVES_FORECAST = true;

// If the forecast was within the tolerance, the prediction is already the answer.
fn isAnswered() -> bool { return my.isPrecise == 1u && my.verdict == CONTINUES && my.miss <= missFloor(); }

fn afterSolving() {}

fn predict() {
  if (lane == 0u && my.suspects == 0u && my.depth > 1u && !isInOrder()) { notePasses(my.index + 1u); }
  publish(slotOf(BASES, my.index + 1u), true);
}
`;
