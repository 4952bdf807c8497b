export { orthogonality, residual } from "./diagnostics.ts";
export { EigenflowError, OptionError, SampleError, SnapshotError, UnsupportedError } from "./errors.ts";
export type { EventKind, FlowEvent } from "./events.ts";
export type { Batch, Flow, Sampling } from "./flow.ts";
export type { Eigendata, Kind, MatrixLike, Product, Sample, SparseMatrix, Sum } from "./sample.ts";
export { type FlowSource, type MatrixFunction, type Span, timeOf, toFlow } from "./source.ts";
export type { Result, Row, TrackOptions } from "./track.ts";
export type { Follow, Method, TrackerOptions } from "./tracker/settings.ts";
export type { Diagnostics, Outlook, Prediction, Snapshot, Step, Tracker } from "./tracker/types.ts";
