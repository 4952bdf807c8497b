/**
 * Yields from up to `width` sources at once, as their items are ready. Each source runs one item ahead of the reader.
 * An abort or an error ends it at once, without waiting for the sources: their owner has to release them.
 */
export async function* merge<Item>(
  sources: Iterator<AsyncIterator<Item>>,
  width: number,
  signal?: AbortSignal,
): AsyncGenerator<Item> {
  const ready: { source: AsyncIterator<Item>; outcome: Promise<IteratorResult<Item>> }[] = [];
  let running = 0;
  let wake = (): void => undefined;
  const onAbort = (): void => wake();
  const pull = (source: AsyncIterator<Item>): void => {
    const outcome = source.next();
    const arrive = (): void => {
      ready.push({ source, outcome });
      wake();
    };
    outcome.then(arrive, arrive);
  };
  signal?.addEventListener("abort", onAbort);
  try {
    for (;;) {
      signal?.throwIfAborted();
      for (let next; running < width && !(next = sources.next()).done; running++) pull(next.value);
      if (running === 0) return;
      const first = ready.shift();
      if (!first) {
        await new Promise<void>((resolve) => (wake = resolve));
        continue;
      }
      const { done, value } = await first.outcome;
      if (done) {
        running--;
      } else {
        pull(first.source);
        yield value;
      }
    }
  } finally {
    signal?.removeEventListener("abort", onAbort);
  }
}
