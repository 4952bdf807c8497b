// The sweep on each back end of this device, as a report in Markdown.
import { type Batch, EigenflowError } from "@eigenflow/core";
import type { FlowSummary } from "@eigenflow/core/batch";
import { counted, rounded, scientific } from "../format.ts";
import type { SweepRequest } from "../settings.ts";
import type { Report } from "./protocol.ts";
import { adapter, cpuEngine, type Engine, gpuEngine, summarise, sweepOf } from "./sweep.ts";

const REPORT_VERSION = 1;
/** The first round also compiles the kernels and starts the threads. */
const ROUNDS = 2;

interface Timed {
  readonly title: string;
  readonly seconds: readonly number[];
  readonly summaries: readonly FlowSummary[];
}

async function timed(engine: Engine, batch: Batch, onShare: (share: number) => void): Promise<Timed> {
  const seconds: number[] = [];
  let summaries: Timed["summaries"] = [];
  try {
    for (let round = 0; round < ROUNDS; round++) {
      const [result, taken] = await summarise(engine, batch, (share) => onShare((round + share) / ROUNDS));
      seconds.push(taken);
      summaries = result.summaries ?? [];
    }
  } finally {
    engine.backend.close();
  }
  return { title: engine.title, seconds, summaries };
}

/** The largest difference in any flow's lowest or highest eigenvalue. A flow that failed on only one side gives NaN. */
function distance(one: Timed, other: Timed): number {
  const apart = (x: number, y: number): number => (Object.is(x, y) ? 0 : Math.abs(x - y));
  return one.summaries.reduce((most, { lowest, highest }, flow) => {
    return Math.max(most, apart(lowest, other.summaries[flow].lowest), apart(highest, other.summaries[flow].highest));
  }, 0);
}

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  const [head, ...body] = rows.map(
    (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`,
  );
  return [head, `| ${widths.map((width) => "-".repeat(width)).join(" | ")} |`, ...body];
}

export async function measure(request: SweepRequest, report: Report): Promise<string> {
  const [batch, found, cores] = [sweepOf(request), await adapter(), navigator.hardwareConcurrency];
  const engines = [
    ...[...new Set([1, cores])].map((threads) => async () => cpuEngine(threads)),
    ...(found ? (["single", "extended"] as const) : []).map((precision) => () => gpuEngine(precision)),
  ];
  const runs: Timed[] = [];
  const refusals: string[] = [];
  for (const [done, open] of engines.entries()) {
    try {
      runs.push(await timed(await open(), batch, (share) => report((done + share) / engines.length)));
    } catch (error) {
      if (done === 0 || !(error instanceof EigenflowError)) throw error;
      refusals.push(`- Not measured: ${error.message}`);
    }
  }
  const [baseline] = runs;
  const rows = runs.map((run) => {
    const [first, again] = run.seconds;
    const figures = [first, again, (batch.count * batch.length) / again / 1e6, baseline.seconds[1] / again];
    return [run.title, ...figures.map((figure) => rounded(figure)), scientific(distance(run, baseline))];
  });
  const { sweep, aFrom, aTo, bFrom, bTo, sweepFrom, sweepTo } = request;
  return [
    `Eigenflow device report, version ${REPORT_VERSION}`,
    "",
    `- Adapter: ${found ? `${found.name}${found.software ? " (software)" : ""}` : "none"}`,
    `- Cores: ${cores}`,
    `- Browser: ${navigator.userAgent}`,
    `- Work: ${counted(batch.count, "flow")} of ${counted(batch.length, "sample")}, n = ${batch.n}, deadbeat, formulas and transfers included`,
    `- Sweep: \`${sweep.trim().replace(/\s*\n\s*/g, "; ")}\`, a from ${aFrom} to ${aTo}, b from ${bFrom} to ${bTo}, t from ${sweepFrom} to ${sweepTo}`,
    ...refusals,
    "",
    ...table([["Back end", "First run, s", "Second, s", "Million steps/s", "Speed-up", "Values off by"], ...rows]),
  ].join("\n");
}
