// Real Redis servers on loopback, and worker processes.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a process, and waits until it prints `ready`. */
export async function startProcess(command, args, ready) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"] });
  const exited = once(child, "close");
  const handle = { output: "", exited, signal: (name) => child.kill(name), stop: (name) => (child.kill(name), exited) };
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (chunk) => ready.test((handle.output += chunk)) && resolve());
    exited.then(() => reject(new Error(`${command} ended early: ${handle.output}`)), reject);
  });
  return handle;
}

export async function startRedis(password, ...more) {
  const port = await freePort();
  const args = [
    "--bind",
    "127.0.0.1",
    "--port",
    String(port),
    "--save",
    "",
    "--dir",
    tmpdir(),
    ...(password ? ["--requirepass", password] : []),
    ...more,
  ];
  const server = await startProcess("redis-server", args, /Ready to accept/);
  return Object.assign(server, { port, url: `redis://${password ? `:${password}@` : ""}127.0.0.1:${port}` });
}

export function startWorkerProcess(url, module, ...flags) {
  return startProcess(process.execPath, [CLI, "worker", "--redis", url, ...flags, module], /serving/);
}
