import { serve } from "./serve.ts";

const answer = serve((reply, transfer) => postMessage(reply, { transfer }));
addEventListener("message", ({ data }) => answer(data));
