// Puts the licences of the packages that a chunk holds at its end.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";

/** The project's own LICENSE speaks for these. */
const COVERED = ["comlink", "@assemblyscript/loader"];

function noticeOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} is bundled, but has no licence file`);
  return readFileSync(join(folder, file), "utf8").trim().replaceAll("*/", "* /");
}

export const notices = {
  name: "notices",
  generateBundle(_, files) {
    for (const chunk of Object.values(files).filter(({ type }) => type === "chunk")) {
      const namesByNotice = new Map();
      for (const id of chunk.moduleIds) {
        const [folder, name] = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll("\\", "/")) ?? [];
        if (!folder || COVERED.includes(name)) continue;
        const notice = noticeOf(folder);
        namesByNotice.set(notice, (namesByNotice.get(notice) ?? new Set()).add(name));
      }
      for (const [notice, names] of namesByNotice) chunk.code += `\n/*! ${[...names].join(", ")}\n\n${notice}\n*/\n`;
    }
  },
};
