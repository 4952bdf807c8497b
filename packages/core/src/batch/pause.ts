const BUSY_MS = 50;

/** For long work on the calling thread: awaiting the function now and then lets timers, input and aborts through. */
export function pauser(): () => Promise<void> {
  let resumed = performance.now();
  return async () => {
    if (performance.now() - resumed < BUSY_MS) return;
    await new Promise((resolve) => setTimeout(resolve));
    resumed = performance.now();
  };
}
