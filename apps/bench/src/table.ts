type Cell = string | number | undefined;

function shown(cell: Cell): string {
  if (typeof cell !== "number") return cell ?? "–";
  if (Number.isInteger(cell) || Math.abs(cell) >= 100) return Math.round(cell).toLocaleString("en");
  return Math.abs(cell) < 1e-3 ? cell.toExponential(1) : cell.toPrecision(3);
}

/** Prints a Markdown table's head, and gives the function that prints a row, so that a long run shows its progress. */
export function table(title: string, ...columns: string[]): (...cells: Cell[]) => void {
  const print = (cells: string[]): void =>
    console.log(`| ${cells.map((cell, k) => cell.padEnd(columns[k].length)).join(" | ")} |`);
  console.log(`\n${title}\n`);
  print(columns);
  print(columns.map((column) => "-".repeat(Math.max(3, column.length))));
  return (...cells) => print(cells.map(shown));
}
