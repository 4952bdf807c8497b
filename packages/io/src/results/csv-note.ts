// What a CSV file says about itself stands in comments: "# key: value". The value is JSON with spaces for its commas.
// No sign in it can start a cell or a formula, so a spreadsheet never takes a user's text for one.

const escaped = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** One line of comment. `key` is a plain word. */
export function csvNote(key: string, value: unknown): string {
  const text = JSON.stringify(value).replace(/"[^"\\]*(?:\\.[^"\\]*)*"|,/g, (token) =>
    token === "," ? " " : token.replace(/[ ,;|=+@\x7f-\x9f\u2028\u2029]/g, escaped),
  );
  return `# ${key}: ${text}\n`;
}

/** The key of a note and its value as JSON, or undefined for another line. */
export function noteIn(line: string): [key: string, json: string] | undefined {
  const key = /^# (\w+): /.exec(line)?.[1];
  return key === undefined ? undefined : [key, line.slice(key.length + 4).replaceAll(" ", ",")];
}
