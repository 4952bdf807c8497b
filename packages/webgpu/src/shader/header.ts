// Sizes, thresholds, buffers and the few calls in which one invocation differs from a workgroup.
import { FITS, RULES } from "@eigenflow/core/internal";
import { COUNTERS, type Variant, NOTE_FLOATS, NOTE_INTEGERS, NOTE_KINDS, PARAMETERS } from "../layout.ts";
import { ROW, STOP, TAIL, WEIGHTS, WORK_MATRICES } from "../layout.ts";
import { PRECISIONS } from "../precision.ts";
import type { Macros } from "./expand.ts";
import { memoryTypes } from "./memory.ts";

/** `MONITOR.warmUp` becomes MONITOR_WARM_UP. WGSL gives a constant the type that its use asks for. */
function constants(prefix: string, values: object): string {
  return Object.entries(values)
    .map(([key, value]) => {
      const name = prefix + key.replace(/([a-z])([A-Z])/g, "$1_$2").toUpperCase();
      return typeof value === "object" ? constants(`${name}_`, value) : `const ${name} = ${value};\n`;
    })
    .join("");
}

const ALONE = /* wgsl */ `
fn agree(claim: bool) -> bool { return claim; }
fn total(part: f32) -> f32 { return part; }
`;

export const TOGETHER = /* wgsl */ `
var<workgroup> ballot: u32;
var<workgroup> parts: array<f32, LANES>;

// The first invocation's claim, in a form that WGSL accepts as the condition of a barrier. Mesa 22 moves a uniform
// load past the barrier that ends it, so here and below another one comes before the next store.
fn agree(claim: bool) -> bool {
  workgroupBarrier();
  if (lane == 0u) { ballot = u32(claim); }
  return workgroupUniformLoad(&ballot) == 1u;
}

fn total(part: f32) -> f32 {
  workgroupBarrier();
  parts[lane] = part;
  workgroupBarrier();
  if (lane == 0u) {
    var sum = vec4f();
    each (k in LANES / 4u) { sum += vec4f(parts[4u * k], parts[4u * k + 1u], parts[4u * k + 2u], parts[4u * k + 3u]); }
    parts[0] = dot(sum, vec4f(1.0));
  }
  return workgroupUniformLoad(&parts[0]);
}
`;

/** With one invocation for each flow, the flows are interleaved, so that neighbours read neighbouring addresses. */
export function addressing({ lanes, privateWork }: Variant): Macros {
  const matrices = WORK_MATRICES.map((name, k) => [
    name,
    privateWork ? `work${name}[$0 * N + $1]` : `kept(workAt + (${k}u * N + $0) * N + $1)`,
  ]);
  return {
    ...Object.fromEntries(matrices),
    kept: lanes === 1 ? "state[$0 * flows + flow]" : "state[stateAt + $0]",
    sync: lanes === 1 ? "" : "storageBarrier(); workgroupBarrier()",
    vectorAt: "kept($0 + $1 * N + $2)",
    valueAt: "kept($0 + N * N + $1)",
    weightAt: "weights[$0 + ROW_WEIGHTS + $1]",
    windowOf: "u32(hi(weights[$0 + ROW_WINDOW]))",
    spreadOf: "hi(weights[$0 + ROW_SPREAD])",
  };
}

/** What depends on n: constants where that is fixed, and else variables, which `takeSizes` sets once. */
function sizes({ isWrittenOut }: Variant): string {
  const ofN = [
    ["N", "u32", isWrittenOut ? "CAPACITY" : "job.n"],
    ["PACKED", "u32", "N * (N + 1u) / 2u"],
    ["GAPS", "u32", "N - 1u"],
    ["SAMPLES", "Ring", "Ring(0u, SAMPLES_KEPT, PACKED)"],
  ];
  const variables = [
    ...(isWrittenOut ? [] : ofN),
    ["BASES", "Ring", "Ring(job.basesAt, job.bases, N * N + N)"],
    ["SPARE", "u32", "BASES.start + BASES.slots * BASES.size"],
    ["TIED_SINCE", "u32", "SPARE + BASES.size"],
    ["workAt", "u32", "job.workAt"],
    ["stateAt", "u32", "flow * job.stateSize"],
  ];
  return [
    ...(isWrittenOut ? ofN : []).map(([name, , value]) => `const ${name} = ${value};`),
    ...variables.map(([name, type]) => `var<private> ${name}: ${type};`),
    `fn takeSizes() { ${variables.map(([name, , value]) => `${name} = ${value};`).join(" ")} }`,
  ].join("\n");
}

