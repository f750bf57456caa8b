// The packed package in real browsers: from a script tag, under a policy, in a worker, and through bundlers.

import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import * as v from "variates";
import * as vite from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import webpack from "webpack";
import { ISOLATED, launchChromium, serve, withFirefox } from "../support/browser.js";
import { consumer } from "../support/consumer.js";
import { blocksOf } from "../support/docs.js";
import model from "../support/models.js";
import { fixture } from "../support/reference.js";
import { digest } from "../support/zoo.js";

const pageFor = (script) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="./${script}"></script>`;
const policy = (sources) => ({ "Content-Security-Policy": `default-src 'self'; script-src ${sources}` });

let app, browser;

beforeAll(async () => {
  app = consumer();
  browser = await launchChromium();
  copyFileSync(new URL("app.js", import.meta.url), app.path("app.js"));
  app.write("index.html", pageFor("app.js"));
  const entry = app.write("library.js", 'export * as v from "variates"; export { compile } from "variates/compile";');
  await esbuild.build({ entryPoints: [entry], bundle: true, format: "esm", outfile: app.path("bundled.js") });
  const prelude = `import { v, compile } from "./bundled.js"; import { digests } from "./zoo.js";
    const attempt = () => digests(v, compile).catch((error) => error.message);`;
  app.write("in-worker.js", `${prelude} attempt().then(postMessage);`);
  const report = '(value) => fetch("/", { method: "POST", body: JSON.stringify(value) })';
  const scripts = {
    plain: `${prelude} attempt().then(${report});`,
    worker: `new Worker("./in-worker.js", { type: "module" }).onmessage = ({ data }) => (${report})(data);`,
  };
  for (const [name, code] of Object.entries(scripts)) {
    app.write(`${name}.js`, code);
    app.write(`${name}.html`, pageFor(`${name}.js`));
  }
}, 300000);

afterAll(async () => {
  await browser?.close();
  app?.remove();
});

async function served(folder, headers) {
  const server = await serve(folder, headers);
  onTestFinished(server.close);
  return server;
}

async function open(url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(url);
  return page;
}

const HOSTS = { Chromium: async (url, report) => (await open(url), report), Firefox: withFirefox };

describe.each(Object.keys(HOSTS))("%s", (host) => {
  async function reportOf(page, headers) {
    const { url, report } = await served(app.folder, headers);
    return HOSTS[host](url + page, report);
  }

  test.each(["plain.html", "worker.html"])("gives the golden digests in %s, with no eval", async (page) => {
    expect(await reportOf(page, policy("'self' 'wasm-unsafe-eval'"))).toEqual(fixture("digests"));
  });

  test("names the directive that a policy lacks", async () => {
    expect(await reportOf("plain.html", policy("'self'"))).toMatch(/Add 'wasm-unsafe-eval' to script-src/);
  });
});

test("the page in the docs shows its draw", async () => {
  app.write("docs.html", blocksOf("docs/browser.md", "html")[0]);
  const page = await open(`${(await served(app.folder)).url}docs.html`);
  expect(await page.textContent("output")).toBe(String(v.createRng(42).draw(v.normal())));
});

test("the recipe's animation spreads its particles", async () => {
  app.write("recipe.html", blocksOf("docs/recipes.md", "html")[0]);
  const page = await open(`${(await served(app.folder)).url}recipe.html`);
  const inked = () =>
    document.querySelector("canvas").getContext("2d").getImageData(0, 0, 400, 400).data.filter(Boolean).length;
  await expect.poll(() => page.evaluate(inked), { timeout: 60000 }).toBeGreaterThan(8000);
});

async function outcomeAt(url) {
  const page = await open(url);
  await page.waitForFunction(() => "outcome" in globalThis);
  return page.evaluate(() => globalThis.outcome);
}

async function expectAppWorks(url, isolated = false) {
  const n = 3e5;
  const fill = digest(v.createRng(1).sample(v.gamma({ shape: 2.5 }), n));
  const { value } = await v.estimate(model(v), { n, rng: v.createRng(1) });
  expect(await outcomeAt(url)).toEqual({
    isolated,
    fills: [fill, fill],
    position: n,
    values: [value, value, value],
    failure: expect.stringContaining("too close to one"),
    aborted: ["AbortError", "TimeoutError"],
    closed: expect.stringMatching(/died 3 times.*closed itself/),
  });
}

/** Adds a page and the workers' model to a bundler's output, and serves it. */
async function site(name, script, headers) {
  mkdirSync(app.path(name), { recursive: true });
  if (script) writeFileSync(app.path(name, "index.html"), pageFor(script));
  copyFileSync(app.path("models.js"), app.path(name, "models.js"));
  return (await served(app.path(name), headers)).url;
}

describe("the library and its pool work with no configuration in", () => {
  test("Vite's dev server", async () => {
    const server = await vite.createServer({
      root: app.folder,
      configFile: false,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    });
    onTestFinished(() => server.close());
    await expectAppWorks((await server.listen()).resolvedUrls.local[0]);
  });

  test("Vite's build, with and without shared memory", async () => {
    await vite.build({ root: app.folder, configFile: false, logLevel: "error" });
    await expectAppWorks(await site("dist"));
    await expectAppWorks(await site("dist", undefined, ISOLATED), true);
  });

  test("webpack", async () => {
    const stats = await promisify(webpack)({
      mode: "production",
      context: app.folder,
      entry: "./app.js",
      output: { path: app.path("packed") },
    });
    expect(stats.toJson().errors).toEqual([]);
    await expectAppWorks(await site("packed", "main.js"));
  });

  test("esbuild, given the worker as a second entry", async () => {
    const options = { absWorkingDir: app.folder, bundle: true, format: "esm", logLevel: "error" };
    await esbuild.build({ ...options, entryPoints: { app: "./app.js" }, outdir: "bare" });
    await expect(outcomeAt(await site("bare", "app.js"))).rejects.toThrow(/pass createPool a workerUrl/);
    await esbuild.build({ ...options, entryPoints: { app: "./app.js", worker: "variates/worker" }, outdir: "built" });
    await expectAppWorks(await site("built", "app.js"));
    copyFileSync(app.path("built", "worker.js"), app.path("bare", "elsewhere.js"));
    await expectAppWorks(`${await site("bare")}?workerUrl=/elsewhere.js`);
  });
});
