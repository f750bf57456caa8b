// Runs the examples in the docs, in a folder inside the package, from which "variates" is the built package.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./consumer.js";

export const PAGES = [
  "README.md",
  "CHANGELOG.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true }).flatMap((name) =>
    name.endsWith(".md") ? [`docs/${name}`] : [],
  ),
];

export const textOf = (page) => readFileSync(join(ROOT, page), "utf8");

export function blocksOf(page, language) {
  return Array.from(textOf(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm")), ([, code]) => code);
}

export const needsRedis = (code) => code.includes("variates/bullmq");

export function emptyFolder(name) {
  const folder = join(ROOT, "build", "docs", name.replace(/\W/g, "-"));
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Runs one block. Blocks of the page that start with a file's name lie beside it as those files. */
export function runBlock(page, code, env = {}) {
  const folder = emptyFolder(page);
  for (const block of blocksOf(page, "js")) {
    const [, name] = /^\/\/ (\w+\.js)\n/.exec(block) ?? [];
    if (name) writeFileSync(join(folder, name), block);
  }
  const checked = code
    .replace(/^(.*); \/\/ → (.*)$/gm, (_, expression, shown) => `shows(${expression}, ${JSON.stringify(shown)});`)
    .replace(
      /^(.*); \/\/ throws (.*)$/gm,
      (_, expression, shown) => `throws(() => ${expression}, ${JSON.stringify(shown)});`,
    );
  if (/→|\/\/ throws/.test(checked)) throw new Error(`a claim is not on one line with its expression:\n${code}`);
  const file = join(folder, "example.js");
  writeFileSync(file, `import { shows, throws } from "${new URL("claims.js", import.meta.url)}";\n${checked}`);
  execFileSync(process.execPath, [file], { cwd: folder, stdio: "pipe", env: { ...process.env, ...env } });
}
