/** Bytes that can be read in any order, so that a file need not fit in memory. */
export interface ByteSource {
  readonly name: string;
  readonly size: number;
  /** Fills `into` from `offset` on. The range lies within `size`. */
  read(offset: number, into: Uint8Array): void;
}

/** Bytes that can be written in any order. */
export interface ByteSink {
  write(offset: number, bytes: Uint8Array): void;
}

export function bytesSource(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: (offset, into) => into.set(bytes.subarray(offset, offset + into.length)) };
}
