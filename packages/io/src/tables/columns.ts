// Decides which column is the time, and which ones make a sample.
import { OptionError } from "@eigenflow/core";
import { FileError, listed, quoted } from "../errors.ts";
import { requireDenseSize } from "../limits.ts";
import type { TableOptions } from "../options.ts";
import { isStamp, isTimeHeading } from "./cells.ts";
import { type Dialect, lineFault } from "./dialect.ts";

/** Whether a row is the n² entries of a matrix, or any number of channels. */
export type RowForm = "matrix" | "channels";

export interface Column {
  /** Among the cells of a line. */
  readonly place: number;
  /** Empty without a header. */
  readonly heading: string;
}

export interface Columns {
  readonly time?: Column;
  readonly entries: readonly Column[];
}

const plain = (text: string): string => text.normalize("NFKC").trim().replace(/\s+/g, " ").toLowerCase();

/** Whether `text` is `pattern`, in which * stands for anything. */
function fitsPattern(text: string, pattern: string): boolean {
  const [first, ...pieces] = pattern.split("*");
  const last = pieces.pop() ?? "";
  let at = first.length;
  for (const piece of pieces) {
    at = text.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return text.startsWith(first) && text.slice(at).endsWith(last);
}

function named(all: readonly Column[], choice: string): Column[] {
  const tests: ((heading: string) => boolean)[] = [
    (heading) => heading === choice.trim(),
    (heading) => plain(heading) === plain(choice),
    (heading) => plain(heading.replace(/[([].*/s, "")) === plain(choice),
    (heading) => choice.includes("*") && fitsPattern(plain(heading), plain(choice)),
  ];
  const headed = all.filter(({ heading }) => heading !== "");
  return tests.map((test) => headed.filter(({ heading }) => test(heading))).find((found) => found.length > 0) ?? [];
}

/** A heading comes before a number, and may leave out its unit. */
export function chooseColumns(
  name: string,
  all: readonly Column[],
  choices: readonly string[],
  option = "columns",
): Column[] {
  const chosen = choices.flatMap((choice) => {
    const found = named(all, choice);
    if (found.length === 1 || (found.length > 1 && choice.includes("*"))) return found;
    if (found.length > 1)
      throw new OptionError(option, `${name} has ${found.length} columns ${quoted(choice)}: give a number`);
    const [, first, last = first] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(choice) ?? [];
    if (+first >= 1 && +first <= +last && +last <= all.length) return all.slice(+first - 1, +last);
    const headings = all.map(({ heading }) => heading).filter(Boolean);
    const remedy = `give a number from 1 to ${all.length}${headings.length > 0 ? `, or one of ${listed(headings)}` : ""}`;
    throw new OptionError(option, `${name} has no column ${quoted(choice)}: ${remedy}`);
  });
  if (chosen.length === 0) throw new OptionError(option, `no column of ${name} is chosen: name at least one`);
  return chosen;
}

function timeColumn(
  name: string,
  all: readonly Column[],
  { rows, misfit }: Dialect,
  form: RowForm,
  given?: string,
): Column | undefined {
  if (given !== undefined) {
    if (given === "none") return undefined;
    const [column, ...more] = chooseColumns(name, all, [given], "timeColumn");
    if (more.length === 0) return column;
    throw new OptionError(
      "timeColumn",
      `${quoted(given)} is ${more.length + 1} columns of ${name}: give one for the time`,
    );
  }
  if (misfit && form === "channels") {
    const fault = `it names a time, but does not have the rows' ${all.length} cells`;
    throw lineFault(name, misfit.number, `${fault}: mend the header, or give --time-column a number or none`);
  }
  const headed = all.filter(({ heading }) => isTimeHeading(heading));
  // Beside a time, a capital T is a temperature.
  const likely = headed.length > 1 ? headed.filter(({ heading }) => heading !== "T") : headed;
  const stamped = all.filter(({ place }) => isStamp(rows[0][place]));
  const found = likely.length > 0 ? likely : stamped;
  if (found.length <= 1) return found[0];
  const names = listed(found.map(({ heading, place }) => heading || String(place + 1)));
  throw new FileError(`${name} has the columns ${names}, which may each be the time: choose one with --time-column`);
}

/** Headings such as a11, a21 or K[0,1] that name each entry once put it in its place, in whatever order they come. */
function byHeadings(entries: readonly Column[], n: number): readonly Column[] | undefined {
  const found = entries.map(({ heading }) =>
    /^(\D*?)(?:(\d)(\d)|(\d+)[^\d.]{1,2}(\d+))[\])]?(?:\s*[([]\D.*)?$/.exec(plain(heading)),
  );
  if (!found.every((match) => match && match[1] === found[0]?.[1])) return undefined;
  const pairs = (found as RegExpExecArray[]).map((match) => [
    Number(match[2] ?? match[4]),
    Number(match[3] ?? match[5]),
  ]);
  const base = pairs.some(([i]) => i === 0) ? 0 : 1;
  const placed = new Map(pairs.map(([i, j], k) => [`${i - base} ${j - base}`, entries[k]]));
  const sorted = entries.map((_, k) => placed.get(`${Math.floor(k / n)} ${k % n}`));
  return sorted.every((column) => column !== undefined) ? sorted : undefined;
}

export function planColumns(name: string, dialect: Dialect, form: RowForm, options: TableOptions): Columns {
  const all = dialect.used.map((place) => ({ place, heading: dialect.header?.names[place] ?? "" }));
  let time = timeColumn(name, all, dialect, form, options.timeColumn);
  const isOpen = (): boolean => !time && options.timeColumn === undefined;
  // pandas and R write their index as a first column without a name.
  const index = dialect.header && all.length > 1 && /^(unnamed: 0)?$/i.test(all[0].heading) ? all[0] : undefined;
  if (isOpen()) time = index;
  let entries: readonly Column[] = options.columns
    ? chooseColumns(name, all, options.columns)
    : all.filter((column) => column !== index);
  entries = entries.filter((column) => column !== time);
  if (form === "channels") return { time, entries };

  const besideTime = Math.sqrt(entries.length - 1);
  if (isOpen() && entries.length > 1 && Number.isInteger(besideTime)) {
    if (besideTime > 1 && byHeadings(entries.slice(0, -1), besideTime)) {
      const found = `${name} has the column ${quoted(entries[entries.length - 1].heading)} after its entries`;
      throw new FileError(`${found}: name it with --time-column, or leave it out with --columns`);
    }
    [time, ...entries] = entries;
  }
  const n = Math.sqrt(entries.length);
  if (!Number.isInteger(n) || n === 0) {
    const found = `${name} has ${entries.length} columns${time ? " beside the time" : ""}, which make no square matrix`;
    throw new FileError(`${found}: a row is n² entries, or the time and n² entries. For signals, give --covariance`);
  }
  requireDenseSize(name, n);
  return { time, entries: options.columns ? entries : (byHeadings(entries, n) ?? entries) };
}
