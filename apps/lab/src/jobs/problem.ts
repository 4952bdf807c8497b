// A flow, and the tracker that the settings ask for.
import {
  detectKind,
  type Eigendata,
  type Flow,
  type Kind,
  type Method,
  OptionError,
  residual,
  type Row,
  toDense,
  type TrackOptions,
} from "@eigenflow/core";
import { backend, trackRows } from "@eigenflow/cpu";
import { selectFrom, type Selection, trackRows as trackSparseRows } from "@eigenflow/sparse";
import type { TrackRequest } from "../settings.ts";
import { massInFiles } from "./files.ts";
import { type ChosenFlow, openFlow } from "./source.ts";
import { optionalNumberIn } from "./typed.ts";

/** All eigenpairs of a larger flow would take a page minutes for each sample. */
const LARGEST_WHOLE_N = 2000;

export interface Problem {
  readonly flow: ChosenFlow;
  /** How many eigenpairs are tracked. */
  readonly m: number;
  /** Whether the sparse back end tracks them. */
  readonly isSparse: boolean;
  readonly kind: Kind;
  readonly options: TrackOptions;
  /** They are computed as they are taken, once. */
  readonly rows: Iterable<Row>;
  /** Of any eigendata, on a row's sample. NaN on the sparse back end, whose samples are too large to write out. */
  residualOn(row: Row, eigendata: Eigendata): number;
}

function hasSparseTerms(flow: Flow): boolean {
  const [first] = flow.samples();
  return first !== undefined && "terms" in first && first.terms.some((term) => "rowStart" in term);
}

function selectionIn(request: TrackRequest): Selection {
  if (request.flow !== "file") return {};
  return { lowest: optionalNumberIn(request, "lowest"), highest: optionalNumberIn(request, "highest") };
}

export function problemOf(request: TrackRequest): Problem {
  const flow = openFlow(request);
  const selection = selectionIn(request);
  const wanted = selection.lowest ?? selection.highest;
  const isSparse = wanted !== undefined && !flow.complex && hasSparseTerms(flow);
  if (!isSparse && flow.n > LARGEST_WHOLE_N) {
    throw new OptionError(
      "lowest",
      `n = ${flow.n} is too large to solve whole: of a real sparse flow, track the lowest few`,
    );
  }
  const massFlow = massInFiles(request, flow);
  const [constantMass] = massFlow?.length === 1 ? massFlow.samples() : [];
  const mass = constantMass ?? massFlow;
  const method = request.method as Method;
  const znn = method === "znn" && { stencil: request.stencil, eta: optionalNumberIn(request, "eta") };
  // A gap in a file is shown as an event.
  const options = { method, mass, missing: request.flow === "file" ? "coast" : "refuse", ...znn } as const;
  const found = isSparse ? "symmetric" : detectKind(flow);
  const kind = found === "symmetric" && massFlow?.complex ? "hermitian" : found;
  const select = isSparse ? trackSparseRows : selectFrom(backend).trackRows;
  const known = { ...flow, kind: found };
  return {
    flow,
    m: wanted ?? flow.n,
    isSparse,
    options,
    kind,
    rows: wanted === undefined ? trackRows(known, options) : select(known, { ...options, ...selection }),
    residualOn: ({ sample, mass: own = constantMass }, eigendata) =>
      isSparse ? NaN : residual(toDense(sample, flow), eigendata, own && massFlow && toDense(own, massFlow)),
  };
}
