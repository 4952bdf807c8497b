import { type Backend, FORECAST, NORM, type Stepper } from "../contract/stepper.ts";
import { absoluteResidual, orthogonality, residual } from "../diagnostics.ts";
import { EigenflowError, SampleError } from "../errors.ts";
import type { FlowEvent } from "../events.ts";
import { BalancedFrame } from "../frames/balance.ts";
import { Frame } from "../frames/frame.ts";
import { PencilFrame } from "../frames/pencil.ts";
import { blankEigendata } from "../kind.ts";
import type { Kind, MatrixLike, Pencil, Sample } from "../sample.ts";
import { ZnnCourse } from "../znn/course.ts";
import { DenseRecursion } from "../znn/dense-recursion.ts";
import type { System } from "../znn/system.ts";
import { Clock } from "./clock.ts";
import type { Course } from "./course.ts";
import type { Cruise } from "./cruise.ts";
import { DeadbeatCourse } from "./deadbeat.ts";
import { Follower } from "./follower.ts";
import { outlookAt } from "./horizon.ts";
import { densify, faultOf, isMissing, isStructured } from "./intake.ts";
import { LastStep, NextSample } from "./last-step.ts";
import { isPencil, MassIntake } from "./mass-intake.ts";
import { requireOption, type Settings } from "./settings.ts";
import { loadSnapshot, openSnapshot, type Parts, takeSnapshot } from "./snapshot.ts";
import type { Diagnostics, Outlook, Snapshot, Step, Tracker } from "./types.ts";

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
  readonly #cruise: Cruise | undefined;
  readonly #step: LastStep;
  readonly #takesStructure: boolean;
  readonly #entries: number;
  readonly #mass: MassIntake;
  #dense: Float64Array | undefined;
  /** An engine cannot see through `call` on a field. So it compiles a caller's loop without the tracker, and soon. */
  readonly #pushOutOfLine = this.#push;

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
    this.#cruise = this.#course.cruise;
    const { current, next } = stepper;
    for (const { values, vectors } of [current, next]) for (const array of [values, vectors]) array.fill(NaN);
    const predicted = !settings.predict ? blankEigendata(shape) : settings.method === "hold" ? current : next;
    const prediction = new NextSample(
      predicted,
      () => this.#nextT(),
      () => this.#error(),
    );
    this.#step = new LastStep(current, prediction);
    if (snapshot) loadSnapshot(snapshot, this.#parts(), stepper, () => follower.forecaster.timeline.depth);
  }

  get singularSystems(): number {
    return this.#course instanceof ZnnCourse ? this.#course.singularSystems : 0;
  }

  push(matrix: MatrixLike | Pencil, t?: number, nextT?: number): Step {
    return this.#pushOutOfLine.call(this, matrix, t, nextT);
  }

  skip(t?: number, nextT?: number): Step {
    this.#cruise?.close();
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
    this.#cruise?.catchUp();
    const { stepper, forecaster } = this.#follower;
    return takeSnapshot(this.#settings, this.#parts(), stepper, forecaster.timeline.depth);
  }

  #push(given: MatrixLike | Pencil, t?: number, nextT?: number): Step {
    let isReady = given instanceof Float64Array && given.length === this.#entries;
    const cruise = this.#cruise;
    const isCruising = cruise !== undefined && cruise.left > 0 && t === undefined && nextT === undefined;
    if (isCruising && (isReady || (this.#entries > 0 && !isPencil(given)))) {
      if (!isReady) given = this.#convert(given as MatrixLike, cruise.index);
      isReady = true;
      if (cruise.take(given as Float64Array)) {
        this.#step.t = cruise.t;
        return this.#step;
      }
    }
    return this.#pushAny(given, isReady, t, nextT);
  }

  #pushAny(given: MatrixLike | Pencil, isReady: boolean, t?: number, nextT?: number): Step {
    this.#cruise?.close();
    const index = this.#clock.count;
    const pencil = !isReady && isPencil(given) ? given : undefined;
    const varies = this.#settings.mass === "varying";
    if (varies && !pencil) throw new SampleError(index, "has no mass, and the mass varies: push { matrix, mass }");
    if (pencil && !varies) throw new SampleError(index, "brings a mass: set the option mass to varying");
    const sample = isReady
      ? (given as Float64Array)
      : this.#convert(pencil ? pencil.matrix : (given as MatrixLike), index);
    const mass = pencil && this.#mass.convert(pencil.mass, index);
    this.#clock.propose(t, nextT);
    const hasBadMass = mass !== undefined && !this.#mass.take(mass);
    if (hasBadMass || !this.#course.push(sample)) {
      if (this.#settings.missing !== "coast" || !isMissing(hasBadMass ? mass : sample)) {
        this.#clock.withdraw();
        if (hasBadMass) throw new SampleError(index, `has a mass that ${this.#mass.faultOf(mass)}`);
        throw faultOf(sample, this.#settings.shape, index);
      }
      this.#bridge();
    }
    return this.#commit();
  }

  #commit(): Step {
    const step = this.#step;
    const clock = this.#clock;
    clock.commit();
    step.t = clock.timeAt(clock.last);
    step.events = this.#follower.journal.take();
    return step;
  }

  #convert(matrix: MatrixLike, index: number): Sample {
    if (this.#takesStructure && isStructured(matrix)) return matrix;
    const { n, complex } = this.#settings.shape;
    this.#dense ??= new Float64Array((complex ? 2 : 1) * n * n);
    return densify(matrix, n, this.#dense, index);
  }

  /** Before the first sample there is nothing to predict from, and the answers stay NaN. */
  #bridge(): void {
    const { journal, forecaster } = this.#follower;
    journal.now("missing");
    if (forecaster.timeline.depth > 0) this.#course.skip(this.#clock.position - forecaster.timeline.at(0));
  }

  #nextT(): number {
    this.#cruise?.catchUp();
    return this.#clock.timeAt(this.#clock.last + this.#clock.lastAhead);
  }

  /** `deadbeat` solves the forecast. The other methods are as far from that as their residual on it. */
  #error(): number {
    const { stepper, forecaster } = this.#follower;
    if (!this.#settings.predict) return NaN;
    this.#cruise?.catchUp();
    if (this.#settings.method === "deadbeat" || forecaster.timeline.depth === 0) return forecaster.error;
    const { current, next } = stepper instanceof Frame ? stepper.inner : stepper;
    const predicted = this.#settings.method === "hold" ? current : next;
    const own = stepper.defects?.(FORECAST, predicted);
    return forecaster.error + (own?.residual ?? absoluteResidual(stepper.readSample(FORECAST), predicted));
  }

  /** It also brings the bookkeeping up to date. */
  #requireSample(call: string): void {
    this.#cruise?.catchUp();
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
  return new StepperTracker(backend, openSnapshot(snapshot, system), snapshot);
}
