// A folder in which the built package and the checkout's other packages can be imported, with no install.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "./consumer.js";

/** `files` maps names to their text. */
export function project(files, packages = []) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "variates-")));
  const path = (...names) => join(folder, ...names);
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules", "variates"));
  for (const name of packages) symlinkSync(join(ROOT, "node_modules", name), path("node_modules", name));
  const write = (name, text) => writeFileSync(path(name), text);
  for (const [name, text] of Object.entries({ "package.json": '{ "type": "module" }', ...files })) write(name, text);
  function node(args, env) {
    const options = { cwd: folder, encoding: "utf8", env: { ...process.env, ...env } };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    return { status, out: stdout, err: stderr };
  }
  return { folder, path, write, node, remove: () => rmSync(folder, { recursive: true }) };
}
