import { analyseStencil } from "./analysis.ts";
import { type Stencil, StencilError } from "./stencil.ts";

const VERSION = 1;

/** A stencil file: JSON that `parseStencil` reads. */
export function formatStencil({ name, weights, backwardPoints }: Stencil): string {
  return `${JSON.stringify({ format_version: VERSION, name, weights, backward_points: backwardPoints }, undefined, 2)}\n`;
}

function fieldsOf(text: string, source: string): Record<string, unknown> {
  if (!text.startsWith("{")) return { weights: text.split(/[\s,]+/).filter((word) => word !== "") };
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new StencilError(`stencil ${source} is not valid JSON: ${(cause as Error).message}`, { cause });
  }
}

/**
 * Reads a stencil file, or a list of weights such as "-1/8, 3/4, 5/8, -1/4". Unless the text says otherwise, the
 * stencil is called `source`, and its backward formula is the shortest that keeps its order.
 */
export function parseStencil(text: string, source = "custom"): Stencil {
  const {
    format_version: version = VERSION,
    name = source,
    weights,
    backward_points: backwardPoints,
    ...others
  } = fieldsOf(text.trim(), source);
  const fault = (reason: string): StencilError => new StencilError(`stencil ${source} ${reason}`);
  if (version !== VERSION) throw fault(`has version ${JSON.stringify(version)}, and this release reads ${VERSION}`);
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw fault(`has the field "${unknown}": use format_version, name, weights and backward_points`);
  if (typeof name !== "string") throw fault("has a name that is not text");
  if (!Array.isArray(weights)) throw fault(`needs a list of weights, such as "weights": ["1/2", "1/2"]`);
  const draft = { name, weights: weights.map(String), backwardPoints: (backwardPoints ?? 2) as number };
  const { order } = analyseStencil(draft);
  return backwardPoints === undefined ? { ...draft, backwardPoints: order } : draft;
}
