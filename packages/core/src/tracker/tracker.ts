import { type Backend, FORECAST, NORM, type Stepper } from "../contract/stepper.ts";
import { absoluteResidual, orthogonality, residual } from "../diagnostics.ts";
import { EigenflowError, SampleError, SnapshotError } from "../errors.ts";
import type { FlowEvent } from "../events.ts";
import { BalancedFrame } from "../frames/balance.ts";
import { Frame } from "../frames/frame.ts";
import { PencilFrame } from "../frames/pencil.ts";
import { blankEigendata } from "../kind.ts";
import type { Eigendata, Kind, MatrixLike, Pencil, Sample } from "../sample.ts";
import { ZnnCourse } from "../znn/course.ts";
import { DenseRecursion } from "../znn/dense-recursion.ts";
import type { System } from "../znn/system.ts";
import { Clock } from "./clock.ts";
import type { Course } from "./course.ts";
import { DeadbeatCourse } from "./deadbeat.ts";
import { Follower } from "./follower.ts";
import { outlookAt } from "./horizon.ts";
import { densify, faultOf, isMissing, isStructured } from "./intake.ts";
import { NO_EVENTS } from "./journal.ts";
import { isPencil, MassIntake } from "./mass-intake.ts";
import { requireOption, resolveSettings, type Settings } from "./settings.ts";
import { loadSnapshot, openSnapshot, type Parts, takeSnapshot } from "./snapshot.ts";
import type { Diagnostics, Outlook, Prediction, Snapshot, Step, Tracker } from "./types.ts";

/** What a prediction tells beyond its arrays is worked out when it is asked for. */
class NextSample implements Prediction {
  readonly values: Float64Array;
  readonly vectors: Float64Array;
  declare readonly kind?: Kind;
  declare readonly conditions?: Float64Array;
  readonly #clock: Clock;
  readonly #error: () => number;

  constructor({ values, vectors, ...ofItsKind }: Eigendata, clock: Clock, error: () => number) {
    this.values = values;
    this.vectors = vectors;
    Object.assign(this, ofItsKind);
    this.#clock = clock;
    this.#error = error;
  }

  get t(): number {
    return this.#clock.timeAt(this.#clock.last + this.#clock.lastAhead);
  }

  get error(): number {
    return this.#error();
  }
}

/** Reduced samples are symmetric but for rounding, which a badly conditioned mass amplifies. No asymmetry passes 2. */
const ANY_ASYMMETRY = 4;

/** A dense stepper knows only standard problems, and takes a pencil or a badly scaled flow in other coordinates. */
function stepperFor(backend: Backend, settings: Settings): Stepper {
  const { shape, asymmetry } = settings;
  if (backend.structured) return backend.createStepper(shape, asymmetry);
  if (shape.mass) return new PencilFrame(backend.createStepper({ ...shape, mass: false }, ANY_ASYMMETRY), settings);
  const stepper = backend.createStepper(shape, asymmetry);
  return shape.kind === "general" ? new BalancedFrame(stepper, shape) : stepper;
}

class StepperTracker implements Tracker {
  readonly backend: string;
  readonly kind: Kind;
  readonly #settings: Settings;
  readonly #clock: Clock;
  readonly #follower: Follower;
  readonly #course: Course;
  readonly #step: { -readonly [Key in keyof Step]: Step[Key] };
  readonly #takesStructure: boolean;
  readonly #entries: number;
  readonly #mass: MassIntake;
  #dense: Float64Array | undefined;

