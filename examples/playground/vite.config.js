import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const source = (find, path) => ({ find, replacement: fileURLToPath(new URL(`../../src/${path}`, import.meta.url)) });

export default defineConfig({
  base: "./",
  server: { host: "127.0.0.1" },
  preview: { host: "127.0.0.1" },
  // The worker holds the whole library, compiler and all.
  build: { chunkSizeWarningLimit: 2000 },
  worker: { format: "es" },
  // The page uses parts that the package does not export, and those must be of the same copy as the rest.
  resolve: { alias: [source(/^variates$/, "index.ts"), source(/^variates\/compile$/, "compile/index.ts")] },
  // Only the worker imports these, and finding them late would reload the page.
  optimizeDeps: { include: ["d3-random", "eslint-scope", "quick-lru"] },
});
