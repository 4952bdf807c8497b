// A row of the output is the values and the next values, and then, if they are kept, both sets of vectors.
export const PUBLISH = /* wgsl */ `
fn outputStart() -> u32 { return flow * (job.steps * job.rowSize + TAIL_SIZE); }

fn tailStart() -> u32 { return outputStart() + job.steps * job.rowSize; }

fn publish(slot: u32, isNext: bool) {
  let row = outputStart() + (my.index - job.firstSample) * job.rowSize;
  if (job.rowSize > 0u) { fast share (j in N) { output[row + u32(isNext) * N + j] = toEntry(lambda[j]); } }
  let vectors = row + 2u * N + u32(isNext) * N * N;
  share (e in select(0u, N * N, job.rowSize > 2u * N)) { output[vectors + e] = kept(slot + e); }
}

// Keeps the least gap, the lowest value and minus the highest, each in the scale of its own step. For one invocation.
fn noteExtremes() {
  sortValues();
  var gap = toReal(HUGE);
  each (p in GAPS) {
    let here = plus(lambda[sorted[p + 1u]], -lambda[sorted[p]]);
    if (apart(here, gap) < 0.0) { gap = here; }
  }
  var candidates = array(gap, lambda[sorted[0]], -lambda[sorted[GAPS]]);
  let now = my.index - job.firstSample;
  for (var k = 0u; k < 3u; k++) {
    let place = tailStart() + TAIL_EXTREMES + 2u * k;
    let then = select(u32(toFloat(output[place + 1u])), 0u, now == 0u);
    let exponent = toFloat(input[inputStart() - (now - then) * inputSize()]);
    let ratio = ldexp(1.0, i32(clamp(exponent - my.exponent, -60.0, 60.0)));
    if (now == 0u || ((k > 0u || N > 1u) && apart(candidates[k], re(output[place]) * ratio) < 0.0)) {
      output[place] = toEntry(candidates[k]);
      output[place + 1u] = fromFloat(f32(now));
    }
  }
}
`;
