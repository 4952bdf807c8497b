/** Schur and Cohn's test. The coefficients start with that of the highest power. */
function rootsAreInsideUnitCircle(coefficients: readonly number[]): boolean {
  let p = coefficients;
  while (p.length > 1) {
    const last = p.length - 1;
    const reflection = p[last] / p[0];
    if (!(Math.abs(reflection) < 1)) return false;
    p = p.map((coefficient, j, all) => coefficient - reflection * all[last - j]).slice(0, last);
  }
  return true;
}

const SCAN_STEP = 1 / 1024;
const SCAN_END = 4;

/** The h = ητ at which a root of ζ^L − Σ a[j] ζ^(L−1−j) + βh ζ^(L−1) first leaves the unit circle. */
export function stableLimit(a: readonly number[], beta: number): number {
  const isStable = (h: number): boolean =>
    rootsAreInsideUnitCircle([1, ...a.map((weight, j) => (j === 0 ? beta * h : 0) - weight)]);
  let stable = 0;
  while (stable < SCAN_END && isStable(stable + SCAN_STEP)) stable += SCAN_STEP;
  for (let step = SCAN_STEP / 2; step > 1e-12; step /= 2) if (isStable(stable + step)) stable += step;
  return stable;
}
