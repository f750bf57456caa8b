import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  server: { host: "127.0.0.1" },
  preview: { host: "127.0.0.1" },
  worker: { format: "es" },
  // Only the worker imports these, and finding them late would reload the page.
  optimizeDeps: { include: ["d3-random", "papaparse"] },
});
