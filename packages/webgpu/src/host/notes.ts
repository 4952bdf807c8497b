import { NOTE_FLOATS, NOTE_INTEGERS, NOTE_KINDS, NOTE_WORDS } from "../layout.ts";

type Numbers = Record<Exclude<(typeof NOTE_INTEGERS)[number] | (typeof NOTE_FLOATS)[number], "kind">, number>;

/** `sample` is the one at which the device wrote it. For a `tied` note, `depth` is the last sample of the tie. */
export interface Note extends Readonly<Numbers> {
  readonly kind: (typeof NOTE_KINDS)[number];
}

/** The notes of each flow, in the order in which they were written. */
export type Notes = Map<number, Note[]>;

export function addNotes(notes: Notes, bytes: ArrayBuffer, offset: number): void {
  const [words, floats] = [new Uint32Array(bytes, offset), new Float32Array(bytes, offset)];
  for (let at = 0; at < words.length; at += NOTE_WORDS) {
    const [flow, kind, sample, since, depth, i, j, ranks] = words.subarray(at);
    const [gapNow, gapSince, gapBefore, resolution] = floats.subarray(at + NOTE_INTEGERS.length);
    const note = {
      flow,
      kind: NOTE_KINDS[kind],
      sample,
      since,
      depth,
      i,
      j,
      ranks,
      gapNow,
      gapSince,
      gapBefore,
      resolution,
    };
    if (!notes.get(flow)?.push(note)) notes.set(flow, [note]);
  }
}
