import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const MINUTE = 60000;

function project(name, timeout, more = {}) {
  const test = { name, include: [`test/${name}/**/*.test.js`], testTimeout: timeout, hookTimeout: timeout, ...more };
  return { extends: true, test };
}

/** The tests of the library, but for those that only start processes, which the set-up cannot reach. */
const SPARE = [
  "test/unit/**/*.test.js",
  "test/slow/{answers,conformance,maximum,sweep,trust}.test.js",
  "!test/unit/tools/cli/**",
  "!test/unit/project/{docs,doc-types,layout}.test.js",
];

const source = (find, path) => ({ find, replacement: fileURLToPath(new URL(path, import.meta.url)) });

export default defineConfig({
  // Tests import the sources under the package's name. Those that need the built package start a process.
  resolve: {
    alias: [
      source(/^variates$/, "src/index.ts"),
      source(/^variates\/(compile|events)$/, "src/$1/index.ts"),
      source(/^variates\/register$/, "src/hosts/register/index.ts"),
      source(/^variates\/report$/, "src/tools/report/index.ts"),
    ],
  },
  test: {
    // By default one core is left idle, which on two doubles the wait.
    maxWorkers: "100%",
    projects: [
      project("unit", 2 * MINUTE),
      project("spare", 10 * MINUTE, { include: SPARE, setupFiles: "test/support/spare.js" }),
      project("slow", 5 * MINUTE),
      project("package", 10 * MINUTE, { fileParallelism: false }),
      project("cluster", 3 * MINUTE),
      project("browser", 3 * MINUTE, { fileParallelism: false }),
      project("deep", 30 * MINUTE),
    ],
  },
});
