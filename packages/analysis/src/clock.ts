/** A time in milliseconds. */
export type Clock = () => number;

export const wallClock: Clock = () => performance.now();
