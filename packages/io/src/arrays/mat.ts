// MATLAB's level 5 MAT-file, which `save -v6` and `save -v7` write, as MathWorks' "MAT-File Format" describes it.
import { type ByteSource, partOf, piecesOf, type Scratch, textAt, viewAt } from "../bytes.ts";
import { damaged, FileError } from "../errors.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { numberReader, type NumberReader, numberType } from "./numbers.ts";
import { compress, requireSparseSize, requireSquare } from "./sparse.ts";
import { entryCount, type StoredArray, type StoredMatrix, type Variable } from "./stored.ts";
import { unpack, unpackStart } from "./unpack.ts";

const HEADER_BYTES = 128;
const [MATRIX, COMPRESSED] = [14, 15];
/** By an element's type. MATLAB stores doubles in a smaller type where they fit. */
const NUMBER_CODES = ["", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8"];
/** By an array's class. The classes after these, up to uint64, are numbers. */
const OTHER_CLASSES = ["unknown data", "a cell array", "a struct", "an object", "text"];
const [SPARSE, UINT64, OPAQUE] = [5, 15, 17];
const [COMPLEX_FLAG, LOGICAL_FLAG] = [0x800, 0x200];
const LONGEST_HEAD = 1 << 12;

interface Numbers {
  readonly count: number;
  readonly read: NumberReader;
}

/** Takes one tagged element after another. */
class Elements {
  private readonly source: ByteSource;
  private readonly little: boolean;
  private offset: number;

  constructor(source: ByteSource, little: boolean, offset: number) {
    this.source = source;
    this.little = little;
    this.offset = offset;
  }

  get isDone(): boolean {
    return this.offset >= this.source.size;
  }

  next(): { type: number; data: ByteSource } {
    const { source, little, offset } = this;
    const tag = viewAt(source, offset, 8);
    const first = tag.getUint32(0, little);
    if (first >>> 16 !== 0) {
      if (first >>> 16 > 4) throw damaged(source.name, "a small element claims more than four bytes");
      this.offset += 8;
      return { type: first & 0xffff, data: partOf(source, offset + 4, first >>> 16) };
    }
    const size = tag.getUint32(4, little);
    this.offset += 8 + (first === COMPRESSED ? size : 8 * Math.ceil(size / 8));
    return { type: first, data: partOf(source, offset + 8, size) };
  }

  numbers(code?: string): Numbers {
    const element = this.next();
    const type = numberType(code ?? NUMBER_CODES[element.type] ?? "", this.little);
    if (!type) throw damaged(this.source.name, `an element of type ${element.type} stands where numbers are due`);
    return { count: Math.floor(element.data.size / type.bytes), read: numberReader(element.data, type) };
  }
}

function all({ count, read }: Numbers): Float64Array {
  const numbers = new Float64Array(count);
  read(0, count, numbers, 0, 1);
  return numbers;
}

interface Head {
  readonly flags: number;
  readonly shape: number[];
  readonly name: string;
}

function readHead(elements: Elements): Head {
  const [flags = 0] = all(elements.numbers());
  const shape = (flags & 0xff) === OPAQUE ? [] : Array.from(all(elements.numbers()));
  const { data } = elements.next();
  return { flags, shape, name: textAt(data, 0, Math.min(data.size, LONGEST_HEAD)) };
}

/** The real parts and, if there are any, the imaginary ones, read as one. */
function readEntries(elements: Elements, flags: number, name: string, count: number): StoredArray["read"] {
  const isSparse = (flags & 0xff) === SPARSE;
  // MATLAB writes the entries of a sparse logical array as bytes, and tags them as doubles.
  const code = isSparse && flags & LOGICAL_FLAG ? "u1" : undefined;
  const parts = Array.from({ length: flags & COMPLEX_FLAG ? 2 : 1 }, () => elements.numbers(code));
  for (const part of parts) {
    if (isSparse ? part.count < count : part.count !== count)
      throw damaged(name, `it has ${part.count} of ${count} entries`);
  }
  return (first, length, into, at) =>
    parts.forEach(({ read }, part) => read(first, length, into, at + part, parts.length));
}

function readSparse(elements: Elements, { flags, shape: [n, width] }: Head, name: string): StoredMatrix {
  requireSquare(name, n, width);
  const [rowIndices, columnStarts] = [elements.numbers(), elements.numbers()];
  requireSparseSize(name, n, rowIndices.count);
  if (columnStarts.count !== n + 1) throw damaged(name, `it has ${columnStarts.count - 1} of ${n} columns`);
  const starts = all(columnStarts);
  const count = starts[n];
  const isSorted = starts.every(
    (start, j) => Number.isInteger(start) && (j === 0 ? start === 0 : start >= starts[j - 1]),
  );
  if (!isSorted || count > rowIndices.count) throw damaged(name, "its columns overlap");
  const rows = all({ count, read: rowIndices.read });
  if (!rows.every((row) => Number.isInteger(row) && row >= 0 && row < n))
    throw damaged(name, "an entry lies outside of it");
  const complex = (flags & COMPLEX_FLAG) !== 0;
  const [columns, values] = [new Int32Array(count), new Float64Array(complex ? 2 * count : count)];
  for (let j = 0; j < n; j++) columns.fill(j, starts[j], starts[j + 1]);
  readEntries(elements, flags, name, count)(0, count, values, 0);
  return { n, complex, entries: compress(n, complex, { rows, columns, values }) };
}

/** `start` is the start of a matrix element's data, and `whole` gives all of it. */
function variableOf(start: ByteSource, whole: (name: string) => ByteSource, little: boolean): Variable {
  const head = readHead(new Elements(start, little, 0));
  const { flags, shape } = head;
  const [name, kind] = [`${start.name}:${head.name}`, flags & 0xff];
  const isNumeric = kind >= SPARSE && kind <= UINT64;
  return {
    name: head.name,
    shape: isNumeric ? shape : undefined,
    load() {
      if (!isNumeric) {
        const remedy = "save a numeric array at the top level, such as cat(3, C{:}) of a cell array C";
        throw new FileError(`${name} is ${OTHER_CLASSES[kind] ?? "an object"}: ${remedy}`);
      }
      if (shape.length < 2 || !shape.every((size) => Number.isInteger(size) && size >= 0))
        throw damaged(name, "its sizes are unreadable");
      const elements = new Elements(whole(name), little, 0);
      readHead(elements);
      if (kind === SPARSE) return readSparse(elements, head, name);
      const read = readEntries(elements, flags, name, entryCount(shape));
      return { name, shape, complex: (flags & COMPLEX_FLAG) !== 0, columnMajor: true, read };
    },
  };
}

function adler32(source: ByteSource): number {
  let [low, high] = [1, 0];
  for (const piece of piecesOf(source)) {
    for (let k = 0; k < piece.length; k++) high += low += piece[k];
    [low, high] = [low % 65521, high % 65521];
  }
  return high * 65536 + low;
}

/** A zlib stream: two bytes, a deflated matrix element, and its checksum. */
function compressedVariable(stream: ByteSource, little: boolean, scratch: Scratch | undefined): Variable {
  const packed = partOf(stream, 2, Math.max(0, stream.size - 6));
  const start = unpackStart(packed, LONGEST_HEAD);
  const size = viewAt(start, 0, 8).getUint32(4, little);
  const whole = (name: string): ByteSource => {
    const plain = unpack({ ...packed, name }, 8 + size, scratch);
    if (adler32(plain) !== viewAt(stream, stream.size - 4, 4).getUint32(0))
      throw damaged(name, "its checksum is wrong");
    return partOf(plain, 8, size);
  };
  return variableOf(partOf(start, 8, start.size - 8), whole, little);
}

export function readMat(source: ByteSource, scratch: Scratch | undefined): Variable[] {
  const remedy = "in MATLAB or Octave, save it again with save('-v7', 'flow.mat', 'A', 't')";
  const isCut = source.size < HEADER_BYTES && !textAt(source, 0, source.size).startsWith("MATLAB");
  const mark = isCut ? "" : textAt(source, HEADER_BYTES - 2, 2);
  if (mark !== "IM" && mark !== "MI") throw new FileError(`${source.name} is not a level 5 MAT-file: ${remedy}`);
  const little = mark === "IM";
  if (viewAt(source, HEADER_BYTES - 4, 2).getUint16(0, little) !== 0x100) {
    throw new FileError(`${source.name} is a MATLAB 7.3 file, which is HDF5: ${remedy}`);
  }
  const variables: Variable[] = [];
  for (const elements = new Elements(source, little, HEADER_BYTES); !elements.isDone;) {
    const { type, data } = elements.next();
    if (type === COMPRESSED) variables.push(compressedVariable(data, little, scratch));
    else if (type === MATRIX) variables.push(variableOf(data, (name) => ({ ...data, name }), little));
    else throw damaged(source.name, `an element of type ${type} stands where a variable is due`);
    requireWithin(LIMITS.variables, variables.length, `${source.name}: the number of variables`, "stack them into one");
  }
  // The one without a name is MATLAB's own store for objects.
  return variables.filter(({ name }) => name !== "");
}
