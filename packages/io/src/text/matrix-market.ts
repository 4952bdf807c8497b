// Matrix Market, as NIST's "The Matrix Market Exchange Formats: Initial Design" describes it.
import { compress, requireSparseSize, requireSquare } from "../arrays/sparse.ts";
import type { StoredMatrix } from "../arrays/stored.ts";
import type { ByteSource } from "../bytes.ts";
import { FileError, quoted } from "../errors.ts";
import { requireDenseSize } from "../limits.ts";
import { linesOf } from "./lines.ts";
import { parseReal } from "./number.ts";

/** How many numbers an entry takes. */
const FIELDS = new Map(
  Object.entries({ real: 1, double: 1, integer: 1, "unsigned-integer": 1, complex: 2, pattern: 0 }),
);
/** The factors of the real and the imaginary part across the diagonal. */
const MIRRORS = new Map(Object.entries({ symmetric: [1, 1], "skew-symmetric": [-1, -1], hermitian: [1, -1] }));

/** The lines after the banner that hold numbers. */
class Records {
  private readonly name: string;
  private readonly lines: Iterator<string>;
  private line = 0;

  constructor(source: ByteSource, encoding: string | undefined) {
    this.name = source.name;
    this.lines = linesOf(source, encoding);
  }

  /** The words of the next line that is neither empty nor `skipped`. */
  words(skipped: RegExp): string[] | undefined {
    for (let next = this.lines.next(); !next.done; next = this.lines.next()) {
      this.line++;
      const text = next.value.trim();
      if (text !== "" && !skipped.test(text)) return text.split(/\s+/);
    }
    return undefined;
  }

  numbers(count: number): number[] {
    const words = this.words(/^%/);
    if (!words)
      throw new FileError(
        `${this.name} is truncated: it ends at line ${this.line}, before its last entry. Save or copy it again`,
      );
    if (words.length !== count) throw this.fault(`it has ${words.length} numbers, and the banner calls for ${count}`);
    return words.map((word) => {
      const number = parseReal(word);
      if (number !== undefined && Number.isFinite(number)) return number;
      throw this.fault(`${quoted(word)} is not a finite number, written with a decimal point`);
    });
  }

  fault(text: string): FileError {
    return new FileError(`${this.name}, line ${this.line}: ${text}`);
  }
}

interface Form {
  readonly n: number;
  readonly numbers: number;
  readonly mirror: readonly number[] | undefined;
}

function readArray(records: Records, { n, numbers, mirror }: Form): Float64Array {
  const entries = new Float64Array(numbers * n * n);
  for (let j = 0; j < n; j++) {
    for (let i = !mirror ? 0 : mirror[0] < 0 ? j + 1 : j; i < n; i++) {
      records.numbers(numbers).forEach((value, part) => {
        if (mirror) entries[numbers * (j * n + i) + part] = mirror[part] * value;
        entries[numbers * (i * n + j) + part] = value;
      });
    }
  }
  return entries;
}

function readCoordinates(records: Records, { n, numbers, mirror }: Form, count: number): StoredMatrix["entries"] {
  const [room, parts] = [mirror ? 2 * count : count, Math.max(1, numbers)];
  const [rows, columns, values] = [new Int32Array(room), new Int32Array(room), new Float64Array(parts * room)];
  let [used, side] = [0, 0];
  const add = (i: number, j: number, real: number, imaginary: number): void => {
    rows[used] = i - 1;
    columns[used] = j - 1;
    values[parts * used] = real;
    if (parts === 2) values[2 * used + 1] = imaginary;
    used++;
  };
  for (let k = 0; k < count; k++) {
    const [i, j, real = 1, imaginary = 0] = records.numbers(2 + numbers);
    if (!(Number.isInteger(i) && Number.isInteger(j) && Math.min(i, j) >= 1 && Math.max(i, j) <= n)) {
      throw records.fault(`entry (${i}, ${j}) lies outside the matrix: indices run from 1 to ${n}`);
    }
    add(i, j, real, imaginary);
    if (!mirror || i === j) continue;
    if (side === Math.sign(j - i)) {
      throw records.fault(
        "there are entries on both sides of the diagonal: keep one triangle, or call the matrix general",
      );
    }
    side = Math.sign(i - j);
    add(j, i, mirror[0] * real, mirror[1] * imaginary);
  }
  return compress(n, parts === 2, { rows: rows.subarray(0, used), columns: columns.subarray(0, used), values });
}

export function readMatrixMarket(source: ByteSource, encoding: string | undefined): StoredMatrix {
  const { name, size } = source;
  const records = new Records(source, encoding);
  const [banner, object, layout, field, symmetry] = (records.words(/^$/) ?? []).map((word) => word.toLowerCase());
  const [numbers, mirror, isArray] = [FIELDS.get(field), MIRRORS.get(symmetry), layout === "array"];
  const isKnown = (isArray ? numbers !== 0 : layout === "coordinate") && (mirror || symmetry === "general");
  if (!/^%%?matrixmarket$/.test(banner) || object !== "matrix" || numbers === undefined || !isKnown) {
    throw records.fault(
      'a Matrix Market file starts with a line such as "%%MatrixMarket matrix coordinate real symmetric"',
    );
  }
  const sizes = records.numbers(isArray ? 2 : 3);
  if (!sizes.every((number) => Number.isInteger(number) && number >= 0)) throw records.fault("sizes are whole numbers");
  const [n, width, count = mirror ? (n * (n - 1)) / 2 : n * n] = sizes;
  requireSquare(name, n, width);
  if (isArray) requireDenseSize(name, n);
  else requireSparseSize(name, n, count);
  if (count * 2 * (isArray ? numbers : 2 + numbers) > size) {
    throw new FileError(`${name} is truncated: ${size} bytes cannot hold its ${count} entries. Save or copy it again`);
  }
  const form = { n, numbers, mirror };
  const entries = isArray ? readArray(records, form) : readCoordinates(records, form, count);
  if (records.words(/^%|^\cZ$/))
    throw records.fault("there are more entries than the line of sizes says: mend that line");
  return { n, complex: numbers === 2, entries };
}
