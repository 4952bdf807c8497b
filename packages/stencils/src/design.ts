// For those who study formulas. A tracker needs none of this, and does not load it.
export { type DesignOptions, designStencil } from "./design/designer.ts";
export { type Root, stencilRoots } from "./design/roots.ts";
