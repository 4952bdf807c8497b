import type { Flow } from "@eigenflow/core";
import type { ByteSource } from "./bytes.ts";
import { FileError } from "./errors.ts";
import { type NpyHeader, readNpyHeader } from "./npy-header.ts";

const CHUNK_BYTES = 1 << 20;

function checkedHeader(source: ByteSource): NpyHeader {
  const header = readNpyHeader(source);
  if (header.type !== "<f8" || header.fortranOrder) {
    const remedy = "save numpy.ascontiguousarray(A, dtype=float)";
    throw new FileError(`${source.name} is not float64 in C order: ${remedy}`);
  }
  const due = header.offset + header.shape.reduce((product, size) => product * size, 8);
  if (due > source.size) {
    throw new FileError(`${source.name} is truncated: it has ${source.size} of ${due} bytes. Save or copy it again`);
  }
  return header;
}

/** A flow of shape (K, n, n), which is read a chunk at a time. */
export function readNpyFlow(source: ByteSource): Flow {
  const { shape, offset } = checkedHeader(source);
  const [length, n, columns] = shape;
  if (shape.length !== 3 || n !== columns || length * n === 0) {
    throw new FileError(`${source.name} has the shape (${shape.join(", ")}): a flow is K square matrices, (K, n, n)`);
  }
  const perChunk = Math.ceil(CHUNK_BYTES / (8 * n * n));
  return {
    n,
    length,
    *samples() {
      const chunk = new Float64Array(perChunk * n * n);
      for (let first = 0; first < length; first += perChunk) {
        const count = Math.min(perChunk, length - first);
        source.read(offset + 8 * first * n * n, new Uint8Array(chunk.buffer, 0, 8 * count * n * n));
        for (let k = 0; k < count; k++) yield chunk.subarray(k * n * n, (k + 1) * n * n);
      }
    },
  };
}

export function readNpyTimes(source: ByteSource): Float64Array {
  const { shape, offset } = checkedHeader(source);
  if (shape.length !== 1) throw new FileError(`${source.name} has the shape (${shape.join(", ")}): times are a vector`);
  const times = new Float64Array(shape[0]);
  source.read(offset, new Uint8Array(times.buffer));
  return times;
}
