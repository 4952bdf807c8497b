export interface Vertex {
  readonly point: readonly number[];
  readonly cost: number;
}

/**
 * Nelder and Mead's descent, with Gao and Han's factors for many dimensions. It needs no gradient, which a largest
 * root does not have, and no function that engines round differently, so a seed gives one result everywhere.
 */
export function descend(costOf: (point: readonly number[]) => number, start: number[][], steps: number): Vertex {
  const vertexAt = (point: readonly number[]): Vertex => ({ point, cost: costOf(point) });
  const byCost = (one: Vertex, other: Vertex): number => one.cost - other.cost;
  const between = (from: readonly number[], to: readonly number[], share: number): Vertex =>
    vertexAt(from.map((entry, k) => entry + share * (to[k] - entry)));
  const last = start.length - 1;
  const inverse = 1 / Math.max(2, last);
  let simplex = start.map(vertexAt).sort(byCost);
  for (let step = 0; step < steps && simplex[last].cost - simplex[0].cost > 1e-7; step++) {
    const [best, worst, others] = [simplex[0], simplex[last], simplex.slice(0, last)];
    const centre = best.point.map((_, k) => others.reduce((sum, { point }) => sum + point[k], 0) / last);
    let next = between(centre, worst.point, -1);
    if (next.cost < best.cost) {
      next = [next, between(centre, next.point, 1 + 2 * inverse)].sort(byCost)[0];
    } else if (next.cost >= others[last - 1].cost) {
      next = between(centre, (next.cost < worst.cost ? next : worst).point, 0.75 - inverse / 2);
    }
    if (next.cost < worst.cost) simplex = [...others, next];
    else simplex = simplex.map(({ point }) => between(best.point, point, 1 - inverse));
    simplex.sort(byCost);
  }
  return simplex[0];
}
