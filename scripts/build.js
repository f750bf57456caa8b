// Compiles the kernel, embeds it in a typed module, and bundles the package into dist/.

import { execFile, execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { deflateSync } from "node:zlib";
import { build } from "rolldown";
import { rawInterface, readExports, typedCalls } from "./bindings.js";
import { notices } from "./notices.js";
import { writeOperations } from "./operations.js";
import { writeQuickDraws } from "./quick-draws.js";
import { trimDependencies } from "./trim.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const require = createRequire(import.meta.url);
const run = (tool, ...args) => execFileSync(process.execPath, [require.resolve(tool), ...args], { stdio: "inherit" });

/** The kernel's modules, each with the expression that gives its exports. */
const MODULES = [
  { name: "kernel", title: "Core", config: "asconfig.json", home: "instance().exports" },
  { name: "statistics", title: "Statistics", config: "assembly/statistics/asconfig.json", home: "statistics()" },
  { name: "points", title: "Points", config: "assembly/points/asconfig.json", home: "pointsModule()" },
  { name: "chains", title: "Chains", config: "assembly/chains/asconfig.json", home: "chains()" },
  { name: "composition", title: "Composition", config: "assembly/composition/asconfig.json", home: "composition()" },
  { name: "fitting", title: "Fitting", config: "assembly/fitting/asconfig.json", home: "fitting()" },
  { name: "passes", title: "Passes", config: "assembly/passes/asconfig.json", home: "passes()" },
];

function isStale(binary) {
  const sources = readdirSync("assembly", { recursive: true }).map((name) => join("assembly", name));
  const changed = Math.max(...[...sources, "asconfig.json", "package.json"].map((path) => statSync(path).mtimeMs));
  return !existsSync(binary) || statSync(binary).mtimeMs < changed;
}

/** These have typed forms of their own in src/core/kernel. */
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
  "drawMember",
  "evaluateMember",
  "calculateLane",
  "calculatePair",
  "repairPair",
  "drawCount",
  "takeNumber",
  "evaluateVarying",
  "fillVarying",
  "firstInadmissible",
  "findExtremes",
  "tallyColumns",
];

mkdirSync("assembly/passes/generated", { recursive: true });
await writeOperations("assembly/passes/generated");
await Promise.all(
  [...MODULES, { name: "whole", config: "assembly/whole/asconfig.json" }]
    .filter(({ name }) => isStale(`build/${name}.wasm`))
    .map(({ config }) =>
      promisify(execFile)(process.execPath, [require.resolve("assemblyscript/bin/asc.js"), "--config", config]),
    ),
);
const whole = readFileSync("build/whole.wasm"),
  stamp = createHash("sha256").update(whole).digest("hex").slice(0, 16);

const embedded = [`export const STAMP: string = "${stamp}";`];
const calls = [
  'import { instance } from "./instance.js";',
  'import { chains, fitting, composition, passes, points as pointsModule, statistics } from "./modules.js";',
  'import type { Span } from "./span.js";',
];
for (const { name, title, home } of MODULES) {
  const exported = readExports(`build/${name}.d.ts`);
  // Hexadecimal keeps the bytes aligned, so it gzips a tenth smaller than base64.
  const binary = readFileSync(`build/${name}.wasm`).toString("hex");
  embedded.push(
    rawInterface(`${title}Exports`, exported),
    `export const ${title.toUpperCase()}: string = "${binary}";`,
  );
  calls.push(...typedCalls(home, exported, WRAPPED));
}
writeFileSync("src/core/kernel/generated.ts", `${embedded.join("\n\n")}\n`);
writeFileSync("src/core/kernel/calls.ts", `${calls.join("\n\n")}\n`);

await writeQuickDraws("src/studies/simulate/draw/generated.ts");

rmSync("dist", { recursive: true, force: true });

const COMMON_JS = { format: "cjs", entryFileNames: "[name].cjs" };

function bundle(input, output, external = [], plugins = []) {
  return build({
    input,
    platform: output.format === "cjs" ? "node" : "neutral",
    plugins: [trimDependencies, notices, ...plugins],
    resolve: { mainFields: ["module", "main"] },
    transform: { target: "es2022" },
    external: [/^node:/, ...external, "commander", "papaparse", "piscina", "bullmq", "ioredis"],
    output: { dir: "dist", format: "esm", ...output },
  });
}

