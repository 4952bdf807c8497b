export { analyseStencil, type StencilAnalysis } from "./analysis.ts";
export { backwardFormula } from "./backward.ts";
export { stencilNamed, stencils } from "./built-in.ts";
export { type Stencil, StencilError } from "./stencil.ts";
export { formatStencil, parseStencil } from "./text.ts";
