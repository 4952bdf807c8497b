import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { readFlow, resultWriter, streamReader } from "../src/index.ts";
import { flowFile, memorySink, npy, samplesOf, typed, utf8 } from "./support.ts";

/** A file of any size that starts with `start`, and fails the test if much of it is read. */
function vast(name, start, size) {
  let taken = 0;
  const read = (offset, into) => {
    expect((taken += into.length)).toBeLessThan(1e7);
    into.fill(0).set(start.subarray(offset, offset + into.length));
  };
  return { name, size, read };
}

/** An .npz whose directory claims another unpacked size. */
function claiming(size, data) {
  const bytes = Buffer.from(zipSync({ "A.npy": npy([data.length, 1, 1], data) }, { level: 1 }));
  bytes.writeUInt32LE(size, bytes.lastIndexOf("PK\x01\x02") + 24);
  return typed(bytes);
}

const header = (...shape) => npy(shape, new Float64Array(0));
const market = (text) => typed(`%%MatrixMarket matrix ${text}\n`);
const formula = (text) => flowFile({ matrix: [[text]], to: 1, tau: 1 });
const range = (count) => ({ from: 0, to: 1, count });

test.each([
  ["a header that claims too much", () => readFlow(typed(header(1e12, 7, 7))), /truncated/],
  [
    "a dense size",
    () => readFlow(vast("a.npy", header(1, 8193, 8193), 128 + 8 * 8193 ** 2)),
    /8,193, above the limit of 8,192/,
  ],
  ["a dense Matrix Market size", () => readFlow(market("array real general\n9000 9000")), /limit of 8,192/],
  ["entries that are not there", () => readFlow(market("coordinate real general\n9 9 400000000")), /truncated/],
  ["a sparse size", () => readFlow(market("coordinate real general\n60000000 60000000 0")), /limit of 50,000,000/],
  ["more than deflate can pack", () => readFlow(claiming(1e9, new Float64Array(10))), /packed into only/],
  ["more data than is claimed", () => readFlow(claiming(200, new Float64Array(1e5))), /more than the 200 bytes/],
  [
    "an unpacked size",
    () =>
      readFlow(
        claiming(
          3e9,
          new Float64Array(5e5).map((_, k) => Math.sin(k)),
        ),
      ),
    /unpacked size/,
  ],
  ["a formula's depth", () => formula(`${"(".repeat(200)}t${")".repeat(200)}`), /deeper than the limit of 200/],
  ["a tower of signs", () => formula(`${"-".repeat(50_000)}t`), /deeper/],
  ["a tower of powers", () => formula(`${"t^".repeat(40_000)}t`), /deeper/],
  ["a formula's length", () => formula(`${"t+".repeat(50_000)}t`), /limit of 100,000/],
  ["a flow file's size", () => readFlow(vast("a.json", utf8("{"), 1e9)), /size of a flow file/],
  ["a sweep", () => flowFile({ matrix: [["t"]], parameters: { a: range(1e6), b: range(1e6) } }), /limit of 10,000,000/],
  ["a flow file's samples", () => flowFile({ matrix: [["t"]], to: 1, tau: 1e-12 }), /number of samples/],
  ["text above the rows", () => readFlow(typed("words\n".repeat(10_001))), /lines above the first row/],
  ["a result's rows", () => resultWriter(memorySink(), "npz", { n: 1, m: 1, count: 1e7, length: 1e9 }), /shards/],
])("refuses %s", (_, action, message) => expect(action).toThrow(message));

test("refuses a line that never ends", () => {
  const [reader, piece] = [streamReader("pipe"), utf8("1,".repeat(2 ** 19))];
  const feed = () => Array.from({ length: 65 }, () => [...reader.push(piece)]);
  expect(feed).toThrow(/length of a line/);
});

test("takes what lies just within the limits", () => {
  expect(samplesOf(formula(`${"(".repeat(199)}t${")".repeat(199)}`))).toEqual([[0], [1]]);
  expect(samplesOf(formula(`${"t+".repeat(49_999)}t`))).toEqual([[0], [50_000]]);
  expect(readFlow(typed(`${"1,".repeat(250_000 - 1)}1\n`)).n).toBe(500);
});

test("opens an .npy of 400 GB and takes its first sample without reading the rest", () => {
  const flow = readFlow(vast("a.npy", header(1e9, 7, 7), 128 + 8 * 49e9));
  const [first] = flow.samples();
  expect([flow.length, first.length]).toEqual([1e9, 49]);
});