// What draws a report is most of a megabyte, and takes plain data. So it is one CommonJS file, which both kinds of module can load.
const PRINT = "src/tools/report/print.ts";
await bundle({ print: PRINT }, { ...COMMON_JS, minify: true });
const sharePrinting = {
  name: "share printing",
  resolveId(id, importer = "") {
    const isPrint = resolve(dirname(importer), id.replace(/\.js$/, ".ts")) === resolve(PRINT);
    return isPrint ? { id: "./print.cjs", external: true } : undefined;
  },
};

// These entries share their chunks, and so one kernel and one set of classes. The annotations that let
// a user's bundler drop unused distributions are kept.
const ENTRIES = {
  index: "src/index.ts",
  compile: "src/compile/index.ts",
  events: "src/events/index.ts",
  report: "src/tools/report/index.ts",
  parallel: "src/hosts/parallel/node.ts",
  "parallel.browser": "src/hosts/parallel/browser.ts",
  bullmq: "src/hosts/bullmq/index.ts",
};
const comments = { jsdoc: false };
// A bundler keeps whatever it cannot prove to be free of side effects, unless it can drop the whole file. So what sampling a
// built-in family needs is a file of its own.
const SAMPLING = /src.core.(kernel|checks|streams|distributions.(base.(?!catalogue|json)|families.(?!from-|index)))/;
// Nor can it prove that of quick-lru's class, which the kernel uses only for compiled functions.
const codeSplitting = {
  groups: [
    { name: "cache", test: /quick-lru/, priority: 1 },
    { name: "sampling", test: SAMPLING },
  ],
};
await bundle(
  {
    ...ENTRIES,
    cli: "src/tools/cli/main.ts",
    "cli-job": "src/tools/cli/job.ts",
    "node-worker": "src/hosts/parallel/node-worker.ts",
  },
  { chunkFileNames: "shared-[hash].js", comments, codeSplitting },
  ["acorn"],
  [sharePrinting],
);
chmodSync("dist/cli.js", 0o755);

/** Only Node takes the CommonJS build, so its copy of the kernel can be deflated. */
const deflateKernel = {
  name: "deflate the kernel",
  transform(code, id) {
    if (!/kernel.generated\.ts$/.test(id)) return undefined;
    const deflated = code.replaceAll(/"([\da-f]{1000,})"/g, (_, hex) => {
      const base64 = deflateSync(Buffer.from(hex, "hex"), { level: 9 }).toString("base64");
      return `inflateSync(Buffer.from("${base64}", "base64")).toString("hex")`;
    });
    return `import { inflateSync } from "node:zlib";\n${deflated}`;
  },
};

// The same for a `require` that cannot load ES modules, such as Jest's.
await bundle(
  ENTRIES,
  { ...COMMON_JS, chunkFileNames: "shared-[hash].cjs", minify: true },
  ["acorn"],
  [sharePrinting, deflateKernel],
);

// An empty custom section with the stamp as its name tells `init` that the file goes with this code.
writeFileSync(
  "dist/variates.wasm",
  Buffer.concat([whole, Buffer.from([0, 1 + stamp.length, stamp.length]), Buffer.from(stamp)]),
);

// These stand alone: for a script tag, for a Web Worker, and to be loaded before all else.
await bundle({ "variates.min": "src/index.ts" }, { minify: true });
await bundle({ worker: "src/hosts/parallel/browser-worker.ts" }, { minify: true });
const REGISTER = { register: "src/hosts/register/index.ts" };
await bundle(REGISTER, { comments });
await bundle(REGISTER, { ...COMMON_JS, comments });

if (!process.argv.includes("--no-types")) {
  run("typescript/bin/tsc", "--project", "tsconfig.build.json");
  const entries = Object.entries({ ...ENTRIES, ...REGISTER });
  const typesOf = (source) => source.replace("src", "types").replace(".ts", ".js");
  for (const [name, source] of entries) writeFileSync(`dist/${name}.d.cts`, `export * from "./${typesOf(source)}";\n`);
  const { dropUnusedTypes } = await import("./types.js");
  dropUnusedTypes(
    "dist/types",
    entries.map(([name]) => `dist/${name}.d.cts`),
  );
}