  constructor(backend: Backend, settings: Settings, snapshot?: Snapshot) {
    const { shape, znn } = settings;
    const stepper = stepperFor(backend, settings);
    this.backend = backend.name;
    this.kind = shape.kind;
    this.#settings = settings;
    this.#takesStructure = backend.structured ?? false;
    this.#mass = new MassIntake(stepper, settings, this.#takesStructure);
    // With a varying mass no bare array is a sample.
    this.#entries = settings.mass === "varying" ? -1 : (shape.complex ? 2 : 1) * shape.n * shape.n;
    const clock = (this.#clock = new Clock(settings));
    const follower = (this.#follower = new Follower(stepper, settings, clock));
    if (znn) {
      const recursion = stepper.recursion?.(settings) ?? new DenseRecursion(stepper, settings, znn, backend);
      this.#course = new ZnnCourse(follower, shape, znn, recursion);
    } else {
      this.#course = new DeadbeatCourse(follower, settings, clock);
    }
    const { current, next } = stepper;
    for (const { values, vectors } of [current, next]) for (const array of [values, vectors]) array.fill(NaN);
    const predicted = !settings.predict ? blankEigendata(shape) : settings.method === "hold" ? current : next;
    this.#step = { t: NaN, current, next: new NextSample(predicted, clock, () => this.#error()), events: NO_EVENTS };
    if (snapshot) loadSnapshot(snapshot, this.#parts(), stepper, () => follower.forecaster.timeline.depth);
  }

  get singularSystems(): number {
    return this.#course instanceof ZnnCourse ? this.#course.singularSystems : 0;
  }

  push(matrix: MatrixLike | Pencil, t?: number, nextT?: number): Step {
    const isReady = matrix instanceof Float64Array && matrix.length === this.#entries;
    if (!isReady && (this.#settings.mass === "varying" || isPencil(matrix))) return this.#pushPencil(matrix, t, nextT);
    const sample = isReady ? matrix : this.#convert(matrix as MatrixLike);
    this.#clock.propose(t, nextT);
    if (!this.#course.push(sample)) this.#bridgeOrRefuse(sample);
    return this.#commit();
  }

  skip(t?: number, nextT?: number): Step {
    this.#clock.propose(t, nextT);
    this.#bridge();
    return this.#commit();
  }

  predict(ahead: number): Outlook {
    requireOption("ahead", ahead ?? null, Number.isFinite(ahead) && ahead >= 0, "a finite time, 0 or more");
    this.#requireSample("predict");
    return outlookAt(ahead, this.#follower, this.#clock, this.#settings);
  }

  diagnostics(): Diagnostics {
    this.#requireSample("diagnostics");
    const { stepper, forecaster } = this.#follower;
    const own = stepper.defects?.(0, stepper.current);
    if (own) return { ...own, residual: own.residual / (stepper.reading[NORM] || 1), speed: forecaster.speed() };
    const { matrix, mass } = stepper instanceof Frame ? stepper.given() : { matrix: stepper.readSample(0) };
    return {
      residual: residual(matrix, stepper.current, mass),
      orthogonality: orthogonality(stepper.current, mass),
      speed: forecaster.speed(),
    };
  }

  pendingEvents(): readonly FlowEvent[] {
    const { journal, forecaster } = this.#follower;
    if (forecaster.suspects > 0) journal.atSuspect("jump");
    return journal.take();
  }

  snapshot(): Snapshot {
    const { stepper, forecaster } = this.#follower;
    return takeSnapshot(this.#settings, this.#parts(), stepper, forecaster.timeline.depth);
  }

  #commit(): Step {
    const step = this.#step;
    const clock = this.#clock;
    clock.commit();
    step.t = clock.timeAt(clock.last);
    step.events = this.#follower.journal.take();
    return step;
  }

  #pushPencil(pencil: MatrixLike | Pencil, t?: number, nextT?: number): Step {
    const index = this.#clock.count;
    if (!isPencil(pencil)) throw new SampleError(index, "has no mass, and the mass varies: push { matrix, mass }");
    if (this.#settings.mass !== "varying")
      throw new SampleError(index, "brings a mass: set the option mass to varying");
    const [sample, mass] = [this.#convert(pencil.matrix), this.#mass.convert(pencil.mass, index)];
    this.#clock.propose(t, nextT);
    if (this.#mass.take(mass)) {
      if (!this.#course.push(sample)) this.#bridgeOrRefuse(sample);
    } else if (this.#settings.missing === "coast" && isMissing(mass)) {
      this.#bridge();
    } else {
      this.#clock.withdraw();
      throw new SampleError(index, `has a mass that ${this.#mass.faultOf(mass)}`);
    }
    return this.#commit();
  }

  #convert(matrix: MatrixLike): Sample {
    if (this.#takesStructure && isStructured(matrix)) return matrix;
    const { n, complex } = this.#settings.shape;
    this.#dense ??= new Float64Array((complex ? 2 : 1) * n * n);
    return densify(matrix, n, this.#dense, this.#clock.count);
  }

  #bridgeOrRefuse(sample: Sample): void {
    if (this.#settings.missing === "coast" && isMissing(sample)) return this.#bridge();
    this.#clock.withdraw();
    throw faultOf(sample, this.#settings.shape, this.#clock.count);
  }

  /** Before the first sample there is nothing to predict from, and the answers stay NaN. */
  #bridge(): void {
    const { journal, forecaster } = this.#follower;
    journal.now("missing");
    if (forecaster.timeline.depth > 0) this.#course.skip(this.#clock.position - forecaster.timeline.at(0));
  }

  /** `deadbeat` solves the forecast. The other methods are as far from that as their residual on it. */
  #error(): number {
    const { stepper, forecaster } = this.#follower;
    if (!this.#settings.predict) return NaN;
    if (this.#settings.method === "deadbeat" || forecaster.timeline.depth === 0) return forecaster.error;
    const { current, next } = stepper instanceof Frame ? stepper.inner : stepper;
    const predicted = this.#settings.method === "hold" ? current : next;
    const own = stepper.defects?.(FORECAST, predicted);
    return forecaster.error + (own?.residual ?? absoluteResidual(stepper.readSample(FORECAST), predicted));
  }

  #requireSample(call: string): void {
    if (this.#follower.forecaster.timeline.depth === 0)
      throw new EigenflowError(`${call} needs a sample: push one first`);
  }

  #parts(): Parts {
    const follower = this.#follower;
    const { forecaster, journal, ties, watch } = follower;
    const { timeline, planner, monitor } = forecaster;
    const [clock, course, valleys] = [this.#clock, this.#course, watch.valleys];
    const parts = { clock, course, follower, journal, forecaster, timeline, planner, monitor, ties, watch, valleys };
    return course instanceof ZnnCourse ? { ...parts, recursion: course.recursion } : parts;
  }
}

/** Core's tracker on a back end's stepper. */
export function createTrackerOn(backend: Backend, settings: Settings): Tracker {
  return new StepperTracker(backend, settings);
}

/** Continues from a snapshot. One that was taken with a `znn` system of its own needs that system again. */
export function restoreTrackerOn(backend: Backend, snapshot: Snapshot, system?: System): Tracker {
  const stored = openSnapshot(snapshot);
  const settings = resolveSettings({ ...stored.options, system });
  if (settings.znn?.system.name !== stored.system) {
    throw new SnapshotError(`the snapshot was taken with the system ${stored.system}: pass that system with it`);
  }
  return new StepperTracker(backend, settings, snapshot);
}
