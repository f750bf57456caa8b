// variates/register in a page and on its workers, through bundlers that drop what seems unused.

import "variates/register";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import * as v from "variates";
import * as vite from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import webpack from "webpack";
import { launchChromium, serve } from "../support/browser.js";
import libraries, { TRIALS } from "../support/libraries.js";
import { project } from "../support/project.js";

const PAGE = '<!doctype html><link rel="icon" href="data:,"><script type="module" src="./main.js"></script>';
const MAIN = `import "variates/register";
  import seedrandom from "seedrandom";
  import * as v from "variates";
  import { createPool } from "variates/parallel";
  import { TRIALS } from "./libraries.js";

  const options = () => ({ n: 3000, rng: v.createRng(1) });
  const meanOf = (trial) => v.simulate(v.simulation(trial), options()).summary.mean;
  async function run() {
    const means = Object.values(TRIALS).map(([trial]) => meanOf(trial));
    const { summary } = await createPool({ workers: 2 }).estimate({ module: "/model.js" }, options());
    try {
      meanOf(() => seedrandom("mine", { global: true }).length + Math.random());
    } catch ({ message }) {
      return { means: [...means, summary.mean], message };
    }
  }
  globalThis.outcome = run();`;

const app = project(
  {
    "index.html": PAGE,
    "main.js": MAIN,
    "libraries.js": readFileSync(new URL("../support/libraries.js", import.meta.url)),
  },
  ["d3-random", "jstat", "lodash", "seedrandom"],
);
const build = (entryPoints, outdir) =>
  esbuild.build({ absWorkingDir: app.folder, entryPoints, outdir, bundle: true, format: "esm", minify: true });

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(async () => {
  await browser?.close();
  app.remove();
});

const BUNDLERS = {
  esbuild: (out) => build({ main: "./main.js", worker: "variates/worker" }, out),
  Vite: (outDir) => vite.build({ root: app.folder, configFile: false, logLevel: "error", build: { outDir } }),
  webpack: (path) =>
    promisify(webpack)({
      mode: "production",
      context: app.folder,
      entry: "./main.js",
      output: { path },
      optimization: { minimize: false },
    }),
};

test.each(Object.keys(BUNDLERS))(
  "bundled by %s, it gives Node's means, and refuses seedrandom's global",
  async (name) => {
    await BUNDLERS[name](app.path(name));
    await build({ model: "./libraries.js" }, app.path(name));
    if (name !== "Vite") app.write(`${name}/index.html`, PAGE);
    const server = await serve(app.path(name));
    onTestFinished(server.close);
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(server.url);
    await page.waitForFunction(() => "outcome" in globalThis);

    const models = [...Object.values(TRIALS).map(([trial]) => v.simulate.model(v.simulation(trial))), libraries(v)];
    const results = await Promise.all(models.map((model) => v.estimate(model, { n: 3000, rng: v.createRng(1) })));
    expect(await page.evaluate(() => globalThis.outcome)).toEqual({
      // The libraries call Math.log, whose last bit may differ between versions of an engine.
      means: results.map(({ summary }) => expect.closeTo(summary.mean, 10)),
      message: expect.stringMatching(/has assigned Math.random/),
    });
  },
);
