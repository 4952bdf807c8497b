export { adjoined, adjoinedFrozen } from "./adjoined.ts";
export { coupled } from "./coupled.ts";
export { stacked } from "./stacked.ts";
