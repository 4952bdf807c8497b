// One header, one line for each row, and then comments, so that a reader which knows nothing of comments finds the header.
import type { ByteSink } from "../bytes.ts";
import { type Field, FORMAT_VERSION, fieldsOf, type ResultLayout, type ResultWriter, singleRows } from "./layout.ts";
import { TextSink } from "./text-sink.ts";

function headings({ name, shape, complex }: Field): string[] {
  const indexed = shape.reduce(
    (names, size) => names.flatMap((start) => Array.from({ length: size }, (_, k) => `${start}_${k}`)),
    [name],
  );
  return complex ? indexed.flatMap((heading) => [`${heading}_real`, `${heading}_imag`]) : indexed;
}

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Nothing in it can start a new cell, so a spreadsheet never takes a user's text for a formula. */
function comment(key: string, value: unknown): string {
  const text = (item: unknown): string =>
    JSON.stringify(item).replace(/[,;=+@]/g, (sign) => (typeof item === "number" ? sign : escaped(sign)));
  return `# ${key.replace(/[^\w.]/g, "_")}: ${Array.isArray(value) ? value.map(text).join(" ") : text(value)}\n`;
}

export function csvResultWriter(sink: ByteSink, layout: ResultLayout): ResultWriter {
  const [text, fields] = [new TextSink(sink), fieldsOf(layout)];
  const parameters = Object.entries(layout.parameters ?? {});
  const front =
    layout.count === undefined
      ? []
      : ["flow", ...parameters.map(([name]) => `parameter_${name.replace(/[^\p{L}\d_]/gu, "_")}`)];
  text.append(`${[...front, "t", ...fields.flatMap(headings)].join(",")}\n`);
  return {
    write(rows) {
      for (const { flow, t, arrays } of singleRows(rows, fields, layout)) {
        const place = layout.count === undefined ? [] : [flow, ...parameters.map(([, values]) => values[flow])];
        text.append(`${[...place, t, ...arrays.map((array) => array.join(","))].join(",")}\n`);
      }
    },
    close(events = []) {
      text.append(comment("format_version", FORMAT_VERSION));
      for (const [key, value] of Object.entries(layout.settings ?? {}))
        if (value !== undefined) text.append(comment(`settings.${key}`, value));
      for (const { kind, flow, sample, t, labels, gap, resolution } of events) {
        const details = Object.entries({ flow, sample, t, labels: labels?.join("&"), gap, resolution }).filter(
          ([, value]) => value !== undefined,
        );
        text.append(`# event: ${kind} ${details.map(([key, value]) => `${key}=${value}`).join(" ")}\n`);
      }
      text.flush();
    },
  };
}
