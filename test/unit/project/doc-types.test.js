// The examples as TypeScript, and the API page, against the built declarations.

import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "../../support/consumer.js";
import { PAGES, blocksOf, emptyFolder, textOf } from "../../support/docs.js";

const folder = emptyFolder("types");

function write(name, code) {
  writeFileSync(join(folder, name), `${code}\nexport {};\n`);
  return join(folder, name);
}

const examples = PAGES.flatMap((page) =>
  blocksOf(page, "js").map((code, i) => {
    const [, name = `${basename(page, ".md")}-${i + 1}`] = /^\/\/ (\w+)\.js\n/.exec(code) ?? [];
    return write(`${name}.ts`, code);
  }),
);
const slip = write("slip.ts", 'import { normal } from "variates"; const twice = (x) => 2 * x; normal({ sigma: 1 });');

const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")),
  entries = Object.values(exports).flatMap(({ types }) => (types ? join(ROOT, types.default) : []));

const program = ts.createProgram([...examples, slip, ...entries], {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  types: ["node"],
  skipLibCheck: true,
});

const faultsOf = (file) =>
  ts
    .getPreEmitDiagnostics(program, program.getSourceFile(file))
    .map(({ messageText }) => `${basename(file)}: ${ts.flattenDiagnosticMessageText(messageText, " ").slice(0, 300)}`);

test("every example passes in strict TypeScript, which does catch slips", () => {
  expect(examples.flatMap(faultsOf)).toEqual([]);
  expect(faultsOf(slip)).toHaveLength(2);
});

test("the API page names every export, types too", () => {
  const checker = program.getTypeChecker(),
    names = entries.flatMap((file) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map(({ name }) => name),
    ),
    page = textOf("docs/api.md");
  expect(names).toContain("SimulationResult");
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(page))).toEqual([]);
});
