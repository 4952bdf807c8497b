import { defineConfig } from "vite";
import { inlinePage, inlineWorkers } from "./build/one-file.js";

export default defineConfig({
  base: "./",
  plugins: [inlineWorkers(), inlinePage()],
  worker: { plugins: () => [inlineWorkers()] },
  build: { target: "es2022", modulePreload: false, chunkSizeWarningLimit: 2000 },
});
