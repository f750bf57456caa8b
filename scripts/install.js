// Installs the tools in a fresh clone, so that `npm start` and `npm test` each work alone. Installing builds the package too.

import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const root = new URL("..", import.meta.url),
  has = (path) => existsSync(new URL(path, root)),
  run = (command) => execSync(command, { cwd: root, stdio: "inherit" });

if (!has("node_modules/assemblyscript")) run("npm ci --include=dev --no-audit --no-fund");
if (!has("dist/cli.js")) run("npm run build");
