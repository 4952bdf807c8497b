/** Schur and Cohn's test: whether all roots lie inside a circle. The coefficients start with the highest power's. */
function rootsAreInside(radius: number, coefficients: readonly number[]): boolean {
  const p = coefficients.slice();
  for (let j = 1, power = radius; j < p.length; j++, power *= radius) p[j] /= power;
  for (let last = p.length - 1; last > 0; last--) {
    const reflection = p[last] / p[0];
    if (!(Math.abs(reflection) < 1)) return false;
    for (let low = 0, high = last; low <= high; low++, high--) {
      const first = p[low];
      const second = p[high];
      p[low] = first - reflection * second;
      p[high] = second - reflection * first;
    }
  }
  return true;
}

const BISECTIONS = 32;

/** The largest modulus of a polynomial's roots, or `floor` if that is larger. */
export function rootRadius(coefficients: readonly number[], floor = 0): number {
  if (coefficients.length === 1 || (floor > 0 && rootsAreInside(floor, coefficients))) return floor;
  let [low, high] = [floor, floor + 1];
  while (high < Infinity && !rootsAreInside(high, coefficients)) [low, high] = [high, 2 * high];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = (low + high) / 2;
    if (rootsAreInside(middle, coefficients)) high = middle;
    else low = middle;
  }
  return high;
}

/** ζ^L − Σ a[j] ζ^(L−1−j) + βh ζ^(L−1). With h = ητ, an error of the recursion is a sum of powers of its roots. */
export function characteristic(a: readonly number[], beta: number, h: number): number[] {
  return [1, ...a.map((weight, j) => (j === 0 ? beta * h : 0) - weight)];
}

/** The polynomial at h = 0 over ζ − 1, which leaves the roots that the differential equation does not have. */
export function parasitic(a: readonly number[]): number[] {
  const quotient = [1];
  for (let j = 1; j < a.length; j++) quotient.push(quotient[j - 1] - a[j - 1]);
  return quotient;
}

const SCAN_STEP = 1 / 1024;
const SCAN_END = 4;

/** The h = ητ at which a root of the characteristic polynomial first leaves the unit circle. */
export function stableLimit(a: readonly number[], beta: number): number {
  const isStable = (h: number): boolean => rootsAreInside(1, characteristic(a, beta, h));
  let stable = 0;
  while (stable < SCAN_END && isStable(stable + SCAN_STEP)) stable += SCAN_STEP;
  for (let step = SCAN_STEP / 2; step > 1e-12; step /= 2) if (isStable(stable + step)) stable += step;
  return stable;
}
