// Each way to load variates/register, and each kind of module on a pool's threads.

import "variates/register";
import { fileURLToPath } from "node:url";
import * as v from "variates";
import { afterAll, expect, test } from "vitest";
import libraries from "../support/libraries.js";
import { project } from "../support/project.js";

const LIBRARIES = fileURLToPath(new URL("../support/libraries.js", import.meta.url));
const MEAN = "v.simulate(v.simulation(() => Math.random()), { n: 5000, rng: v.createRng(1) }).summary.mean";
const MODEL = "v.simulate.model(v.simulation(() => roll()))";
const mean = `${
  v.simulate(
    v.simulation((draw) => draw.uniform()),
    { n: 5000, rng: v.createRng(1) },
  ).summary.mean
}\n`;

const app = project(
  {
    "bare.js": `import * as v from "variates"; console.log(${MEAN});`,
    "bare.cjs": `const v = require("variates"); console.log(${MEAN});`,
    "first.js": 'import "variates/register"; import "./bare.js";',
    "first.cjs": 'require("variates/register"); require("./bare.cjs");',
    "single.js": `import * as v from "./node_modules/variates/dist/variates.min.js"; console.log(${MEAN});`,
    "pool.js": `import * as v from "variates"; import { createPool } from "variates/parallel";
      const [module, name] = process.argv.slice(2);
      await import("variates/register");
      const pool = createPool({ workers: 1 });
      console.log((await pool.estimate({ module, name }, { n: 5000, rng: v.createRng(1) })).summary.mean);`,
    "hidden.cjs": `const roll = Math.random, all = {}; all.model = (v) => ${MODEL}; module.exports = all;`,
    "compiled.cjs": `const v = require("variates"), roll = Math.random; exports.__esModule = true; exports.default = ${MODEL};`,
    "roll.ts": "export const roll: () => number = Math.random;",
    "model.ts": `import * as v from "variates"; import { roll } from "./roll"; export default ${MODEL};`,
    "model.hooked": `const roll = Math.random; module.exports = (v) => ${MODEL};`,
    "hook.cjs": 'require.extensions[".hooked"] = require.extensions[".js"];',
  },
  ["tsx"],
);
afterAll(app.remove);

test.each([
  "first.js",
  "first.cjs",
  "--no-experimental-require-module first.cjs",
  "--import variates/register bare.cjs",
  "--require variates/register bare.js",
  "--require variates/register --import variates/register first.js",
  "--require variates/register single.js",
  "pool.js hidden.cjs model",
  "pool.js compiled.cjs",
  "--import tsx pool.js model.ts",
  "node_modules/tsx/dist/cli.mjs pool.js model.ts",
  "--require ./hook.cjs pool.js model.hooked",
])("node %s follows the seed", (line) => {
  expect(app.node(line.split(" "))).toEqual({ status: 0, out: mean, err: "" });
});

test("a pool's threads load it before lodash, d3-random and jStat", async () => {
  const { summary } = await v.estimate(libraries(v), { n: 5000, rng: v.createRng(1) });
  expect(app.node(["pool.js", LIBRARIES]).out).toBe(`${summary.mean}\n`);
});

test("without it, the replay's error advises it", () => {
  expect(app.node(["bare.js"]).err).toMatch(/does not repeat.*import "variates\/register" first/);
});

test("the library alone changes no global", () => {
  const code = `const state = () => [Math.random, ...Reflect.ownKeys(Math), ...Reflect.ownKeys(globalThis)];
    const before = state();
    const v = await import("variates");
    await import("variates/parallel");
    v.simulate(v.simulation((draw) => draw.uniform()), { n: 10 });
    console.log(state().filter((each) => !before.includes(each)));`;
  expect(app.node(["--input-type=module", "--eval", code]).out).toBe("[]\n");
});

test("a frozen Math is an error", () => {
  const { err } = app.node(["--eval", 'Object.freeze(Math); require("variates/register");']);
  expect(err).toMatch(/TypeError: variates\/register: Math is frozen.*use draw.uniform/);
});
