import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { createCluster } from "../../dist/bullmq.js";
import { compile } from "../../dist/compile.js";
import * as v from "../../dist/index.js";
import { CLI, freePort, startProcess, startRedis, startWorkerProcess } from "../support/cluster.js";
import { blocksOf, needsRedis, runBlock } from "../support/docs.js";
import * as models from "../support/models.js";

const PASSWORD = "open-sesame";
const module = fileURLToPath(new URL("../support/models.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "variates-"));
const until = (check) => vi.waitFor(check, { timeout: 60000, interval: 10 });
const alone = (name, options) => v.estimate(models[name](v), { ...options, rng: v.createRng(5) });

let redis, client, queue, jobs, cluster, started;
let queues = 0;

beforeAll(async () => {
  redis = await startRedis(PASSWORD);
  client = new Redis(redis.url, { maxRetriesPerRequest: null });
});

afterAll(async () => {
  client.disconnect();
  await redis.stop();
  rmSync(folder, { recursive: true });
});

beforeEach(async () => {
  queue = `test-${queues++}`;
  jobs = new Queue(queue, { connection: client });
  cluster = await createCluster({ redis: redis.url, queue });
  started = [];
});

afterEach(async () => {
  await cluster.close();
  await jobs.close();
  await Promise.all(started.map((child) => child.stop("SIGKILL")));
});

async function worker(file = module, lockMs = "1000") {
  started.push(await startWorkerProcess(redis.url, file, "--queue", queue, "--lock-ms", lockMs));
  return started.at(-1);
}

async function coordinator(n) {
  const script = fileURLToPath(new URL("coordinator.js", import.meta.url));
  started.push(await startProcess(process.execPath, [script, redis.url, queue, module, String(n)], /done/));
  return started.at(-1);
}

const run = (name, options) => cluster.estimate({ module, name }, { ...options, rng: v.createRng(5) });
const jobCount = () => jobs.getJobCountByTypes("waiting", "active", "completed", "failed", "delayed");
const reached = ({ output }) => [...output.matchAll(/done (\d+)\n/g)].map(([, done]) => Number(done));

test("a killed worker and a restarted coordinator give exactly the single-threaded result", async () => {
  const n = 1e9;
  const [doomed] = await Promise.all([worker(), worker()]);
  const first = await coordinator(n);
  await until(() => expect(reached(first).at(-1)).toBeGreaterThan(n / 10));
  // Stopped first, so that it is certain to die with a range in hand.
  await until(async () => {
    doomed.signal("SIGCONT");
    await until(async () => expect(await jobs.getActiveCount()).toBe(2));
    doomed.signal("SIGSTOP");
    expect(await jobs.getActiveCount()).toBe(2);
  });
  await doomed.stop("SIGKILL");
  await first.stop("SIGKILL");
  expect(first.output).not.toContain("result");

  const second = await coordinator(n);
  // Only the latest events are kept, so this one is looked for while the run goes on.
  await until(async () => {
    const events = await client.xrange(`bull:${queue}:events`, "-", "+");
    expect(events.some(([, fields]) => fields.includes("stalled"))).toBe(true);
  });
  expect(await second.exited).toEqual([0, null]);
  expect(reached(second)[0]).toBeGreaterThan(reached(first).at(-1));
  expect(/result (.*)/.exec(second.output)[1]).toBe(JSON.stringify(await alone("default", { n })));
  expect(await jobCount()).toBe(0);
});

test("every design equals one thread, and leaves no job behind", async () => {
  await Promise.all([worker(), worker()]);
  for (const name of ["pairs", "cubes", "controlled", "tail", "disc", "scrambled"]) {
    for (const options of [{ n: 700001 }, { n: 1e12, relativeError: 0.003 }]) {
      expect(await run(name, options)).toEqual(await alone(name, options));
    }
  }
  expect(await jobCount()).toBe(0);
});

test("two coordinators of one id share its ranges, and each counts once", async () => {
  await worker();
  const options = { n: 3e7, id: "twice" };
  const expected = await alone("default", { n: 3e7 });
  expect(await Promise.all([run("default", options), run("default", options)])).toEqual([expected, expected]);
  expect(await run("default", options)).toEqual(expected);
  await expect(run("default", { n: 5, id: "twice" })).rejects.toThrow(/belongs to a run with a different/);
});

test("a job of 1e12 draws is queued a little at a time, and an abort clears it", async () => {
  await worker();
  const controller = new AbortController();
  const counts = [];
  const onProgress = () => jobCount().then((count) => counts.push(count) > 25 && controller.abort());
  await expect(run("default", { n: 1e12, signal: controller.signal, onProgress })).rejects.toThrow(/aborted/);
  expect(Math.max(...counts)).toBeGreaterThan(1);
  expect(Math.max(...counts)).toBeLessThan(40);
  expect(await jobCount()).toBe(0);
});

test("a range whose blocks take nearly half of its lock keeps it, and runs once", async () => {
  const file = join(folder, "slow.mjs");
  // It sleeps once in each block, so that a block takes as long on a busy machine as on an idle one.
  writeFileSync(
    file,
    `const cell = new Int32Array(new SharedArrayBuffer(4));
    let calls = 0;
    const slow = (x) => (++calls % 2048 === 0 && Atomics.wait(cell, 0, 0, 450), x);
    export default (v) => v.expectation.model(v.uniform(), slow);`,
  );
  await Promise.all([worker(file, "1000"), worker(file, "1000")]);
  const result = await cluster.estimate({ module: file }, { n: 32768, rng: v.createRng(5) });
  expect(result).toEqual(v.expectation(v.uniform(), (x) => x, { n: 32768, rng: v.createRng(5) }));
  const events = await client.xrange(`bull:${queue}:events`, "-", "+");
  expect(events.filter(([, fields]) => fields.includes("stalled"))).toEqual([]);
});

test("an error in the model arrives with its message and stack", async () => {
  await worker();
  const error = await run("throwing", { n: 1e7 }).catch((thrown) => thrown);
  expect(error.message).toMatch(/fn threw at x = 0\.99999.*too close to one/);
  expect(error.stack).toMatch(/at explode .*models\.js/);
});

test("a worker with another model refuses, and says why", async () => {
  const file = join(folder, "other.mjs");
  writeFileSync(file, readFileSync(module, "utf8").replace("x * x", "x"));
  const other = await worker(file);
  await expect(run("default", { n: 1e5 })).rejects.toThrow(/a different model file/);
  await until(() => expect(other.output).toMatch(/refused a job: the job is for a different model file/));
});

test("a worker checks every field of a payload", async () => {
  const controller = new AbortController();
  const waiting = expect(run("default", { n: 100, signal: controller.signal })).rejects.toThrow(/aborted/);
  await until(async () => expect(await jobCount()).toBe(1));
  const [{ data }] = await jobs.getWaiting();
  controller.abort();
  await waiting;
  await worker();
  for (const [payload, reason] of [
    [{ ...data, version: 2 }, /stream version 2, and this worker has version 1/],
    [{ ...data, name: "./other.js" }, /no export "\.\/other\.js"/],
    [{ ...data, name: "constructor" }, /no export "constructor"/],
    [{ ...data, name: "pairs" }, /a different model than/],
    [{ ...data, path: "other.js" }, /invalid field "path"/],
    [{ ...data, key: "00" }, /invalid field "key"/],
    [{ ...data, to: 1e15 }, /not a run of whole shards/],
    [{ ...data, from: 7 }, /not a run of whole shards/],
    ["text", /not an object/],
  ]) {
    const { id } = await jobs.add("range", payload);
    await until(async () => expect((await jobs.getJob(id)).failedReason).toMatch(reason));
  }
});

test("a Redis that refuses, is silent or goes away is an error without the password", async () => {
  const silent = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
  await once(silent, "listening");
  const at = (port, password = PASSWORD) => `redis://:${password}@127.0.0.1:${port}`;
  const brief = await startRedis(PASSWORD);
  started.push(brief);
  const stranded = await createCluster({ redis: brief.url });
  const cases = [
    [createCluster({ redis: at(await freePort()) }), /ECONNREFUSED/],
    [createCluster({ redis: at(silent.address().port) }), /no answer in 10 s/],
    [createCluster({ redis: at(redis.port, `${PASSWORD}-not`) }), /WRONGPASS/],
    [createCluster({ redis: `http://:${PASSWORD}@127.0.0.1` }), /must be a URL such as/],
    [stranded.estimate({ module }, { n: 1e6 }), /Redis at 127\.0\.0\.1:\d+ failed/],
  ].map(async ([promise, reason]) => {
    const { stack } = await promise.catch((thrown) => thrown);
    expect(stack).toMatch(reason);
    expect(stack).not.toContain(PASSWORD);
  });
  await Promise.all([brief.stop("SIGKILL"), ...cases]);
  await stranded.close();
  silent.close();

  const { status, stderr } = spawnSync(process.execPath, [CLI, "worker", "--redis", at(await freePort()), module]);
  expect([status, stderr.toString()]).toEqual([1, expect.stringMatching(/^error: .*ECONNREFUSED.*\n$/)]);
  expect(stderr.toString()).not.toContain(PASSWORD);
});

test("the example in the docs gives what it says", () => {
  const [code] = blocksOf("docs/parallel.md", "js").filter(needsRedis);
  expect(() => runBlock("docs/parallel.md", code, { VARIATES_REDIS: redis.url })).not.toThrow();
});

test("a simulation's summaries are those of one thread", async () => {
  await worker();
  const shared = await cluster.estimate({ module, name: "lossSummary" }, { n: 2e5, rng: v.createRng(5) });
  const single = await alone("lossSummary", { n: 2e5 });
  expect(JSON.stringify(shared)).toBe(JSON.stringify(single));
  expect(shared.draws.total.every((x, i) => x === single.draws.total[i])).toBe(true);
});

test("a compiled model needs no module, but a worker that allows it", async () => {
  const model = v.expectation.model(
    v.normal(),
    compile((z, { k }) => Math.exp(k * z), { k: 0.5 }),
  );
  const job = () => cluster.estimate(model, { n: 3e6, rng: v.createRng(5) });
  const strict = await worker();
  await expect(job()).rejects.toThrow(/only a worker started with --allow-compiled/);
  await strict.stop("SIGTERM");
  const flags = ["worker", "--redis", redis.url, "--queue", queue, "--allow-compiled"];
  started.push(await startProcess(process.execPath, [CLI, ...flags], /serving/));
  expect(await job()).toEqual(await v.estimate(model, { n: 3e6, rng: v.createRng(5) }));
});

test("the draws of chains are those of one thread", async () => {
  await worker();
  const shared = await cluster.estimate({ module, name: "chains" }, { n: 9999, rng: v.createRng(5) });
  expect(JSON.stringify(shared)).toBe(JSON.stringify(await alone("chains", { n: 9999 })));
});

test("what follows a run is that of one thread", async () => {
  const flags = ["worker", "--redis", redis.url, "--queue", queue, "--allow-compiled"],
    options = () => ({ n: 6e4, rng: v.createRng(5) });
  started.push(await startProcess(process.execPath, [CLI, ...flags], /serving/));
  for (const model of Object.values(models.answers(v, compile)))
    expect(JSON.stringify(await cluster.estimate(model, options()))).toBe(
      JSON.stringify(await v.estimate(model, options())),
    );
});
