// The tarball on hosts that lack something: bundles, Jest, a bare engine, and a server that compiles no WebAssembly.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import * as v from "variates";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import webpack from "webpack";
import { freePort } from "../support/cluster.js";
import { ROOT, consumer } from "../support/consumer.js";
import { fixture } from "../support/reference.js";

const DIGESTS =
  'import * as v from "variates"; import { compile } from "variates/compile"; import { digests } from "./zoo.js";';

let app;
beforeAll(() => void (app = consumer()));
afterAll(() => app.remove());

const bundle = (code, outfile, options) =>
  build({
    entryPoints: [app.write("entry.js", code)],
    bundle: true,
    outfile: app.path(outfile),
    logLevel: "error",
    ...options,
  });

describe("a program with a pool, bundled by", () => {
  const PROGRAM = `import * as v from "variates"; import { createPool } from "variates/parallel"; import { resolve } from "node:path";
    async function main() {
      const pool = createPool({ workers: 2 });
      const out = await pool.fill(v.createRng(1).sampler(v.normal()), new Float64Array(1e5));
      console.log(out[99999], (await pool.estimate({ module: resolve("models.js") }, { n: 1e5, rng: v.createRng(1) })).value);
      await pool.close();
    }
    // Left uncaught, its message would follow a minified line so long that a pipe may cut it off.
    main().catch(({ message }) => { console.error(message); process.exitCode = 1; });`;
  const second = v.expectation(v.gamma({ shape: 2.5 }), (x) => x * x, { n: 1e5, rng: v.createRng(1) }).value,
    expected = `${v.createRng(1).sample(v.normal(), 1e5)[99999]} ${second}\n`;

  test.each([
    ["esm", "out/program.mjs"],
    ["cjs", "out/program.cjs"],
  ])("esbuild as %s, works, or says what to configure", async (format, file) => {
    await bundle(PROGRAM, file, { platform: "node", format, minify: true });
    expect(app.run("node", file)).toBe(expected);
    const elsewhere = mkdtempSync(join(tmpdir(), "bundle-"));
    onTestFinished(() => rmSync(elsewhere, { recursive: true }));
    copyFileSync(app.path(file), join(elsewhere, file.slice(4)));
    expect(() => app.run("env", "-C", elsewhere, "node", file.slice(4))).toThrow(
      /need the package "variates" installed.*serverExternalPackages/,
    );
  });

  test("webpack, works", async () => {
    const options = {
      mode: "production",
      target: "node",
      context: app.folder,
      entry: app.write("program.js", PROGRAM),
      output: { path: app.path("packed"), filename: "main.cjs" },
    };
    const { errors, warnings } = (await promisify(webpack)(options)).toJson();
    expect([...errors, ...warnings]).toEqual([]);
    expect(app.run("node", "packed/main.cjs")).toBe(expected);
  });
});

describe("Jest with jsdom", () => {
  const body = (zoo) => `
    test("digests", async () => expect(await ${zoo}.digests(v, compile)).toEqual(${JSON.stringify(fixture("digests"))}), 100000);
    test("estimate", async () => expect((await v.estimate(v.expectation.model(v.uniform(), (x) => x), { n: 2e7 })).value).toBeCloseTo(0.5));`;
  // Jest takes the pool for Node with `require`, and the pool for pages with `import`.
  const FILLS = `test("a pool", async () => {
      const pool = createPool({ workers: 2 }), out = await pool.fill(v.createRng(1).sampler(v.normal()), new Float64Array(1e5));
      await pool.close();
      expect(out[99999]).toBe(v.createRng(1).sample(v.normal(), 1e5)[99999]);
    }, 100000);`;
  const REFUSES = 'test("a pool", () => expect(() => createPool()).toThrow(/no Web Workers. Use `estimate`/));';
  const jest = (file, ...flags) => {
    const config = JSON.stringify({
      rootDir: app.folder,
      testTimeout: 120000,
      testMatch: [`**/${file}`],
      transform: {},
      testEnvironment: join(ROOT, "node_modules/jest-environment-jsdom"),
    });
    return JSON.parse(
      app.run("node", ...flags, join(ROOT, "node_modules/jest/bin/jest.js"), "--config", config, "--json"),
    ).numPassedTests;
  };

  test("as it comes", async () => {
    await build({ entryPoints: [app.path("zoo.js")], format: "cjs", outfile: app.path("zoo.cjs") });
    app.write(
      "plain.test.cjs",
      `const v = require("variates"), { compile } = require("variates/compile"), { createPool } = require("variates/parallel"); ${body('require("./zoo.cjs")')} ${FILLS}`,
    );
    expect(jest("plain.test.cjs")).toBe(3);
  });

  test("with ES modules", () => {
    app.write(
      "modules.test.js",
      `${DIGESTS} import { createPool } from "variates/parallel"; ${body("({ digests })")} ${REFUSES}`,
    );
    expect(jest("modules.test.js", "--experimental-vm-modules")).toBe(3);
  });
});

