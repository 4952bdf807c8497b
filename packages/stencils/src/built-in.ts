import { designed } from "./designed.ts";
import { type Stencil, StencilError } from "./stencil.ts";

/** Euler's formula, the three of Uhlig and Zhang with their backward formulas, and one of each order. */
export const stencils: readonly Stencil[] = [
  { name: "euler", weights: ["1"], backwardPoints: 2 },
  { name: "5ifd", weights: ["-1/8", "6/8", "5/8", "-2/8"], backwardPoints: 4 },
  { name: "6ifd", weights: ["6/13", "2/13", "4/13", "3/13", "-2/13"], backwardPoints: 5 },
  { name: "7ifd", weights: ["-80/237", "182/237", "206/237", "-1/237", "-110/237", "40/237"], backwardPoints: 5 },
  ...designed,
];

/** The built-in stencil of that name. */
export function stencilNamed(name: string): Stencil {
  const found = stencils.find((stencil) => stencil.name === name);
  if (found) return found;
  const known = stencils.map((stencil) => stencil.name).join(", ");
  throw new StencilError(`there is no stencil "${name}": use one of ${known}`);
}
