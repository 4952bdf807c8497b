import type { ByteSink } from "../bytes.ts";

const BUFFER_CHARACTERS = 1 << 16;

/** Appends text as UTF-8. */
export class TextSink {
  private readonly sink: ByteSink;
  private readonly encoder = new TextEncoder();
  private text = "";
  private size = 0;

  constructor(sink: ByteSink) {
    this.sink = sink;
  }

  append(text: string): void {
    this.text += text;
    if (this.text.length > BUFFER_CHARACTERS) this.flush();
  }

  flush(): void {
    const bytes = this.encoder.encode(this.text);
    this.sink.write(this.size, bytes);
    this.size += bytes.length;
    this.text = "";
  }
}
