import { randomLcg } from "d3-random";
import Fraction from "fraction.js";
import { characteristic, parasitic, rootRadius, stableLimit } from "../stability.ts";
import { type Stencil, StencilError } from "../stencil.ts";
import { Family } from "./family.ts";
import { descend, type Vertex } from "./simplex.ts";

export interface DesignOptions {
  /** The truncation order, from 2 to 12. */
  readonly order: number;
  /** How many weights, from order − 1 to 32. Default: a length at which that order is easily stable. */
  readonly length?: number;
  /** The formula must be stable for every ητ up to this. Default: 0.25. */
  readonly stableLimit?: number;
  /** The same seed gives the same formula. Default: 0. */
  readonly seed?: number;
  readonly name?: string;
}

const HIGHEST_ORDER = 12;
const LONGEST = 32;
const STARTS = 6;
const DESCENTS = 8;
const STEPS_FOR_EACH_DIMENSION = 150;
/** The share of the distance between the largest root and the unit circle that simpler fractions may cost. */
const ROUNDING_COST = 0.1;

function requireWhole(option: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new StencilError(`${option} must be a whole number from ${least} to ${most}, not ${value}`);
}

/** The largest root over the wanted range. At h = 0 the root 1 belongs to the differential equation. */
function largestRoot(a: readonly number[], beta: number, limit: number): number {
  if (!Number.isFinite(beta)) return Number.MAX_VALUE;
  const atLimit = rootRadius(characteristic(a, beta, limit));
  return rootRadius(parasitic(a), rootRadius(characteristic(a, beta, 0.75 * limit), atLimit));
}

/** A simplex flattens where two roots are equally large, so each descent starts a new one around the last result. */
function search(family: Family, limit: number, random: () => number): Vertex {
  const costOf = (point: readonly number[]): number => {
    const { a, beta } = family.formulaAt(point);
    return largestRoot(a, beta, limit);
  };
  const near = (point: readonly number[], reach: number): number[] => point.map((x) => x + reach * (2 * random() - 1));
  let best: Vertex = { point: near(new Array(family.dimension).fill(0), 0.5), cost: Infinity };
  for (let round = 1; round <= DESCENTS; round++) {
    const { point } = best;
    const simplex = [[...point], ...point.map(() => near(point, 0.5 / (round * round)))];
    best = descend(costOf, simplex, STEPS_FOR_EACH_DIMENSION * family.dimension);
  }
  return best;
}

/** The weights with the least denominator that are nearly as good as the vertex, and stable on the whole range. */
function simplest(family: Family, { point, cost }: Vertex, limit: number): string[] | undefined {
  for (let denominator = 1; denominator < 2 ** 30; denominator = Math.ceil(1.1 * denominator)) {
    const weights = family.roundedAt(point, denominator);
    if (!weights) continue;
    const a = weights.map((weight) => new Fraction(weight).valueOf());
    const beta = a.reduce((sum, weight, j) => sum + j * weight, 1);
    const isAsGood = largestRoot(a, beta, limit) <= cost + ROUNDING_COST * (1 - cost);
    if (isAsGood && stableLimit(a, beta) >= limit) return weights;
  }
  return undefined;
}

/** Searches for the formula of an order and a length whose roots are smallest, and gives it in exact rationals. */
export function designStencil(options: DesignOptions): Stencil {
  const { order, stableLimit: limit = 0.25, seed = 0, name = `designed${order}` } = options;
  requireWhole("order", order, 2, HIGHEST_ORDER);
  const { length = Math.min(LONGEST, Math.ceil((order * order) / 4) + (order > 3 ? 1 : 0)) } = options;
  requireWhole("length", length, order - 1, LONGEST);
  requireWhole("seed", seed, 0, 2 ** 32 - 1);
  if (!(limit > 0 && limit < 2)) throw new StencilError(`the stable limit must be between 0 and 2, not ${limit}`);
  const family = new Family(order, length);
  const random = randomLcg((Math.imul(seed + 1, 0x9e3779b1) >>> 0) / 2 ** 32);
  const found = Array.from({ length: STARTS }, () => search(family, limit, random));
  found.sort((one, other) => one.cost - other.cost);
  for (const vertex of found) {
    const weights = vertex.cost < 1 && simplest(family, vertex, limit);
    if (weights) return { name, weights, backwardPoints: order };
  }
  throw new StencilError(
    `found no formula of order ${order} and length ${length} that is stable up to eta * tau = ${limit} ` +
      `(the best has a root of modulus ${found[0].cost.toPrecision(3)}): try a greater length, a lower limit or another seed`,
  );
}
