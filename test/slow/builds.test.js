// Build tools rewrite a function before `compile` reads it. That changes no value.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import * as esbuild from "esbuild";
import { minify } from "terser";
import * as vite from "vite";
import { expect, test } from "vitest";
import { emptyFolder } from "../support/docs.js";
import { firstDifference, randomProgram } from "../support/programs.js";

const folder = emptyFolder("builds"),
  entry = join(folder, "entry.ts");
const source = `import * as v from "variates"; import { compile } from "variates/compile";
  ${readFileSync(new URL("../support/zoo.js", import.meta.url), "utf8").replaceAll("export ", "")}
  console.log(JSON.stringify(Object.values(compiledZoo(v, compile)).map((each) => digest(v.createRng(1).sample(each, 600)))));`;
writeFileSync(entry, source);

function run(code) {
  writeFileSync(join(folder, "built.js"), code);
  return execFileSync(process.execPath, [join(folder, "built.js")], { encoding: "utf8" });
}

const byEsbuild = (options) => async (code) =>
  (await esbuild.transform(code, { format: "esm", minify: true, ...options })).code;
const byTerser = async (code) => (await minify(code, { module: true, compress: { passes: 2 } })).code;
const expected = run(source);

test.each([
  ["esbuild", byEsbuild()],
  ["esbuild with keepNames", byEsbuild({ keepNames: true })],
  ["terser", byTerser],
  [
    "Vite",
    async () => {
      const build = { write: false, modulePreload: false, rollupOptions: { input: entry, external: [/^variates/] } };
      return (await vite.build({ root: folder, configFile: false, logLevel: "error", build })).output[0].code;
    },
  ],
])("%s", async (_, build) => {
  const code = await build(source);
  expect(code.length).toBeLessThan(0.8 * source.length);
  expect(run(code)).toBe(expected);
});

test("tsx", () => {
  const tsx = createRequire(import.meta.url).resolve("tsx/cli");
  expect(execFileSync(process.execPath, [tsx, entry], { encoding: "utf8", cwd: folder })).toBe(expected);
});

test.each([
  ["esbuild", byEsbuild()],
  ["terser", byTerser],
])("random programs keep their meaning after %s", async (_, build) => {
  for (let seed = 1000; seed < 1060; seed++) {
    const text = /^use\(([^]*)\);?\s*$/.exec(await build(`use(${randomProgram(seed)})`))[1];
    expect(firstDifference(seed, text)).toBeUndefined();
  }
});