export function header(variant: Variant): string {
  const { capacity, lanes, complex, precision } = variant;
  const { rounding, guessDegree } = PRECISIONS[precision];
  const space = lanes === 1 ? "private" : "workgroup";
  const members = (names: readonly string[], type: string): string => names.map((name) => `${name}: ${type},`).join("");
  const notes = Object.fromEntries(NOTE_KINDS.map((kind, k) => [kind, k]));
  return /* wgsl */ `
const CAPACITY = ${capacity}u;
const LANES = ${lanes}u;
const IS_COMPLEX = ${complex};
const HUGE = 1e30;
${constants("", { rounding, guessDegree, STOP, ROW, TAIL, WEIGHTS, note: notes })}
${constants("", { ...RULES, FITS: FITS.length })}
${memoryTypes(capacity)}
struct Parameters { ${Object.entries(PARAMETERS).map(([name, type]) => `${name}: ${type}`)} }
struct Note { ${members(NOTE_INTEGERS, "u32")} ${members(NOTE_FLOATS, "f32")} }
struct Log { ${members(COUNTERS, "atomic<u32>")} entries: array<Note> }

@group(0) @binding(0) var<uniform> job: Parameters;
@group(0) @binding(1) var<storage, read> weights: array<Real>;
@group(0) @binding(2) var<storage, read> input: array<Entry>;
@group(0) @binding(3) var<storage, read> terms: array<Entry>;
@group(0) @binding(4) var<storage, read_write> state: array<Entry>;
@group(0) @binding(5) var<storage, read_write> memory: array<Memory>;
@group(0) @binding(6) var<storage, read_write> output: array<Entry>;
@group(0) @binding(7) var<storage, read_write> journal: Log;

var<private> zero: u32;
var<private> flow: u32;
var<private> flows: u32;
var<private> lane: u32;
var<private> effort: u32;
var<private> my: Course;
var<${space}> watch: Watch;
var<${space}> lambda: array<Real, CAPACITY>;
// What a sort found: the columns in ascending order, and for each column its group of ties.
var<${space}> sorted: array<u32, CAPACITY>;
var<${space}> groups: array<u32, CAPACITY>;
// Jacobi's rotations in one round, and the column that moves to each place in a permutation.
var<${space}> cosines: array<f32, CAPACITY>;
var<${space}> sines: array<Low, CAPACITY>;
var<${space}> sources: array<u32, CAPACITY>;
${variant.privateWork ? WORK_MATRICES.map((name) => `var<private> work${name}: array<Entry, CAPACITY * CAPACITY>;`).join("\n") : ""}
${lanes === 1 ? ALONE : TOGETHER}

// Sample k and its basis lie in slot k of their rings. The forecast and the prediction for it wait there too.
struct Ring { start: u32, slots: u32, size: u32 }
${sizes(variant)}

fn slotOf(ring: Ring, index: u32) -> u32 { return ring.start + index % ring.slots * ring.size; }

fn olderSlot(ring: Ring, slot: u32) -> u32 {
  return select(slot, ring.start + ring.slots * ring.size, slot == ring.start) - ring.size;
}

fn note(kind: u32, sample: u32, i: u32, j: u32, ranks: u32, since: u32, depth: u32, gaps: vec4f) {
  let place = atomicAdd(&journal.notes, 1u);
  journal.entries[place] = Note(flow, kind, sample, since, depth, i, j, ranks, gaps.x, gaps.y, gaps.z, gaps.w);
}

// Something that happened at the sample \`since\`, and is known now.
fn noteEvent(kind: u32, since: u32) {
  if (lane == 0u) { note(kind, my.index, 0u, 0u, 0u, since, 0u, vec4f()); }
}
`;
}
