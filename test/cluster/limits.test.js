// A cluster under strain: a small server, a slow coordinator, a stuck trial and an outage.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { createCluster } from "../../dist/bullmq.js";
import { compile } from "../../dist/compile.js";
import * as v from "../../dist/index.js";
import { CLI, startProcess, startRedis, startWorkerProcess } from "../support/cluster.js";

const folder = mkdtempSync(join(tmpdir(), "variates-")),
  module = join(folder, "models.mjs");
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(
  module,
  `export const rows = (v) => v.simulate.model(v.uniformBox({ min: [0, 0, 0], max: [1, 1, 1] }));
  export const mean = (v) => v.expectation.model(v.uniform(), (x) => x);
  export const chains = (v) => v.mcmc.model({ parameters: { x: { length: 4 } }, logDensity: ({ x }) => -x.reduce((s, y) => s + y * y, 0) });
  // The coordinator tries a function on a few draws, none of which lies in this band.
  export const stuck = (v) => v.expectation.model(v.normal(), (x) => { while (x > 2 && x < 2.001); return x; });`,
);
const models = await import(module),
  options = (n, more) => ({ n, rng: v.createRng(5), ...more }),
  MB = 2 ** 20;

async function owned(starting) {
  const child = await starting;
  onTestFinished(() => child.stop("SIGKILL"));
  return child;
}

async function setUp(...serverFlags) {
  const redis = await owned(startRedis(undefined, ...serverFlags)),
    client = new Redis(redis.url).on("error", () => undefined),
    cluster = await createCluster({ redis: redis.url });
  onTestFinished(() => (client.disconnect(), cluster.close()));
  const worker = (lockMs = "5000") => owned(startWorkerProcess(redis.url, module, "--lock-ms", lockMs)),
    run = (name, n, more) => cluster.estimate({ module, name }, options(n, more));
  const bytesKept = async () =>
    (await Promise.all((await client.keys("*")).map((key) => client.memory("USAGE", key, "SAMPLES", 0)))).reduce(
      (a, b) => a + b,
      0,
    );
  return { redis, client, cluster, worker, run, bytesKept };
}

test("runs that are larger than the server finish side by side, and leave under 1 MB", async () => {
  const { worker, run, bytesKept } = await setUp("--maxmemory", "40mb");
  await Promise.all([worker(), worker()]);
  const results = await Promise.all([run("rows", 3e6), run("rows", 3e6), run("chains", 1.5e6)]);
  const alone = [await v.estimate(models.rows(v), options(3e6)), await v.estimate(models.chains(v), options(1.5e6))];
  expect(results.map((result) => JSON.stringify(result))).toEqual([0, 0, 1].map((i) => JSON.stringify(alone[i])));
  expect(await bytesKept()).toBeLessThan(MB);
});

test("a long model is stored once, and removed", async () => {
  const { redis, cluster, bytesKept } = await setUp(),
    table = v.createRng(1).sample(v.uniform(), 5e4),
    model = v.expectation.model(
      v.integers({ min: 0, max: 5e4 - 1 }),
      compile((i, { table }) => table[i], { table }),
    );
  const result = cluster.estimate(model, options(1e7));
  await vi.waitFor(async () => expect(await bytesKept()).toBeGreaterThan(MB / 2), 10000);
  expect(await bytesKept()).toBeLessThan(2 * MB);
  await owned(startProcess(process.execPath, [CLI, "worker", "--redis", redis.url, "--allow-compiled"], /serving/));
  expect(await result).toEqual(await v.estimate(model, options(1e7)));
  expect(await bytesKept()).toBeLessThan(MB / 4);
});

test("a coordinator that is busy for longer than its lease goes on where it was", async () => {
  const { worker, run } = await setUp(),
    seen = [];
  await worker();
  function onProgress({ done }) {
    if ([2, 4].includes(seen.push(done))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3500);
  }
  expect((await run("rows", 2e5, { onProgress })).n).toBe(2e5);
  expect(seen).toEqual([...new Set(seen)].sort((a, b) => a - b));
});

test("a stuck trial fails its run, and the workers take the next", async () => {
  const { worker, run } = await setUp(),
    workers = await Promise.all([worker("1000"), worker("1000")]);
  await expect(run("stuck", 1e7)).rejects.toThrow(
    /ran for over 1000 ms, so its thread was ended; look for an endless loop/,
  );
  expect(await run("mean", 1e6)).toEqual(await v.estimate(models.mean(v), options(1e6)));
  for (const { output } of workers) expect(output.match(/gave up a run/g)?.length ?? 0).toBeLessThan(3);
});

test("a run that starts just after an outage waits for the client to reconnect", async () => {
  const { redis, worker, run } = await setUp();
  await redis.stop("SIGKILL");
  await expect(run("mean", 1e4)).rejects.toThrow(/no answer in 10 s/);
  await owned(startRedis(undefined, "--port", String(redis.port)));
  const [result] = await Promise.all([run("mean", 1e4), worker()]);
  expect(result.n).toBe(1e4);
});
