// The one place where bytes become text.
import { type ByteSource, piecesOf } from "../bytes.ts";
import { FileError, quoted } from "../errors.ts";
import { LIMITS, requireWithin } from "../limits.ts";

const LINE_END = /\r\n|\r|\n/;
/** Enough to see a byte-order mark, or the zeros of UTF-16 and UTF-32. */
const TELLING_BYTES = 4;

function joined(one: Uint8Array, other: Uint8Array): Uint8Array {
  if (one.length === 0) return other;
  const both = new Uint8Array(one.length + other.length);
  both.set(one);
  both.set(other, one.length);
  return both;
}

type Decode = (bytes: Uint8Array, isLast: boolean) => string;

function labelled(encoding: string): Decode {
  try {
    const decoder = new TextDecoder(encoding);
    return (bytes, isLast) => decoder.decode(bytes, { stream: !isLast });
  } catch (cause) {
    throw new FileError(`the encoding ${quoted(encoding)} is unknown: give one such as utf-8 or windows-1251`, {
      cause,
    });
  }
}

/** UTF-8 where a line is valid UTF-8, and else Windows-1252. Numbers are the same in both. */
function utf8OrLegacy(): Decode {
  const [strict, legacy] = [new TextDecoder("utf-8", { fatal: true }), labelled("windows-1252")];
  let held: Uint8Array = new Uint8Array(0);
  const decode = (bytes: Uint8Array): string => {
    try {
      return strict.decode(bytes);
    } catch {
      const middle = bytes.indexOf(10, bytes.length >> 1) + 1 || bytes.length;
      const cut = middle < bytes.length ? middle : bytes.indexOf(10) + 1;
      if (cut === 0 || cut === bytes.length) return legacy(bytes, false);
      return decode(bytes.subarray(0, cut)) + decode(bytes.subarray(cut));
    }
  };
  return (piece, isLast) => {
    const bytes = joined(held, piece);
    // The last character may be cut in two.
    let end = bytes.length;
    if (!isLast && bytes[end - 1] >= 0x80)
      do end--;
      while (end > bytes.length - 4 && end > 0 && bytes[end] >> 6 === 2);
    held = Uint8Array.from(bytes.subarray(end));
    return decode(bytes.subarray(0, end));
  };
}

function decoderFor(name: string, [a, b, c, d]: Uint8Array, encoding: string | undefined): Decode {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) {
    throw new FileError(`${name} is binary data or UTF-32: save a table as UTF-8 text, or an array with numpy.save`);
  }
  if (a === 0xff && b === 0xfe) return labelled("utf-16le");
  if (a === 0xfe && b === 0xff) return labelled("utf-16be");
  if (encoding !== undefined && !(a === 0xef && b === 0xbb)) return labelled(encoding);
  if (b === 0 || d === 0) return labelled("utf-16le");
  return a === 0 || c === 0 ? labelled("utf-16be") : utf8OrLegacy();
}

/** Gives each line as soon as its end has arrived. */
export class LineSplitter {
  private readonly name: string;
  private readonly encoding: string | undefined;
  private decode: Decode | undefined;
  private start: Uint8Array = new Uint8Array(0);
  private open = "";
  private isAfterReturn = false;

  constructor(name: string, encoding: string | undefined) {
    this.name = name;
    this.encoding = encoding;
  }

  push(bytes: Uint8Array, isLast = false): string[] {
    if (!this.decode) {
      bytes = this.start = joined(this.start, Uint8Array.from(bytes));
      const isShortLine =
        bytes[0] > 13 && bytes[0] < 0x80 && (bytes[1] === 10 || bytes[1] === 13 || bytes[2] === 10) && bytes[1] !== 0;
      if (bytes.length < TELLING_BYTES && !isLast && !isShortLine) return [];
      this.decode = decoderFor(this.name, bytes, this.encoding);
    }
    let text = this.decode(bytes, isLast);
    if (text !== "") {
      const skipsFeed = this.isAfterReturn && text[0] === "\n";
      this.isAfterReturn = text.endsWith("\r");
      if (skipsFeed) text = text.slice(1);
    }
    const lines = text.includes("\r") ? text.split(LINE_END) : text.split("\n");
    lines[0] = this.open + lines[0];
    requireWithin(LIMITS.lineLength, lines[0].length, `${this.name}: the length of a line`, "save the flow as .npy");
    this.open = lines.pop() as string;
    if (isLast && this.open !== "") lines.push(this.open);
    return lines;
  }

  end(): string[] {
    return this.push(new Uint8Array(0), true);
  }
}

export function* linesOf(source: ByteSource, encoding: string | undefined): Generator<string> {
  const splitter = new LineSplitter(source.name, encoding);
  for (const piece of piecesOf(source)) yield* splitter.push(piece);
  yield* splitter.end();
}
