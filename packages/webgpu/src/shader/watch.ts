// Watches the order of the eigenvalues, as core's Watch and Valleys do, and notes what it cannot settle for the host.
// All of it is for one invocation.
export const WATCH = /* wgsl */ `
fn startWatch() {
  each (p in N) {
    watch.order[p] = p;
    // White noise E moves a gap by √(8 / (n (n + 1))) ‖E‖.
    watch.shares[p] = NOISE_WIDTHS * sqrt(4.0 / f32(PACKED));
  }
}

// A valley's \`leastAt\` is 0 while the gap is not in one.
fn forgetValley(p: u32) {
  watch.peak[p] = 0.0;
  watch.last[p] = 0.0;
  watch.leastAt[p] = 0u;
}

// Takes the order of a kept basis as it is, as after a jump.
fn restartWatch(index: u32) {
  let newest = lambda;
  let slot = slotOf(BASES, index);
  each (j in N) { lambda[j] = re(valueAt(slot, j)); }
  watch.hasTies = u32(groupValues());
  watch.order = sorted;
  watch.groups = groups;
  each (p in N) { forgetValley(p); }
  watch.watched = index;
  watch.restarted = index;
  lambda = newest;
}

fn isInOrder() -> bool {
  var holds = watch.hasTies == 0u;
  var below = lambda[watch.order[0]];
  fast each (p in GAPS) {
    let above = lambda[watch.order[p + 1u]];
    holds &= apart(above, below) > tieWidth(p);
    below = above;
  }
  return holds;
}

fn gapAt(index: u32, i: u32, j: u32) -> f32 {
  let slot = slotOf(BASES, index);
  return apart(re(valueAt(slot, j)), re(valueAt(slot, i)));
}

// How far columns i and j are from their extrapolation, as an angle in their plane. An avoided crossing of gap γ turns
// them by γ / 2Δ at a distance Δ, and no polynomial foresees that. So γ ≤ 2 Δ |angle|, which clears most true crossings.
fn surprise(index: u32, table: u32, i: u32, j: u32) -> f32 {
  let usable = my.basisDepth + index - my.index - 1u;
  let row = rowOf(table, min(min(my.guessDegree + 2u, GUESS_DEGREE), max(usable, 1u) - 1u), 1u);
  let slot = slotOf(BASES, index);
  var largest = 0.0;
  for (var side = 0u; side < 2u; side++) {
    let columns = select(vec2u(i, j), vec2u(j, i), side == 1u);
    var angle = Entry();
    each (k in N) {
      let guessed = fitted(BASES, olderSlot(BASES, slot), row, k * N + columns.x);
      angle = add(angle, inner(guessed, vectorAt(slot, k, columns.y)));
    }
    largest = max(largest, squared(low(angle)));
  }
  return sqrt(largest);
}

// Column i was below j, and is above it at the sample or prediction \`index\`.
fn notePass(index: u32, p: u32, i: u32, j: u32) {
  let isAhead = index > my.index;
  let since = watch.watched;
  var gaps = vec4f(apart(lambda[j], lambda[i]), gapAt(since, i, j), gapAt(max(since, 1u) - 1u, i, j), 0.0);
  var kind = u32(NOTE_PASS);
  var start = since;
  var depth = my.depth;
  var isNews = !isAhead;
  if (watch.groups[i] == watch.groups[j]) {
    // Two values that were tied have parted in the other order. A tie that was there from a start is no crossing.
    kind = NOTE_TIED;
    let length = (since - u32(toFloat(kept(TIED_SINCE + i * N + j)))) & INDEX_MASK;
    start = since - length;
    depth = since;
    gaps.w = tieWidth(p);
    isNews = isNews && length < since - watch.restarted;
  } else {
    gaps.w = errorAtSpread(select(my.lastSpread, my.spread, isAhead));
    if (min(gaps.y, -gaps.x) > gaps.w) {
      if (index > since + 1u || -2.0 * gaps.x * surprise(index, stepNumber(u32(isAhead)), i, j) > gaps.w) {
        kind = select(u32(NOTE_UNSURE), NOTE_FORESEEN, isAhead);
        isNews = true;
      }
    }
  }
  if (isNews) {
    var ranks = 0u;
    each (rank in N) { ranks |= select(0u, rank, sorted[rank] == i) | select(0u, rank << 16u, sorted[rank] == j); }
    note(kind, my.index, i, j, ranks, start, depth, gaps);
  }
}

// An f32 holds this much of a sample's index exactly.
const INDEX_MASK = 0xffffffu;

// Sorts by insertion, which passes each pair that is out of order exactly once. A prediction leaves no trace.
fn notePasses(index: u32) {
  let isAhead = index > my.index;
  let hasTies = groupValues();
  var order = watch.order;
  for (var next = 1u; next < N; next++) {
    for (var p = next; p > 0u && groups[order[p - 1u]] > groups[order[p]]; p--) {
      let i = order[p - 1u];
      order[p - 1u] = order[p];
      order[p] = i;
      if (!isAhead) { forgetValley(p - 1u); }
      notePass(index, p - 1u, i, order[p - 1u]);
    }
  }
  if (!isAhead) {
    each (i in select(0u, N, hasTies)) {
      each (j in N) {
        if (groups[i] == groups[j] && watch.groups[i] != watch.groups[j]) {
          kept(TIED_SINCE + i * N + j) = fromFloat(f32(index & INDEX_MASK));
        }
      }
    }
    each (p in GAPS) { if (groups[order[p]] == groups[order[p + 1u]]) { forgetValley(p); } }
    watch.order = order;
    watch.groups = groups;
    watch.hasTies = u32(hasTies);
  }
}

// Ends the valleys from whose bottom the gap has risen by more than the width of a tie.
fn leaveValleys() {
  let width = apart(lambda[watch.order[GAPS]], lambda[watch.order[0]]);
  each (p in GAPS) {
    if (watch.leastAt[p] > 0u && watch.last[p] > watch.least[p] + tieWidth(p)) {
      if (watch.least[p] < VALLEY_OF_WIDTH * max(width, watch.peak[p])) {
        watch.peak[p] = watch.last[p];
        let gaps = vec4f(watch.last[p], watch.least[p], errorAtSpread(my.lastSpread), tieWidth(p));
        note(NOTE_DIP, my.index, watch.order[p], watch.order[p + 1u], p | ((p + 1u) << 16u), watch.leastAt[p], my.depth, gaps);
      }
      watch.leastAt[p] = 0u;
    }
  }
}

fn advanceWatch() {
  if (!isInOrder()) { notePasses(my.index); }
  var isLeaving = false;
  var below = lambda[watch.order[0]];
  fast each (p in GAPS) {
    let above = lambda[watch.order[p + 1u]];
    let gap = apart(above, below);
    below = above;
    let isApart = (watch.hasTies == 0u) | (gap > tieWidth(p));
    let isInValley = watch.leastAt[p] > 0u;
    watch.peak[p] = max(watch.peak[p], gap);
    if (isApart & (gap < watch.last[p]) & (gap < VALLEY_OF_PEAK * watch.peak[p]) & (!isInValley | (gap < watch.least[p]))) {
      watch.least[p] = gap;
      watch.leastAt[p] = my.index;
    }
    watch.last[p] = gap;
    isLeaving |= isInValley & (gap > watch.least[p]);
  }
  if (isLeaving) { leaveValleys(); }
  watch.watched = my.index;
}
`;
