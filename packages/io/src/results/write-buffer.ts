import type { ByteSink } from "../bytes.ts";

const BUFFER_BYTES = 1 << 18;

/** Joins writes that follow each other into few large ones. */
export class WriteBuffer implements ByteSink {
  private readonly sink: ByteSink;
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private start = 0;
  private used = 0;

  constructor(sink: ByteSink) {
    this.sink = sink;
  }

  write(offset: number, bytes: Uint8Array): void {
    if (offset !== this.start + this.used || this.used + bytes.length > BUFFER_BYTES) {
      this.flush();
      this.start = offset;
    }
    if (bytes.length > BUFFER_BYTES) return this.sink.write(offset, bytes);
    this.buffer.set(bytes, this.used);
    this.used += bytes.length;
  }

  flush(): void {
    if (this.used > 0) this.sink.write(this.start, this.buffer.subarray(0, this.used));
    this.start += this.used;
    this.used = 0;
  }
}
