import { expect, test } from "vitest";
import { gathered } from "../src/gather.ts";

const flow = new File(['{ "terms": [{ "file": "parts/K.mtx" }, { "file": "C.mtx" }] }'], "flow.json");
const [K, C, other, otherFlow] = ["K.mtx", "C.mtx", "parts.mtx", "next.json"].map((name) => new File(["{}"], name));
const names = (files: File[]) => files.map(({ name }) => name).sort();

test.each([
  ["terms join the flow file that names them", [flow, K], [C], [flow, K, C]],
  ["a flow file joins its terms", [K, other], [flow], [K, flow]],
  ["a term that comes again replaces itself", [flow, K], [new File([], "K.mtx")], [flow, K]],
  ["any other file starts afresh", [flow, K], [other], [other]],
  ["another flow file starts afresh", [flow, K], [otherFlow], [otherFlow]],
])("%s", async (_, old, chosen, expected) => {
  const files = await gathered(old, chosen);
  expect(names(files)).toEqual(names(expected));
  for (const file of chosen) expect(files).toContain(file);
});
