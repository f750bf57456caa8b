// Puts the licences of the packages that a chunk holds at its end.

import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

/** The project's own LICENSE speaks for these. A notice in their chunks would weigh on every user's bundle. */
const COVERED = ["comlink", "@assemblyscript/loader", "quick-lru"];

/** The installed package that a file belongs to, if any. */
function packageOf(path) {
  const [folder, name] = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path.replaceAll("\\", "/")) ?? [];
  return folder && { folder, name };
}

function dependenciesOf({ folder }) {
  const manifest = join(folder, "package.json");
  const names = Object.keys(JSON.parse(readFileSync(manifest, "utf8")).dependencies ?? {});
  const { resolve } = createRequire(manifest);
  return names
    .filter((name) => !name.startsWith("@types/"))
    .map((name) => {
      const home = resolve.paths(name).find((path) => existsSync(join(path, name)));
      return { folder: join(home, name), name };
    });
}

const withDependencies = (held) => [held, ...dependenciesOf(held).flatMap(withDependencies)];

/** A package that is published as a bundle holds its dependencies, and so does not import them. */
function inlinedIn(held, context) {
  const imported = Array.from(context.getModuleIds())
    .filter((id) => packageOf(id)?.folder === held.folder)
    .flatMap((id) => context.getModuleInfo(id).importedIds)
    .map((id) => packageOf(id)?.name ?? id);
  return dependenciesOf(held)
    .filter(({ name }) => !imported.includes(name))
    .flatMap(withDependencies);
}

function noticeOf({ folder }) {
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|copying|notice)/i.test(name));
  if (files.length === 0)
    throw new Error(`${folder} is bundled, but has no licence file; put its notice in LICENSE, and list it in COVERED`);
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  return texts.join("\n\n").replaceAll("*/", "* /");
}

function noticesOf(chunk, context) {
  const bundled = new Map(chunk.moduleIds.flatMap((id) => packageOf(id) ?? []).map((held) => [held.folder, held]));
  const all = Array.from(bundled.values()).flatMap((held) => [held, ...inlinedIn(held, context)]);
  const namesByNotice = new Map();
  for (const held of all.filter(({ name }) => !COVERED.includes(name))) {
    const notice = noticeOf(held);
    namesByNotice.set(notice, (namesByNotice.get(notice) ?? new Set()).add(held.name));
  }
  return Array.from(namesByNotice, ([notice, names]) => `\n/*! ${[...names].join(", ")}\n\n${notice}\n*/\n`).join("");
}

export const notices = {
  name: "notices",
  generateBundle(_, files) {
    for (const chunk of Object.values(files).filter(({ type }) => type === "chunk"))
      chunk.code += noticesOf(chunk, this);
    // The Apache License asks that this file go with the code. The kernel holds AssemblyScript's standard library.
    const source = readFileSync(new URL("../node_modules/assemblyscript/NOTICE", import.meta.url), "utf8");
    this.emitFile({ type: "asset", fileName: "NOTICE.assemblyscript.txt", source });
  },
};
