// The lint rules that keep the layout. Each is shown a line that it must refuse, and one that it must allow.

import { readFileSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { ROOT } from "../../support/consumer.js";

const eslint = new ESLint({ cwd: ROOT });

async function faultsOf(file, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `src/${file}` });
  return messages.map(({ ruleId }) => ruleId);
}

test.each([
  ["core/checks/a.ts", "../kernel/index.js", "../kernel/instance.js"],
  ["tools/cli/a.ts", "../../core/kernel/index.js", "../../core/kernel/generated.js"],
  ["core/kernel/a.ts", "./span.js", "../checks/rules.js"],
  ["core/distributions/inversion/a.ts", "../families/normal.js", "../composition/mixture.js"],
  ["core/distributions/base/json.ts", "../vectors/box.js", "../../streams/rng.js"],
  ["core/streams/a.ts", "../distributions/base/source.js", "../../studies/jobs/run.js"],
  ["studies/jobs/a.ts", "../statistics/summary.js", "../estimate/estimators.js"],
  ["studies/estimate/a.ts", "../../core/streams/rng.js", "../../index.js"],
  ["studies/simulate/draw/a.ts", "../../../core/streams/rng.js", "../simulation.js"],
  ["studies/compare/a.ts", "../simulate/simulation.js", "../../compile/index.js"],
  ["events/a.ts", "../studies/simulate/simulation.js", "../hosts/parallel/pool.js"],
  ["hosts/parallel/a.ts", "../../compile/index.js", "../../tools/cli/run.js"],
  ["tools/report/a.ts", "../../studies/fit/fit.js", "../cli/run.js"],
  ["compile/bind/a.ts", "../syntax/errors.js", "../plan/plan.js"],
  ["compile/plan/a.ts", "../ir/instructions.js", "../lower/builder.js"],
  ["compile/lower/a.ts", "../plan/plan.js", "../library/globals.js"],
  ["compile/backends/machine/a.ts", "../../ir/operations.js", "../wasm/fusion.js"],
  ["compile/backends/wasm/a.ts", "../machine/layout.js", "../../compiled.js"],
])("%s may import %s, and not %s", async (file, allowed, refused) => {
  expect(await faultsOf(file, `import "${allowed}";`)).toEqual([]);
  expect(await faultsOf(file, `import "${refused}";`)).toEqual(["project/layers"]);
});

test("only the kernel's binding reads an address", async () => {
  const code = "export const next = (span: { address: number }): number => span.address + 8;";
  expect(await faultsOf("core/kernel/a.ts", code)).toEqual([]);
  expect(await faultsOf("core/streams/a.ts", code)).toEqual(["no-restricted-syntax"]);
});

test("no two files import each other", () => {
  const files = readdirSync(join(ROOT, "src"), { recursive: true }).filter((file) => file.endsWith(".ts"));
  const importsOf = (file) =>
    Array.from(
      readFileSync(join(ROOT, "src", file), "utf8").matchAll(/from "(\.[^"]+)\.js"/g),
      ([, path]) => `${join(dirname(file), path)}.ts`,
    );
  const imports = new Map(files.map((file) => [file, importsOf(file)]));
  expect(imports.get("core/index.ts").length).toBeGreaterThan(20);
  expect(files.filter((file) => imports.get(file).some((other) => imports.get(other)?.includes(file)))).toEqual([]);
});

test("each folder's index opens with a line on what it holds", () => {
  const files = readdirSync(join(ROOT, "src"), { recursive: true }).filter((file) => basename(file) === "index.ts");
  expect(files.length).toBeGreaterThan(20);
  expect(files.filter((file) => !readFileSync(join(ROOT, "src", file), "utf8").startsWith("// "))).toEqual([]);
});
