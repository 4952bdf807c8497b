// A snapshot holds the options, each part's `saved` fields, and the stepper's samples and bases by age. Numbers are
// little-endian doubles in base64, since JSON has neither NaN nor −0. A change to any `saved` list needs a new version.
import { BASES_KEPT, FORECAST, INCOMING, SAMPLES_KEPT, type Stepper } from "../contract/stepper.ts";
import { SnapshotError } from "../errors.ts";
import { Frame } from "../frames/frame.ts";
import type { System } from "../znn/system.ts";
import { toDense } from "./intake.ts";
import { resolveSettings, type Settings, type TrackerOptions } from "./settings.ts";
import type { Snapshot } from "./types.ts";

const FORMAT = "eigenflow-snapshot";
const VERSION = 1;

interface Stored extends Snapshot {
  readonly options: Omit<TrackerOptions, "system">;
  readonly system?: string;
  /** The numbers of each part, field after field. */
  readonly state: Readonly<Record<string, string>>;
}

/** Objects by name, each of a class that lists its `saved` fields. */
export type Parts = Readonly<Record<string, object>>;

function encode(numbers: readonly number[]): string {
  const view = new DataView(new ArrayBuffer(8 * numbers.length));
  numbers.forEach((number, k) => view.setFloat64(8 * k, number, true));
  const bytes = new Uint8Array(view.buffer);
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

function damaged(what: string, cause?: unknown): SnapshotError {
  return new SnapshotError(`the snapshot is damaged in its ${what}: restore from another, or start anew`, { cause });
}

/** Calls `use` with a function that gives the stored numbers one by one, and requires that it takes them all. */
function readAll(stored: Stored, name: string, use: (next: () => number) => void): void {
  try {
    const text = atob(stored.state[name]);
    const view = new DataView(new ArrayBuffer(text.length));
    for (let k = 0; k < text.length; k++) view.setUint8(k, text.charCodeAt(k));
    let taken = 0;
    use(() => view.getFloat64(8 * taken++, true));
    if (8 * taken === text.length) return;
  } catch (cause) {
    throw damaged(name, cause);
  }
  throw damaged(name);
}

type Fields = Record<string, unknown>;
const savedFields = (part: object): readonly string[] => (part.constructor as unknown as { saved: string[] }).saved;

function flatten(value: unknown, numbers: number[]): void {
  if (typeof value !== "object") numbers.push(Number(value));
  else for (const member of Object.values(value as object)) flatten(member, numbers);
}

/** A value of the same form as the template, from stored numbers. */
function rebuild(template: unknown, next: () => number): unknown {
  if (typeof template === "boolean") return next() !== 0;
  if (typeof template === "number") return next();
  if (Array.isArray(template)) return template.map((member) => rebuild(member, next));
  if (template instanceof Float64Array || template instanceof Int32Array) {
    // In place, since a back end may share it.
    template.set(template.map(next));
    return template;
  }
  return Object.fromEntries(Object.entries(template as object).map(([key, member]) => [key, rebuild(member, next)]));
}

/** Visits each array of the stepper that later steps depend on, and writes back what the visit leaves in it. */
function visitStepper(stepper: Stepper, depth: number, visit: (array: Float64Array) => Float64Array): void {
  const ages = (kept: number): number[] => Array.from({ length: Math.min(depth, kept) }, (_, age) => age);
  for (const place of depth > 0 ? [FORECAST, ...ages(SAMPLES_KEPT)] : []) {
    stepper.writeSample(place, visit(stepper.readSample(place)));
  }
  for (const slot of depth > 0 ? [INCOMING, ...ages(BASES_KEPT)] : []) {
    visit(stepper.values(slot));
    stepper.writeVectors(slot, visit(stepper.readVectors(slot)));
  }
  const isFramed = stepper instanceof Frame;
  for (const { current, next } of isFramed ? [stepper, stepper.inner] : [stepper]) {
    for (const { values, vectors, conditions } of [current, next]) {
      for (const array of conditions ? [values, vectors, conditions] : [values, vectors]) visit(array);
    }
  }
  if (isFramed) for (const array of stepper.arrays(depth)) visit(array);
}

/** Every default is spelled out, so that a snapshot does not depend on the defaults of a later release. */
function optionsOf(settings: Settings): Stored["options"] {
  const { shape, tau, start, method, follow, tolerance, missing, predict, jumpThreshold, znn } = settings;
  const recursion = znn && { stencil: znn.stencil, eta: znn.eta, mu: znn.mu, recover: znn.recover };
  const { n, kind, complex } = shape;
  const isAsGiven = settings.mass === undefined || settings.mass === "varying";
  const mass = isAsGiven ? settings.mass : [...toDense(settings.mass, shape)];
  return {
    n,
    kind,
    complex,
    mass,
    tau,
    start,
    method,
    follow,
    tolerance,
    missing,
    predict,
    jumpThreshold,
    ...recursion,
  };
}

export function takeSnapshot(settings: Settings, parts: Parts, stepper: Stepper, depth: number): Snapshot {
  const state: Record<string, string> = {};
  for (const [name, part] of Object.entries(parts)) {
    const numbers: number[] = [];
    for (const field of savedFields(part)) flatten((part as Fields)[field], numbers);
    state[name] = encode(numbers);
  }
  const numbers: number[] = [];
  visitStepper(stepper, depth, (array) => (array.forEach((number) => numbers.push(number)), array));
  state.stepper = encode(numbers);
  const system = settings.znn?.system.name;
  const stored: Stored = { format: FORMAT, formatVersion: VERSION, options: optionsOf(settings), system, state };
  return stored;
}

/** The settings of the tracker that took a snapshot. */
export function openSnapshot(snapshot: Snapshot, system: System | undefined): Settings {
  if (snapshot?.format !== FORMAT) {
    throw new SnapshotError("this is not a tracker's snapshot: pass what snapshot() gave, parsed if it is JSON text");
  }
  if (snapshot.formatVersion !== VERSION) {
    throw new SnapshotError(
      `the snapshot has version ${snapshot.formatVersion}, and this release reads ${VERSION}: upgrade`,
    );
  }
  const stored = snapshot as Stored;
  let settings: Settings;
  try {
    settings = resolveSettings(stored.options);
  } catch (cause) {
    throw damaged("options", cause);
  }
  if (system !== undefined) settings = resolveSettings({ ...stored.options, system });
  if (settings.znn?.system.name !== stored.system) {
    throw new SnapshotError(`the snapshot was taken with the system ${stored.system}: pass that system with it`);
  }
  return settings;
}

export function loadSnapshot(snapshot: Snapshot, parts: Parts, stepper: Stepper, depth: () => number): void {
  const stored = snapshot as Stored;
  for (const [name, part] of Object.entries(parts)) {
    readAll(stored, name, (next) => {
      for (const field of savedFields(part)) (part as Fields)[field] = rebuild((part as Fields)[field], next);
    });
  }
  readAll(stored, "stepper", (next) => visitStepper(stepper, depth(), (array) => (array.set(array.map(next)), array)));
}
