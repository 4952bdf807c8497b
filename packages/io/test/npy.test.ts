import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { bytesSource, npzResultWriter, readNpyFlow, readNpyTimes } from "../src/index.ts";

function archive() {
  const bytes = new Uint8Array(4096);
  let size = 0;
  const write = (offset, part) => (bytes.set(part, offset), (size = Math.max(size, offset + part.length)));
  const writer = npzResultWriter({ write }, { length: 2, n: 2, m: 2 });
  for (const t of [0.5, 1.5]) {
    const current = { values: Float64Array.of(t, 2), vectors: Float64Array.of(t, 1, 2, 3) };
    writer.write({ t, current, predicted: current });
  }
  writer.close();
  return unzipSync(bytes.subarray(0, size));
}

it("writes an archive that another library opens, of arrays that read back", () => {
  const files = archive();
  expect([...readNpyTimes(bytesSource("t", files["t.npy"]))]).toEqual([0.5, 1.5]);
  const flow = readNpyFlow(bytesSource("vectors", files["vectors.npy"]));
  expect(Array.from(flow.samples(), (sample) => [...sample])[1]).toEqual([1.5, 1, 2, 3]);
});

it("refuses a cut file and a wrong shape", () => {
  const files = archive();
  expect(() => readNpyFlow(bytesSource("cut", files["vectors.npy"].slice(0, -1)))).toThrow(/truncated/);
  expect(() => readNpyFlow(bytesSource("flat", files["values.npy"]))).toThrow(/square/);
});
