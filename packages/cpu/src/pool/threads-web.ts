import type { Reply, Thread } from "./messages.ts";

export function cores(): number {
  return navigator.hardwareConcurrency || 1;
}

export function startThread(onReply: (reply: Reply) => void, onLoss: (cause: string) => void): Thread {
  // Bundlers find the worker by this exact form.
  const worker = new Worker(new URL("./worker-web.js", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }) => onReply(data);
  worker.onerror = ({ message }) => onLoss(message || "its script did not load");
  worker.onmessageerror = () => onLoss("its reply could not be read");
  return {
    send: (request, transfer) => worker.postMessage(request, transfer),
    hold: () => undefined,
    stop: () => worker.terminate(),
  };
}
