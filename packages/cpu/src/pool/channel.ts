import { EigenflowError } from "@eigenflow/core";
import { startThread } from "#threads";
import { fromFailure, type Reply, type Request, type Thread } from "./messages.ts";

/** One worker, and the requests that it has yet to answer. */
export class Channel {
  /** How many groups are open on it. */
  groups = 0;
  readonly #thread: Thread;
  readonly #waiting: { resolve(answer: unknown): void; reject(error: Error): void }[] = [];
  #end: Error | undefined;

  constructor() {
    this.#thread = startThread(
      (reply) => this.#receive(reply),
      (cause) => this.stop(`a worker thread was lost (${cause}): try again, or set threads to 1`),
    );
  }

  ask<Answer>(request: Request, transfer: ArrayBuffer[] = []): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.#end) throw this.#end;
      this.#thread.send(request, transfer);
      if (this.#waiting.push({ resolve, reject }) === 1) this.#thread.hold(true);
    });
  }

  stop(reason: string): void {
    const end = (this.#end ??= new EigenflowError(reason));
    this.#thread.stop();
    for (const { reject } of this.#waiting.splice(0)) reject(end);
  }

  #receive(reply: Reply): void {
    const asker = this.#waiting.shift();
    if (this.#waiting.length === 0) this.#thread.hold(false);
    if ("failure" in reply) asker?.reject(fromFailure(reply.failure));
    else asker?.resolve(reply.answer);
  }
}