test("Safari's engine, with no web APIs, gives the golden digests", async () => {
  await bundle(
    `${DIGESTS} digests(v, compile).then((all) => print(JSON.stringify(all)), (error) => print(error, error.stack));`,
    "bare.js",
  );
  expect(JSON.parse(app.run("jsc", "bare.js"))).toEqual(fixture("digests"));
});

test("the newest Node gives them too, and runs a pool", () => {
  app.run(
    "npm",
    "install",
    "--no-save",
    "--no-audit",
    "--no-fund",
    "--ignore-scripts",
    "--prefix",
    "newest",
    `node-${process.platform}-${process.arch}@latest`,
  );
  const node = app.path("newest/node_modules", `node-${process.platform}-${process.arch}`, "bin/node");
  expect(parseInt(app.run(node, "-p", "process.versions.node"))).toBeGreaterThan(22);
  expect(
    JSON.parse(
      app.run(node, app.write("newest.js", `${DIGESTS} console.log(JSON.stringify(await digests(v, compile)));`)),
    ),
  ).toEqual(fixture("digests"));
  const flags = ["normal", "-n", "3", "--seed", "1", "--workers", "2", "--out", "-"];
  expect(app.run(node, "node_modules/variates/dist/cli.js", ...flags)).toBe(
    `${v.createRng(1).sample(v.normal(), 3).join("\n")}\n`,
  );
});

test("workerd is told to pass the module, and with it gives the golden digests", async () => {
  const code = `${DIGESTS} import module from "./variates.wasm"; import { createPool } from "variates/parallel";
    const failureOf = (job) => { try { job(); } catch (error) { return error.message; } };
    export default { async fetch() {
      const refusals = [() => v.createRng(1).random(), createPool].map(failureOf);
      await v.init(module);
      return Response.json({ refusals, digests: await digests(v, compile) });
    } };`;
  await bundle(code, "server.js", { format: "esm", external: ["*.wasm"] });
  app.write("variates.wasm", readFileSync(app.path("node_modules/variates/dist/variates.wasm")));
  const port = await freePort();
  app.write(
    "server.capnp",
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (compatibilityDate = "2025-01-01", modules = [(name = "server.js", esModule = embed "server.js"), (name = "variates.wasm", wasm = embed "variates.wasm")]))],
      sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")]);`,
  );
  const server = spawn(
    join(
      ROOT,
      "node_modules",
      "@cloudflare",
      `workerd-${process.platform}-${process.arch === "x64" ? 64 : process.arch}`,
      "bin/workerd",
    ),
    ["serve", "server.capnp"],
    { cwd: app.folder, stdio: "inherit" },
  );
  onTestFinished(() => (server.kill(), once(server, "close")));
  const response = await vi.waitFor(() => fetch(`http://127.0.0.1:${port}/`), { timeout: 60000, interval: 200 });
  expect(await response.json()).toEqual({
    refusals: [
      expect.stringMatching(/import "variates\/variates.wasm".*init\(module\)/),
      expect.stringMatching(/no Web Workers/),
    ],
    digests: fixture("digests"),
  });
});
