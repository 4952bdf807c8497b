// Keeps each eigenvector in the column, and with the sign or phase, of the vector that it continues.
export const MATCH = /* wgsl */ `
// E = Xᴴ times the previous basis, or only its blocks within the groups of ties.
fn takeOverlaps(previous: u32, withinGroups: bool) {
  share (i, j) {
    var sum = Entry();
    if (!withinGroups || groups[i] == groups[j]) { each (k in N) { sum = add(sum, inner(X(k, i), vectorAt(previous, k, j))); } }
    E(i, j) = sum;
  }
  sync();
}

// No other column can overlap more with a vector than one whose overlap is above √½.
fn isInPlace(previous: u32) -> bool {
  var unclear = 0.0;
  share (j in N) {
    var overlap = Low();
    each (k in N) { overlap += lowMul(lowConj(low(X(k, j))), low(vectorAt(previous, k, j))); }
    unclear += f32(!(squared(overlap) > CLEAR_OVERLAP * CLEAR_OVERLAP));
  }
  return total(unclear) == 0.0;
}

// The assignment of columns to places with the least cost S, by shortest augmenting paths. For one invocation.
// Index N stands for the column that is being placed, or for none.
fn assign() {
  var columnPrice: array<f32, CAPACITY + 1u>;
  var placePrice: array<f32, CAPACITY + 1u>;
  var holder: array<u32, CAPACITY + 1u>;
  var cameFrom: array<u32, CAPACITY + 1u>;
  var distance: array<f32, CAPACITY + 1u>;
  var reachedBy: array<u32, CAPACITY + 1u>;
  each (place in N) { holder[place] = N; }
  each (column in N) {
    let mark = column + 1u;
    holder[N] = column;
    var here = N;
    for (var length = 0u; length <= column && holder[here] != N; length++) {
      reachedBy[here] = mark;
      let moved = holder[here];
      var least = HUGE;
      var nearest = 0u;
      long each (place in N) {
        if (reachedBy[place] != mark) {
          let cost = toFloat(S(moved, place)) - columnPrice[moved] - placePrice[place];
          if (length == 0u || cost < distance[place]) {
            distance[place] = cost;
            cameFrom[place] = here;
          }
          if (distance[place] < least) {
            least = distance[place];
            nearest = place;
          }
        }
      }
      long each (place in N + 1u) {
        if (reachedBy[place] == mark) {
          columnPrice[holder[place]] += least;
          placePrice[place] -= least;
        } else {
          distance[place] -= least;
        }
      }
      here = nearest;
    }
    for (var length = 0u; length <= column && here != N; length++) {
      holder[here] = holder[cameFrom[here]];
      here = cameFrom[here];
    }
  }
  each (place in N) { sources[place] = holder[place]; }
}

// At the first sample the columns ascend. Later, a tied column scores with all that its cluster spans of a vector.
fn reorder(previous: u32, isFirst: bool) {
  let hasTies = findTies();
  if (agree(isFirst)) {
    share (p in N) { sources[p] = sorted[p]; }
  } else {
    takeOverlaps(previous, false);
    share (i, j) {
      let own = min(squared(low(E(i, j))), 1.0);
      var spanned = select(own, 0.0, hasTies);
      each (k in select(0u, N, hasTies)) { spanned += select(0.0, squared(low(E(k, j))), groups[k] == groups[i]); }
      S(i, j) = fromFloat(-spanned - TIE_BREAK * own);
    }
    sync();
    if (lane == 0u) { assign(); }
  }
  sync();
  share (i, j) { Y(i, j) = X(i, sources[j]); }
  share (j in N) { S(0u, j) = toEntry(lambda[sources[j]]); }
  sync();
  share (i, j) { X(i, j) = Y(i, j); }
  share (j in N) { lambda[j] = re(S(0u, j)); }
  sync();
}

// Makes each vector's overlap with the previous one real and positive, or at first, its first entry that is about
// its largest. One Newton step gives the factor a modulus of 1 in full precision.
fn fixPhases(previous: u32, isFirst: bool) {
  share (j in N) {
    var overlap = Entry();
    each (k in N) {
      let x = X(k, j);
      if (!isFirst) {
        overlap = add(overlap, inner(x, vectorAt(previous, k, j)));
      } else if (squared(low(x)) > 1.002 * squared(low(overlap))) {
        overlap = conj(x);
      }
    }
    let square = squared(low(overlap));
    if (square > ROUNDING) {
      var phase = fromFloat(sign(toFloat(overlap)));
      if (IS_COMPLEX) {
        phase = scale(overlap, toReal(inverseSqrt(square)));
        phase = add(phase, lift(low(phase) * apart(toReal(1.0), re(inner(phase, phase))) / 2.0));
      }
      each (k in N) { X(k, j) = mul(X(k, j), phase); }
    }
  }
  sync();
}
`;
