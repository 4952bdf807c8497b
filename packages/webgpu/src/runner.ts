// A chunk is packed and uploaded while the one before it computes, and read and labelled while the next one does.
import { EigenflowError } from "@eigenflow/core";
import type { BatchEvent, BatchRunner, Chunk, ChunkResult } from "@eigenflow/core/batch";
import { Packer, toFloats } from "./host/packer.ts";
import { Settler } from "./host/settler.ts";
import { Times } from "./host/times.ts";
import { Output } from "./host/unpack.ts";
import { Weights } from "./host/weights.ts";
import { type Group, Kernel } from "./kernel.ts";

export class Runner implements BatchRunner {
  readonly #group: Group;
  readonly #kernel: Kernel;
  readonly #packer: Packer;
  readonly #times: Times;
  readonly #weights: Weights;
  readonly #settler: Settler;
  #computed: Promise<unknown> = Promise.resolve();
  /** The answers to the last two chunks. No more than two are on the device at once. */
  #answers: Promise<unknown>[] = [];
  #last: { readonly end: number; readonly suspects: Uint8Array } = { end: 0, suspects: new Uint8Array(0) };
  #isClosed = false;

  static async open(group: Group): Promise<Runner> {
    let runner: Runner | undefined;
    try {
      return await group.session.checked(() => (runner = new Runner(group)));
    } catch (error) {
      runner?.close();
      throw error;
    }
  }

  private constructor(group: Group) {
    const { job, layout, flows, tolerance } = group;
    this.#group = group;
    this.#packer = new Packer(job, layout, flows);
    this.#times = new Times(job.settings);
    this.#weights = new Weights(job.settings, this.#times);
    this.#settler = new Settler(job, this.#times, flows, tolerance);
    this.#kernel = new Kernel(group, this.#packer.terms);
  }

  async run(chunk: Chunk): Promise<ChunkResult> {
    const { session, layout, job } = this.#group;
    this.#times.add(chunk);
    const weights = toFloats(this.#weights.for(chunk), layout.precision);
    const { input, scales, refusals } = this.#packer.pack(chunk);
    const [previous, beforeThat] = this.#answers;
    const uploaded = Promise.resolve(beforeThat).then(() => {
      if (this.#isClosed) throw new EigenflowError("the batch was closed before it was answered");
      return session.checked(() => this.#kernel.upload(chunk, input, weights));
    });
    const computed = Promise.all([uploaded, this.#computed]).then(([upload]) => this.#kernel.compute(upload));
    const downloaded = computed.then(async () => this.#kernel.download(await uploaded));
    const answer = Promise.all([computed, downloaded, previous]).then(([{ notes, singular }, floats]) => {
      const output = new Output(floats, layout, job.keep, chunk, scales);
      const answers = output.answers();
      const events = this.#settler.settle(chunk, notes, scales, answers);
      for (const { flow, sample } of refusals) events.push(this.#eventAt("failed", flow, sample));
      this.#last = { end: chunk.firstSample + chunk.steps, suspects: output.suspects() };
      return { ...this.#withPredictions(answers), events, singularSystems: singular };
    });
    this.#computed = computed;
    this.#answers = [answer, previous];
    return answer;
  }

  async pendingEvents(): Promise<readonly BatchEvent[]> {
    const { end, suspects } = this.#last;
    return [...suspects].flatMap((count, flow) => (count > 0 ? [this.#eventAt("jump", flow, end - count)] : []));
  }

  close(): void {
    this.#isClosed = true;
    this.#kernel.close();
  }

  #eventAt(kind: "failed" | "jump", flow: number, sample: number): BatchEvent {
    return this.#settler.event(kind, flow, this.#times.positionOf(sample));
  }

  /** The device always predicts, since that is its quickest way to the next sample's eigendata. */
  #withPredictions(answers: Omit<ChunkResult, "events">): Omit<ChunkResult, "events"> {
    const { method, predict } = this.#group.job.settings;
    const { values = [], vectors = [], nextValues, nextVectors } = answers;
    if (method === "hold") [nextValues, nextVectors].forEach((next, k) => next?.set([values, vectors][k]));
    if (!predict) [nextValues, nextVectors].forEach((next) => next?.fill(NaN));
    return answers;
  }
}
