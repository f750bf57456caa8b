import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import * as v from "variates";
import { expect, test } from "vitest";
import { CLI } from "../../support/cluster.js";
import { ROOT } from "../../support/consumer.js";
import { PAGES, blocksOf, emptyFolder, needsRedis, runBlock, textOf } from "../../support/docs.js";

const examples = PAGES.flatMap((page) => blocksOf(page, "js").map((code, i) => [page, i + 1, code]));

test.each(examples.filter(([, , code]) => !needsRedis(code)))("%s: example %i gives what it says", (page, _, code) => {
  expect(() => runBlock(page, code)).not.toThrow();
});

test("a false claim in an example is caught", () => {
  expect(() => runBlock("README.md", "Math.PI; // → 3.141")).toThrow(/is not 3.141/);
});

test.each(blocksOf("docs/command-line.md", "sh").join("").trim().split("\n"))("%s", (line) => {
  const command = line.replace("npx variates", `"${process.execPath}" "${CLI}"`);
  expect(execSync(command, { cwd: emptyFolder("commands"), stdio: "pipe" }).length).toBeGreaterThan(0);
});

test("every export and every method is in the docs", () => {
  const text = PAGES.map(textOf).join("");
  const names = [...Object.keys(v), ...v.catalogue().flatMap(({ methods }) => methods)];
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(text))).toEqual([]);
});

test.each(PAGES)("the links of %s lead somewhere in the installed package", (page) => {
  const anchors = (path) =>
    Array.from(textOf(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w ]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = Array.from(textOf(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)).filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    const isInPackage = /^(docs\/|README.md$|CHANGELOG.md$|LICENSE$)/.test(path);
    return !isInPackage || !existsSync(join(ROOT, path)) || (anchor && !anchors(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
