// Where the linear correction is not valid, Jacobi's method diagonalises the couplings in f32, and the next pass
// restores the precision. The diagonal stays in two floats, so a cluster is resolved however narrow it is.
export const JACOBI = /* wgsl */ `
const MOST_SWEEPS = 12u;

// A round-robin tournament: the pairs of a round are disjoint. For an odd n, the second of pair 0 is no column.
fn pairOf(round: u32, pair: u32) -> vec2u {
  let circle = GAPS | 1u;
  return vec2u((round + pair) % circle, select((round + circle - pair) % circle, circle, pair == 0u));
}

// Chooses the rotation that removes a pair's coupling, by the smaller of its two angles. Returns 1 if there is one.
fn chooseRotation(pair: u32, a: u32, b: u32, floor: f32) -> f32 {
  cosines[pair] = 0.0;
  let coupling = low(S(a, min(b, GAPS)));
  let size = sqrt(squared(coupling));
  let turns = b < N && size > floor;
  if (turns) {
    let gap = apart(lambda[b], lambda[a]);
    let tangent = select(2.0, -2.0, gap < 0.0) * size / (abs(gap) + sqrt(gap * gap + 4.0 * size * size));
    cosines[pair] = 1.0 / sqrt(1.0 + tangent * tangent);
    sines[pair] = coupling * (tangent * cosines[pair] / size);
    lambda[a] = plus(lambda[a], toReal(-tangent * size));
    lambda[b] = plus(lambda[b], toReal(tangent * size));
    S(a, b) = Entry();
    S(b, a) = Entry();
  }
  return f32(turns);
}

// Replaces the correction by E = (I − (G − I) / 2) Q − I, where Q is the product of the rotations.
fn rotate(floor: f32) {
  share (i <= j) {
    if (i == j) {
      S(i, i) = Entry();
      E(i, i) = lift(low(E(i, i)) + toLow(1.0));
    } else {
      E(i, j) = -S(j, i);
      E(j, i) = -conj(S(j, i));
      S(j, i) = conj(S(i, j));
    }
  }
  sync();
  for (var sweep = 0u; sweep < MOST_SWEEPS; sweep++) {
    var rotations = 0.0;
    for (var round = 0u; round < ((job.n - 1u) | 1u); round++) {
      share (pair in (N + 1u) / 2u) {
        let columns = pairOf(round, pair);
        rotations += chooseRotation(pair, columns.x, columns.y, floor);
      }
      sync();
      share (task in (N + 1u) / 2u * N) {
        let c = cosines[task / N];
        if (c > 0.0) {
          let s = sines[task / N];
          let columns = pairOf(round, task / N);
          let k = task % N;
          ${["S", "E"]
            .map(
              (M) => `{
            let a = low(${M}(k, columns.x));
            let b = low(${M}(k, columns.y));
            ${M}(k, columns.x) = lift(c * a - lowMul(lowConj(s), b));
            ${M}(k, columns.y) = lift(lowMul(s, a) + c * b);
          }`,
            )
            .join("")}
        }
      }
      sync();
      share (task in (N + 1u) / 2u * N) {
        let c = cosines[task / N];
        if (c > 0.0) {
          let s = sines[task / N];
          let rows = pairOf(round, task / N);
          let a = low(S(rows.x, task % N));
          let b = low(S(rows.y, task % N));
          S(rows.x, task % N) = lift(c * a - lowMul(s, b));
          S(rows.y, task % N) = lift(lowMul(lowConj(s), a) + c * b);
        }
      }
      sync();
    }
    if (agree(total(rotations) == 0.0)) { break; }
  }
  share (j in N) { E(j, j) = lift(low(E(j, j)) - toLow(1.0)); }
  sync();
}
`;
