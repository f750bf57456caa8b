// The package names all the code of others that it holds, with its terms.

import { readFileSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { rolldown } from "rolldown";
import { expect, test } from "vitest";
import { trimDependencies } from "../../../scripts/trim.js";

const ROOT = new URL("../../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");
const wordsOf = (text) => text.replace(/\s+/g, " ").trim();
const matchesOf = (text, pattern) => Array.from(text.matchAll(pattern), ([, found]) => found);

const LICENSE = read("LICENSE");

/** What draws a report is minified, so it is read as it was before that, with the notices of the built file. */
async function unminifiedPrint() {
  const input = fileURLToPath(new URL("src/tools/report/print.ts", ROOT));
  const bundle = await rolldown({ input, plugins: [trimDependencies], resolve: { mainFields: ["module", "main"] } });
  const { output } = await bundle.generate({ format: "cjs", comments: { legal: false } });
  return `${output[0].code}\n${read("dist/print.cjs")}`;
}

const BUILT = await Promise.all(
  readdirSync(new URL("dist", ROOT))
    .filter((name) => /\.c?js$/.test(name))
    .map((name) => (name === "print.cjs" ? unminifiedPrint() : read(`dist/${name}`))),
);

/** The bundler marks where each module of a file came from. */
const heldBy = (code) => new Set(matchesOf(code, /^\/\/.*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm));
const namedBy = (code) => matchesOf(code, /^\/\*! (.*)\n\n/gm).flatMap((names) => names.split(", "));

test("each package in a built file has its notice there, or in LICENSE", () => {
  const listed = matchesOf(LICENSE, /^- ([^\s,:]+)[,:]/gm);
  for (const code of BUILT) expect([...namedBy(code), ...listed]).toEqual(expect.arrayContaining([...heldBy(code)]));
  expect(BUILT.flatMap((code) => [...heldBy(code)])).toEqual(expect.arrayContaining(["linkedom", "comlink"]));
});

test.each([
  ["internmap", "InternMap = class"],
  ["isoformat", "function formatYear("],
])("so has %s, which comes inside another package's file", (name, mark) => {
  const holders = BUILT.filter((code) => code.includes(mark));
  expect(holders.length).toBeGreaterThan(0);
  for (const code of holders) {
    expect(namedBy(code)).toContain(name);
    expect(code).toContain(read(`node_modules/${name}/LICENSE`).trim());
  }
});

test("LICENSE has the notices of AssemblyScript's Math, and the Apache License in full", () => {
  const [, sun] = /SUN COPYRIGHT NOTICE\n\/\/\n([^]*?)\/\/\n/.exec(
    read("node_modules/assemblyscript/std/assembly/math.ts"),
  );
  for (const line of sun.trim().split("\n")) expect(LICENSE).toContain(line.slice("// ".length));
  for (const holder of ["Rich Felker", "Arm Limited", "Chen-Pang He"]) expect(LICENSE).toContain(holder);
  expect(LICENSE).toContain(/^Copyright.*/m.exec(read("node_modules/quick-lru/license"))[0]);
  const [terms] = read("node_modules/assemblyscript/LICENSE").split("END OF TERMS");
  expect(wordsOf(LICENSE)).toContain(wordsOf(terms));
  expect(read("dist/NOTICE.assemblyscript.txt")).toBe(read("node_modules/assemblyscript/NOTICE"));
});

test("package.json lists every licence", () => {
  const names = new Set(BUILT.flatMap((code) => [...heldBy(code), ...namedBy(code)]));
  const used = Object.entries(JSON.parse(read("package-lock.json")).packages)
    .filter(([path]) => names.has(path.split("node_modules/").at(-1)))
    .map(([, { license }]) => license);
  // The last two are those of the direction numbers and of fdlibm.
  expect(JSON.parse(read("package.json")).license.split(" AND ")).toEqual(
    expect.arrayContaining([...used, "BSD-3-Clause", "SunPro"]),
  );
});
