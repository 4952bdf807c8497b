// The lines of a table whose form is known, as numbers.
import { quoted } from "../errors.ts";
import type { TableOptions } from "../options.ts";
import { parseComplex } from "../text/number.ts";
import { commentOf, isEmpty, splitCells } from "./cells.ts";
import { type Column, type Columns, planColumns, type RowForm } from "./columns.ts";
import { DecimalReader } from "./decimal.ts";
import { cellCount, type Dialect, type Line, lineFault } from "./dialect.ts";
import { isLocalStamp, parseStamp, secondsBetween, type Stamp } from "./stamp.ts";

/** The next row overwrites its arrays. */
export interface TableRow {
  readonly line: number;
  readonly t: number | undefined;
  readonly real: Float64Array;
  /** Only if a cell of this row is written as a complex number. */
  readonly imaginary: Float64Array | undefined;
}

export interface TableJob extends TableOptions {
  readonly form: RowForm;
  /** Whether the table's own times are replaced, and so need not be readable. */
  readonly ignoresTimes?: boolean;
}

export class RowReader {
  private readonly name: string;
  private readonly dialect: Dialect;
  private readonly job: TableJob;
  private readonly columns: Columns;
  private readonly decimals: DecimalReader;
  private readonly isUsed: readonly boolean[];
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;
  private origin: Stamp | undefined;
  private lastTime: number | undefined;
  private count = 0;
  /** Rows of empty cells. They are missing samples if another row follows, and else the end of a sheet. */
  private blanks: number[] = [];

  constructor(name: string, dialect: Dialect, job: TableJob) {
    this.name = name;
    this.dialect = dialect;
    this.job = job;
    const { time, entries } = (this.columns = planColumns(name, dialect, job.form, job));
    const taken = time ? [time, ...entries] : entries;
    this.decimals = new DecimalReader(
      job.decimal,
      dialect.rows.flatMap((cells) => taken.map(({ place }) => cells[place] ?? "")),
    );
    const used = new Set(dialect.used);
    this.isUsed = Array.from({ length: dialect.used[used.size - 1] + 1 }, (_, place) => used.has(place));
    [this.real, this.imaginary] = [new Float64Array(entries.length), new Float64Array(entries.length)];
  }

  *read({ number: line, text }: Line): Generator<TableRow> {
    const { columns, real, imaginary, job } = this;
    if (isEmpty(text)) {
      if (job.missing === "coast" && !columns.time && /[,;\t|"]/.test(text)) this.blanks.push(line);
      return;
    }
    if (commentOf(text) !== undefined || text.trim() === this.dialect.header?.text.trim()) return;
    for (const blank of this.blanks.splice(0))
      yield { line: blank, t: undefined, real: real.fill(NaN), imaginary: undefined };
    const cells = this.cellsOf(text, line);
    const t =
      columns.time && !job.ignoresTimes ? this.timeOf(cells[columns.time.place], columns.time, line) : undefined;
    let isComplex = false;
    for (let k = 0; k < real.length; k++) {
      const column = columns.entries[k];
      const cell = cells[column.place];
      const number = this.decimals.read(cell);
      if (typeof number === "number") {
        real[k] = number;
      } else {
        const parts = number === undefined && parseComplex(this.decimals.withPoints(cell));
        if (!parts)
          throw this.fault(
            line,
            column,
            cell,
            number ?? "is not a number: mend it, or choose the columns with --columns",
          );
        if (!isComplex) imaginary.fill(0);
        [real[k], imaginary[k], isComplex] = [...parts, true];
      }
      if (!Number.isFinite(real[k])) this.requireMissing(real[k], line, column, cell);
    }
    this.count++;
    yield { line, t, real, imaginary: isComplex ? imaginary : undefined };
  }

  private cellsOf(text: string, line: number): string[] {
    const { isUsed, dialect } = this;
    const cells = splitCells(text, dialect.delimiter);
    const isWhole = cells.length === isUsed.length && dialect.used.length === isUsed.length;
    if (isWhole || (cells.length >= isUsed.length && cells.every((cell, place) => isUsed[place] || cell.trim() === "")))
      return cells;
    const found = `it has ${cellCount(cells.length)}, and the table has ${isUsed.length} columns`;
    throw lineFault(this.name, line, `${found}: give each row one cell for each column, and start other lines with #`);
  }

  private requireMissing(number: number, line: number, column: Column, cell: string): void {
    if (!Number.isNaN(number))
      throw this.fault(line, column, cell, `makes sample ${this.count} infinite: entries must be finite`);
    if (this.job.missing !== "refuse") return;
    throw this.fault(
      line,
      column,
      cell,
      `leaves sample ${this.count} with NaN: fill it in, or bridge it with --missing coast`,
    );
  }

  /** Stamps count in seconds from the first. */
  private timeOf(cell: string, column: Column, line: number): number {
    const fault = (text: string): Error => this.fault(line, column, cell, text);
    const number = this.origin ? undefined : this.decimals.read(cell);
    const stamp = number === undefined && (this.origin || this.count === 0) ? parseStamp(cell) : undefined;
    if (typeof number === "string") throw fault(number);
    const origin = (this.origin ??= stamp);
    if (stamp && stamp.parts !== origin?.parts)
      throw fault(`is ${stamp.parts}, and the first time is ${origin?.parts}: write all alike`);
    const t = stamp ? secondsBetween(origin as Stamp, stamp) : number;
    if (t === undefined || !Number.isFinite(t)) {
      const why =
        isLocalStamp(cell) && !parseStamp(cell)
          ? "is not an ISO 8601 time, and may be read in several ways"
          : "is not a time like the others";
      throw fault(`${why}: write all as numbers or all as 2024-03-31T14:05:09.25, or give --tau`);
    }
    if (this.lastTime !== undefined && t <= this.lastTime) {
      throw fault(
        `is the time of sample ${this.count}, and is not after the one before: times must increase. Mend it, or give --tau`,
      );
    }
    return (this.lastTime = t);
  }

  private fault(line: number, { place, heading }: Column, cell: string, text: string): Error {
    const found = cell.trim() === "" ? "the empty cell" : quoted(cell.trim());
    return lineFault(this.name, line, `${found} in column ${heading ? quoted(heading) : place + 1} ${text}`);
  }
}

/** The row's entries as core takes them. */
export function entriesOf({ real, imaginary }: TableRow, complex: boolean, into: Float64Array): Float64Array {
  if (!complex) into.set(real);
  for (let k = 0; complex && k < real.length; k++) {
    into[2 * k] = real[k];
    into[2 * k + 1] = imaginary?.[k] ?? 0;
  }
  return into;
}
