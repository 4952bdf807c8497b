// What the method `znn` puts into a step. Each invocation assembles and solves the system of one eigenpair,
//
//     P = | A − λI   −x |      q = | −(η(A − λI) + Ȧ) x |      z[k+1] = β ż + Σ a[j] z[k−j]
//         | −xᵀ       0 |          |  μ/2 (xᵀx − 1)     |
//
// with time in steps. P is factorised in f32, and ż is refined against q − P ż in full precision.
import type { Variant } from "../layout.ts";
import type { Macros } from "./expand.ts";

export function factorAddressing({ privateFactors }: Variant): Macros {
  const stored = "kept(job.factorsAt + ($0 * (N + 1u) + $1) * N + pair)";
  return privateFactors
    ? { P: "factors[$0 * (N + 1u) + $1]", setP: "factors[$0 * (N + 1u) + $1] = $2" }
    : { P: `toFloat(${stored})`, setP: `${stored} = fromFloat($2)` };
}

export const znn = ({ privateFactors, precision }: Variant): string => /* wgsl */ `
const SOLVES_FORECAST = false;
const MOST_UNKNOWNS = CAPACITY + 1u;
const MOST_REFINEMENTS = ${precision === "single" ? 1 : 10}u;
// Two values within this share of the norm make P singular in f32.
const SINGULAR_GAP = 2e-6;

${privateFactors ? "var<private> factors: array<f32, MOST_UNKNOWNS * MOST_UNKNOWNS>;" : ""}
var<private> pivots: array<u32, MOST_UNKNOWNS>;
var<private> change: array<f32, MOST_UNKNOWNS>;
var<private> rate: array<Real, MOST_UNKNOWNS>;

fn isTwin(pair: u32, other: u32) -> bool {
  return other != pair && abs(apart(lambda[other], lambda[pair])) <= SINGULAR_GAP * my.norm;
}

// A is taken over its norm, so that pivots do not depend on units. The vector y of an equal eigenvalue is a null
// vector of P, so yyᵀ is added. Tells whether there was one.
fn assemble(pair: u32, unit: f32) -> bool {
  each (i in N) {
    long each (j in N) { setP(i, j, apart(T(i, j), select(Real(), lambda[pair], i == j)) / unit); }
    setP(i, N, -hi(X(i, pair)));
    setP(N, i, -hi(X(i, pair)));
  }
  setP(N, N, 0.0);
  var isSingular = false;
  each (other in N) {
    if (isTwin(pair, other)) {
      isSingular = true;
      each (i in N) { long each (j in N) { setP(i, j, P(i, j) + hi(X(i, other)) * hi(X(j, other))); } }
    }
  }
  return isSingular;
}

// LU with partial pivoting, in place.
fn factorise(pair: u32) {
  each (k in N + 1u) {
    var best = k;
    each (below in N - k) { if (abs(P(k + 1u + below, k)) > abs(P(best, k))) { best = k + 1u + below; } }
    pivots[k] = best;
    each (j in select(N + 1u, 0u, best == k)) {
      let held = P(k, j);
      setP(k, j, P(best, j));
      setP(best, j, held);
    }
    let pivot = select(ROUNDING, P(k, k), abs(P(k, k)) > ROUNDING);
    setP(k, k, pivot);
    each (below in N - k) {
      let i = k + 1u + below;
      let factor = P(i, k) / pivot;
      setP(i, k, factor);
      long each (right in N - k) { setP(i, k + 1u + right, P(i, k + 1u + right) - factor * P(k, k + 1u + right)); }
    }
  }
}

fn substitute(pair: u32) {
  each (i in N + 1u) {
    var sum = change[pivots[i]];
    change[pivots[i]] = change[i];
    each (j in i) { sum -= P(i, j) * change[j]; }
    change[i] = sum;
  }
  each (up in N + 1u) {
    let i = N - up;
    var sum = change[i];
    each (right in up) { sum -= P(i, N - right) * change[N - right]; }
    change[i] = sum / P(i, i);
  }
}

// q − P ż, with A in T and Ȧ in S.
fn takeDefect(pair: u32, unit: f32) {
  let eta = weights[WEIGHTS_BETA + 1u];
  let halfMu = weights[WEIGHTS_BETA + 2u] / 2.0;
  var last = -halfMu;
  each (k in N) {
    let x = X(k, pair);
    Y(k, pair) = add(mul(eta, x), rate[k]);
    last = add(last, mul(x, add(mul(halfMu, x), rate[k])));
  }
  change[N] = hi(last);
  each (i in N) {
    var sum = add(mul(lambda[pair], Y(i, pair)), mul(X(i, pair), rate[N]));
    long each (k in N) { sum = sub(sum, add(mul(T(i, k), Y(k, pair)), mul(S(i, k), X(k, pair)))); }
    change[i] = hi(sum) / unit;
  }
}

// The least-squares solution has no part along a null vector.
fn dropNullVectors(pair: u32) {
  each (other in N) {
    if (isTwin(pair, other)) {
      var part = 0.0;
      each (k in N) { part += hi(X(k, other)) * change[k]; }
      each (k in N) { change[k] -= part * hi(X(k, other)); }
    }
  }
}

fn solvePair(pair: u32) {
  let unit = select(1.0, my.norm, my.norm > 0.0);
  let isSingular = assemble(pair, unit);
  if (isSingular) { atomicAdd(&journal.singular, 1u); }
  factorise(pair);
  each (i in N + 1u) { rate[i] = Real(); }
  var size = HUGE;
  for (var round = 0u; round < MOST_REFINEMENTS && size > 64.0 * ROUNDING; round++) {
    takeDefect(pair, unit);
    substitute(pair);
    if (isSingular) { dropNullVectors(pair); }
    size = 0.0;
    each (i in N + 1u) {
      size = max(size, abs(change[i]));
      rate[i] = plus(rate[i], toReal(change[i] * select(1.0, unit, i == N)));
    }
  }
}

// Writes z[k+1] to the next slot.
fn recur() {
  let newest = slotOf(BASES, my.index);
  let next = slotOf(BASES, my.index + 1u);
  loadSample(my.index);
  share (i, j) {
    S(i, j) = fitted(SAMPLES, slotOf(SAMPLES, my.index), WEIGHTS_BACKWARD, packedPlace(min(i, j), max(i, j)));
    X(i, j) = vectorAt(newest, i, j);
  }
  sync();
  share (pair in N) {
    solvePair(pair);
    each (i in N + 1u) {
      kept(next + i * N + pair) = add(mul(weights[WEIGHTS_BETA], rate[i]), fitted(BASES, newest, WEIGHTS_STENCIL, i * N + pair));
    }
  }
  sync();
  share (j in N) { lambda[j] = valueAt(next, j); }
  sync();
}

// Static solves fill the stencil after a start, a jump or a breakdown. From there the recursion's state is the answer.
fn isAnswered() -> bool {
  if (my.verdict == SUSPECT || my.verdict == OUTLIER) { my.run = 0u; }
  let slot = slotOf(BASES, my.index);
  var defect = 0.0;
  share (j in N) { lambda[j] = valueAt(slot, j); }
  share (i, j) {
    var overlap = -f32(i == j);
    each (k in N) { overlap += hi(vectorAt(slot, k, i)) * hi(vectorAt(slot, k, j)); }
    defect += overlap * overlap;
  }
  // As bits, a NaN is above every number, whatever the compiler assumes of floats.
  let isLost = bitcast<u32>(total(defect)) > bitcast<u32>(f32(LOST_ORTHOGONALITY * LOST_ORTHOGONALITY));
  if (my.run == job.startUp) {
    if (isLost && my.isLost == 0u) { noteEvent(NOTE_LOST, my.index); }
    if (!isLost && my.isLost == 1u && lane == 0u) { restartWatch(my.index); }
    my.isLost = u32(isLost);
    my.isGuided = 0u;
    if (isLost && job.recovers == 1u) { my.run = 0u; }
  }
  return my.run == job.startUp;
}

fn afterSolving() {
  if (my.isLost == 1u && lane == 0u) { restartWatch(my.index); }
  my.isLost = 0u;
  my.run++;
}

fn predict() {
  var slot = answerSlot();
  if (agree(my.run == job.startUp)) {
    recur();
    slot = slotOf(BASES, my.index + 1u);
  }
  publish(slot, true);
}
`;
