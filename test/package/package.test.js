import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import * as v from "variates";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ROOT, consumer } from "../support/consumer.js";
import { coreDigests, fixture } from "../support/reference.js";

const FIRST = 'import { createRng, normal } from "variates"; console.log(String(createRng(1).draw(normal())));';
const first = `${v.createRng(1).draw(v.normal())}\n`;
const tool = (name) => join(ROOT, "node_modules", ".bin", name);

let app;
beforeAll(() => void (app = consumer()));
afterAll(() => app.remove());

function expectWorks({ run, write }) {
  expect(run("node", write("first.js", FIRST))).toBe(first);
  const expected = `${v.createRng(1).sample(v.normal(), 3).join("\n")}\n`;
  expect(run("npx", "--no", "--", "variates", "normal", "-n", "3", "--seed", "1", "--workers", "2", "--out", "-")).toBe(
    expected,
  );
}

test("the tarball gives the library and the command", () => expectWorks(app));

test("so does a git URL, from the last commit", () => {
  const fromGit = consumer(`git+${pathToFileURL(ROOT)}`);
  try {
    expectWorks(fromGit);
  } finally {
    fromGit.remove();
  }
});

test("CommonJS can require it", () => {
  const code =
    'const v = require("variates"); require("variates/parallel"); console.log(String(v.createRng(1).draw(v.normal())));';
  expect(app.run("node", app.write("first.cjs", code))).toBe(first);
});

test.each(["node", "bun", "deno run --allow-read"])("%s gives the golden digests", (command) => {
  const code = `import * as v from "variates"; import { compile } from "variates/compile"; import { digests } from "./zoo.js";
    console.log(JSON.stringify(await digests(v, compile)));`;
  expect(JSON.parse(app.run(...command.split(" "), app.write("digests.js", code)))).toEqual(fixture("digests"));
});

test("so does the single file, which has no compiler", () => {
  const code = `import * as v from "./node_modules/variates/dist/variates.min.js"; import { digests } from "./zoo.js";
    console.log(JSON.stringify(await digests(v)));`;
  expect(JSON.parse(app.run("node", app.write("single.js", code)))).toEqual(coreDigests());
});

test("reports need no other package, and carry the notices of those that they hold", () => {
  const job = 'console.log(report(simulate(normal(), { n: 100 })).includes("Histogram of result"));',
    imports = 'import { normal, simulate } from "variates"; import { report } from "variates/report";',
    requires = 'const { normal, simulate } = require("variates"), { report } = require("variates/report");';
  expect(app.run("node", app.write("report.js", imports + job))).toBe("true\n");
  expect(app.run("node", app.write("report.cjs", requires + job))).toBe("true\n");
  expect(readdirSync(app.path("node_modules")).filter((name) => /observable|linkedom|^d3/.test(name))).toEqual([]);
  expect(readFileSync(app.path("node_modules/variates/dist/print.cjs"), "utf8")).toMatch(
    /\/\*! @observablehq\/plot\s+Copyright/,
  );
});

test("without BullMQ, the error says what to install", () => {
  const code = `import { createCluster } from "variates/bullmq";
    await createCluster({ redis: "redis://127.0.0.1:1" }).catch(({ message }) => console.log(message));`;
  expect(app.run("node", app.write("cluster.js", code))).toMatch(/npm install bullmq ioredis/);
});

test("a bundle of createRng and normal is at most 60 kB gzipped, and holds nothing else", async () => {
  const bundle = async (code) => {
    const options = {
      entryPoints: [app.write("entry.js", code)],
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
      logLevel: "error",
    };
    return (await build(options)).outputFiles[0].text;
  };
  const text = await bundle(FIRST);
  console.log(`createRng and normal: ${gzipSync(text).length} bytes gzipped`);
  expect(gzipSync(text).length).toBeLessThanOrEqual(60000);
  expect(
    text.match(/"(gamma|dirichlet|fromPdf|expectation|mixture|add)"|acorn|ecmaVersion|piscina|comlink|bullmq|node:/g),
  ).toBeNull();
  expect(await bundle('import "variates";')).toBe("");
  const holdsDirections = async (name) =>
    /0001000310007/.test(await bundle(`import { ${name} } from "variates"; console.log(${name});`));
  for (const name of ["expectation", "simulation", "brownianMotion"])
    expect(await holdsDirections(name)).toBe(name === "expectation");
});

test("its types check in a strict project, and catch mistakes", () => {
  app.write("types.ts", readFileSync(new URL("usage.ts", import.meta.url)));
  const flags = "--noEmit --strict --module nodenext --target es2022 --lib es2023,dom types.ts".split(" ");
  expect(app.run(tool("tsc"), ...flags)).toBe("");
});

test("it is under 7.5 MB unpacked", () => {
  const [{ unpackedSize }] = JSON.parse(app.run("npm", "pack", "--dry-run", "--json", "--ignore-scripts", app.tarball));
  console.log(`unpacked: ${unpackedSize} bytes`);
  expect(unpackedSize).toBeLessThan(7.5e6);
});

test("publint and arethetypeswrong pass", () => {
  expect(app.run(tool("publint"), "--strict", app.tarball)).toMatch(/All good/);
  // The worker is a script to serve, and exports nothing.
  const flags = ["--profile", "esm-only", "--exclude-entrypoints", "worker", "variates.wasm", "--format", "ascii"];
  expect(app.run(tool("attw"), app.tarball, ...flags)).toMatch(/variates\/parallel/);
});

test("no build output is committed, and the lock file names no registry", () => {
  const tracked = execFileSync("git", ["ls-files"], { cwd: ROOT, encoding: "utf8" });
  expect(tracked.match(/^(dist|build)\/.*|.*\.wasm$|.*generated\.ts$/gm)).toBeNull();
  expect(readFileSync(join(ROOT, "package-lock.json"), "utf8")).not.toMatch(/"resolved":/);
  expect(readdirSync(app.path("node_modules", "variates")).sort()).toEqual([
    "CHANGELOG.md",
    "LICENSE",
    "README.md",
    "dist",
    "docs",
    "package.json",
  ]);
});
