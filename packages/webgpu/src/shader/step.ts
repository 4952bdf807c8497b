// The way of one flow through a chunk. A round of the main loop solves one matrix: the forecast, and if that missed,
// the sample. A flow can stop between any two rounds, and the next dispatch goes on from there.
import type { Variant } from "../layout.ts";

export const step = ({ lanes, flowsPerWorkgroup }: Variant): string => /* wgsl */ `
const TAKE_SAMPLE = 0u;
const SOLVE_SAMPLE = 1u;
const PREDICT = 2u;
// What a round counts for, beside its loops.
const ROUND_EFFORT = 192u;
const LOCKSTEP = 8u;

// Noise mixes the vectors of tied eigenvalues. The kept basis is then a guide, which carries on the vectors from before
// the tie, and the sample's own eigendata is in the spare slot.
fn answerSlot() -> u32 { return select(slotOf(BASES, my.index), SPARE, my.isGuided == 1u); }

// Writes the eigendata of the newest sample, or of the forecast, to its slot, and tells whether it converged.
fn solve(isAhead: bool) -> bool {
  let index = my.index + u32(isAhead);
  let isFirst = !isAhead && my.verdict == FIRST;
  let skip = select(1u, 2u, !isAhead && my.verdict == OUTLIER);
  let previous = slotOf(BASES, max(index, 1u) - 1u);
  let table = stepNumber(u32(isAhead));
  var degree = min(my.guessDegree, max(my.basisDepth, skip) - skip);
  if (my.suspects > 0u || spreadOf(rowOf(table, degree, skip)) >= GUESS_SPREAD) { degree = 0u; }
  loadSample(index);
  guess(slotOf(BASES, max(index, skip) - skip), rowOf(table, degree, skip));
  let outcome = correct(previous, isFirst);
  if (outcome != ONE_PASS) { hurry(); }

  // A poor guess may have converged to other signs or places.
  let isUnsure = agree(outcome != ONE_PASS || my.isGuided == 1u || isFirst);
  if (isUnsure) { if (agree(!isInPlace(previous) || isFirst)) { reorder(previous, isFirst); } }
  if (isUnsure || IS_COMPLEX) { fixPhases(previous, isFirst); }

  // Nothing corrects the basis of a tie that lasts. At a tie that passes, the extrapolated vectors are the right ones.
  var isExact = true;
  if (agree(!isFirst && (isUnsure || watch.hasTies == 1u))) {
    if (findTies()) {
      isExact = areEigenspaces();
      share (e in select(N * N, 0u, isExact || isAhead)) { kept(SPARE + e) = X(0u, e); }
      align(previous);
    }
  }
  if (isAhead) { my.isPrecise = u32(isExact && outcome != FAILED); } else { my.isGuided = u32(!isExact); }
  let slot = slotOf(BASES, index);
  fast share (i, j) { vectorAt(slot, i, j) = X(i, j); }
  fast share (j in N) { valueAt(slot, j) = toEntry(lambda[j]); }
  sync();
  return outcome != FAILED;
}

// Admits and judges the next sample, and tells whether its eigendata is there already.
fn takeSample() -> bool {
  let start = inputStart();
  let exponent = toFloat(input[start]);
  if (agree(exponent != my.exponent)) { rescale(exponent); }
  my.verdict = judge(admit(start));
  let isThere = isAnswered();
  if (isThere) { my.isGuided = 0u; }
  return isThere;
}

// Labels and publishes the newest sample's eigendata, and forecasts the next sample.
fn conclude() {
  my.basisDepth = select(min(my.basisDepth + 1u, BASES.slots), 1u, my.verdict == OUTLIER);
  if (my.verdict == OUTLIER) { hurry(); }
  if (lane == 0u && my.isLost == 0u) {
    if (my.verdict == FIRST || my.verdict == JUMP) { restartWatch(my.index - u32(my.verdict == JUMP)); }
    // A suspect is left out, since it may not belong to the flow.
    if (my.verdict != FIRST && my.verdict != SUSPECT) { advanceWatch(); }
  }
  if (lane == 0u && job.rowSize == 0u) { noteExtremes(); }
  sync();
  publish(answerSlot(), false);
  if (agree(isReviewDue())) {
    review();
    reviewTies();
  }
  forecast();
}

fn isAtEnd() -> bool {
  return my.stopped == 1u || my.index == job.firstSample + job.steps || toFloat(input[inputStart()]) == STOP;
}

// Neighbouring invocations run in lockstep, so a round takes each of them as long as it takes the slowest.
fn effortOfRound() -> u32 {
  if (LANES > 1u) { return effort; }
  let slowest = &memory[flow & ~(LOCKSTEP - 1u)].roundEffort;
  atomicStore(slowest, 0u);
  atomicMax(slowest, effort);
  return max(effort, atomicLoad(slowest));
}

fn follow() {
  var spent = 0u;
  loop {
    effort = ROUND_EFFORT;
    if (agree(my.task == SOLVE_SAMPLE || (my.task == PREDICT && SOLVES_FORECAST))) {
      let hasConverged = solve(my.task == PREDICT);
      if (!hasConverged && my.task == SOLVE_SAMPLE) {
        noteEvent(NOTE_FAILED, my.index);
        my.stopped = 1u;
        my.task = TAKE_SAMPLE;
      }
      if (my.task == SOLVE_SAMPLE) { afterSolving(); }
    }
    if (agree(my.task == PREDICT)) {
      predict();
      my.index++;
      my.task = TAKE_SAMPLE;
    }
    var isSolved = my.task == SOLVE_SAMPLE;
    if (agree(my.task == TAKE_SAMPLE)) {
      if (agree(isAtEnd())) { break; }
      isSolved = takeSample();
    }
    my.task = select(SOLVE_SAMPLE, PREDICT, isSolved);
    if (agree(isSolved)) { conclude(); }
    spent += effortOfRound();
    if (agree(spent > job.effort || atomicLoad(&journal.notes) > job.logRoom)) { break; }
  }
}

// llvmpipe silently ends all loops of an invocation after 65,535 iterations. This one tells whether it has.
fn loopsStillRun() -> bool {
  var product = 1u;
  for (var k = zero; k < 3u + zero * 2u; k++) { product = product * 3u + zero; }
  return product == 27u;
}

@compute @workgroup_size(${lanes * flowsPerWorkgroup})
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) local: u32) {
  zero = job.zero;
  flows = job.flows;
  flow = workgroup.x * ${flowsPerWorkgroup}u + local / LANES;
  lane = ${lanes === 1 ? "0u" : "local"};
  takeSizes();
  let end = job.firstSample + job.steps;
  if (agree(flow < flows && memory[flow].course.finishedAt != end && atomicLoad(&journal.notes) <= job.logRoom)) {
    my = memory[flow].course;
    if (lane == 0u) {
      watch = memory[flow].watch;
      if (my.depth == 0u) { startWatch(); }
    }
    share (j in N) { lambda[j] = re(valueAt(slotOf(BASES, my.index), j)); }
    sync();
    follow();
    if (!loopsStillRun()) { atomicStore(&journal.cutShort, 1u); }
    if (lane == 0u) {
      if (my.task == TAKE_SAMPLE) {
        my.stopped = u32(my.index != end);
        my.finishedAt = end;
        output[tailStart() + TAIL_SUSPECTS] = fromFloat(f32(my.suspects));
        atomicAdd(&journal.finished, 1u);
      }
      memory[flow].course = my;
      memory[flow].watch = watch;
    }
  }
}
`;
