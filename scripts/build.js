// Compiles the kernel, embeds it in a typed module, and bundles the package into dist/.

import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { rawInterface, readExports, typedCalls } from "./bindings.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const require = createRequire(import.meta.url);
const run = (tool, ...args) => execFileSync(process.execPath, [require.resolve(tool), ...args], { stdio: "inherit" });

/** The kernel's modules, each with the expression that gives its exports. */
const MODULES = [
  { name: "kernel", title: "Core", config: "asconfig.json", home: "instance().exports" },
  { name: "statistics", title: "Statistics", config: "assembly/statistics/asconfig.json", home: "statistics()" },
  { name: "points", title: "Points", config: "assembly/points/asconfig.json", home: "pointsModule()" },
  { name: "chains", title: "Chains", config: "assembly/chains/asconfig.json", home: "chains()" },
  { name: "passes", title: "Passes", config: "assembly/passes/asconfig.json", home: "passes()" },
];

function isStale(binary) {
  const sources = readdirSync("assembly", { recursive: true }).map((name) => join("assembly", name));
  const changed = Math.max(...[...sources, "asconfig.json", "package.json"].map((path) => statSync(path).mtimeMs));
  return !existsSync(binary) || statSync(binary).mtimeMs < changed;
}

/** These have typed forms of their own in src/kernel. */
const WRAPPED = [
  "absorb",
  "seedBlock",
  "seedDraw",
  "copyRows",
  "rankPicks",
  "dealPicks",
  "selectLaw",
  "drawOnOwnLane",
  "drawOnLanes",
  "evaluateVarying",
  "fillVarying",
  "firstInadmissible",
  "findExtremes",
  "tallyColumns",
];

const embedded = [];
const calls = [
  'import { instance } from "./instance.js";',
  'import { chains, passes, points as pointsModule, statistics } from "./modules.js";',
  'import type { Span } from "./span.js";',
];
for (const { name, title, config, home } of MODULES) {
  if (isStale(`build/${name}.wasm`)) run("assemblyscript/bin/asc.js", "--config", config);
  const exported = readExports(`build/${name}.d.ts`);
  // Hexadecimal keeps the bytes aligned, so it gzips a tenth smaller than base64.
  const binary = readFileSync(`build/${name}.wasm`).toString("hex");
  embedded.push(
    rawInterface(`${title}Exports`, exported),
    `export const ${title.toUpperCase()}: string = "${binary}";`,
  );
  calls.push(...typedCalls(home, exported, WRAPPED));
}
const ops = Array.from(readFileSync("assembly/passes/ops.ts", "utf8").matchAll(/^ {2}(\w+),$/gm), ([, name]) => name);
embedded.push(`export const OPS = ${JSON.stringify(ops)} as const;`);
writeFileSync("src/kernel/generated.ts", `${embedded.join("\n\n")}\n`);
writeFileSync("src/kernel/calls.ts", `${calls.join("\n\n")}\n`);

rmSync("dist", { recursive: true, force: true });

function bundle(input, output, external = []) {
  return build({
    input,
    platform: "neutral",
    resolve: { mainFields: ["module", "main"] },
    transform: { target: "es2022" },
    external: [/^node:/, ...external, "commander", "piscina", "bullmq", "ioredis"],
    output: { dir: "dist", format: "esm", ...output },
  });
}

// These entries share one chunk, and so one kernel and one set of classes. The annotations that let
// a user's bundler drop unused distributions are kept.
await bundle(
  {
    index: "src/index.ts",
    compile: "src/compile/index.ts",
    cli: "src/cli/main.ts",
    parallel: "src/parallel/node.ts",
    "node-worker": "src/parallel/node-worker.ts",
    "parallel.browser": "src/parallel/browser.ts",
    bullmq: "src/bullmq/index.ts",
  },
  { chunkFileNames: "shared-[hash].js", comments: { jsdoc: false } },
  ["acorn"],
);
chmodSync("dist/cli.js", 0o755);

// These stand alone: one for a script tag, and one for a Web Worker.
await bundle({ "variates.min": "src/index.ts" }, { minify: true });
await bundle({ worker: "src/parallel/browser-worker.ts" }, { minify: true });

if (!process.argv.includes("--no-types")) run("typescript/bin/tsc", "--project", "tsconfig.build.json");
