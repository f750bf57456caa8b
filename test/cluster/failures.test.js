// What docs/parallel.md says of Redis's URLs and of things that fail, where cluster.test.js does not cover it.

import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { Redis } from "ioredis";
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { createCluster, startWorker } from "../../dist/bullmq.js";
import * as v from "../../dist/index.js";
import { freePort, startProcess, startRedis, startWorkerProcess } from "../support/cluster.js";
import model from "../support/models.js";

const PASSWORD = "open-sesame";
const WEEK = 7 * 86400;
const module = fileURLToPath(new URL("../support/models.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "variates-"));
const until = (check) => vi.waitFor(check, { timeout: 60000, interval: 20 });
const options = (n, more) => ({ n, rng: v.createRng(5), ...more });

let redis, client;
beforeAll(async () => {
  redis = await startRedis(PASSWORD);
  client = new Redis(redis.url);
});
beforeEach(() => client.flushall());
afterAll(async () => {
  client.disconnect();
  await redis.stop();
  rmSync(folder, { recursive: true });
});

async function owned(starting) {
  const child = await starting;
  onTestFinished(() => child.stop("SIGKILL"));
  return child;
}

const worker = (file = module, lockMs = "1000") => owned(startWorkerProcess(redis.url, file, "--lock-ms", lockMs));

async function connected(url = redis.url) {
  const cluster = await createCluster({ redis: url });
  onTestFinished(() => cluster.close());
  return cluster;
}

const clients = async () => (await client.client("LIST")).trim().split("\n").length;

test("a URL may be padded, and REDISS in capitals is TLS", async () => {
  await connected(` ${redis.url}/3\n`);
  expect(await client.client("LIST")).toMatch(/ db=3 /);
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const refused = createCluster({ redis: `REDISS://:${PASSWORD}@127.0.0.1:${server.address().port}` }).catch(
    (error) => error,
  );
  const [socket] = await once(server, "connection"),
    [hello] = await once(socket, "data");
  socket.destroy();
  server.close();
  expect([hello[0], hello.includes(PASSWORD), await refused]).toEqual([0x16, false, expect.any(Error)]);
});

test.each([
  [(url) => `${url}/first`, /database .* must be a number/],
  [(url) => `${url}?db=x`, /database .* must be a number/],
  [(url) => `${url}/99`, /DB index is out of range/],
  [(url) => `${url}?keyPrefix=mine`, /keyPrefix; use queue/],
  [(url) => `${url}?maxRetriesPerRequest=3`, /remove maxRetriesPerRequest/],
  [(url) => `${url}?commandTimeout=50`, /takes only the options db, /],
  [(url) => `${url}?connectTimeout=5s`, /connectTimeout in the Redis URL must be a whole number of milliseconds/],
  [(url) => `${url}?tls=true`, /start it with rediss:/],
  [() => `redis://127.0.0.1:${redis.port}?${PASSWORD}@127.0.0.1`, /a password must be percent-encoded/],
  [(url) => url.replace("@", "%ff@"), /must be written %25/],
  [(url) => url.replace("@", "%@"), /must be written %25/],
  [(url) => url.replace("@", "/x@"), /must be a URL/],
  [(url) => ` ${url.replace(/\d+$/, "99999")}`, /must be a URL/],
])("a bad URL is an error with no password in it, and leaves no client: %#", async (change, message) => {
  for (const start of [createCluster, (given) => startWorker({ ...given, module })]) {
    const error = await start({ redis: change(redis.url) }).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(inspect(error, { showHidden: true, depth: 9 })).not.toContain(PASSWORD);
  }
  await until(async () => expect(await clients()).toBe(1));
});

test("the options of a URL work on both sides", async () => {
  const query = "connectTimeout=5000&keepAlive=1000&noDelay=false&enableReadyCheck=false&family=4&protocol=2";
  const url = `redis://127.0.0.1:${redis.port}?${query}&db=2&password=${PASSWORD}&connectionName=mine`;
  const served = await startWorker({ redis: url, module });
  onTestFinished(() => served.close());
  const { value } = await (await connected(url)).estimate({ module }, options(1e5));
  expect(value).toBe((await v.estimate(model(v), options(1e5))).value);
  expect(await client.client("LIST")).toMatch(/ name=mine .* db=2 /);
});

test.each([
  [(url) => createCluster(url), /the URL must be named/],
  [(url) => startWorker(url), /the URL must be named/],
  [(url) => createCluster({ redis: url, queue: url }), /queue must be up to 100 letters/],
  [(url) => startWorker({ redis: url, module: url }), /module must be the path/],
])("a URL in the wrong place is not shown: %#", async (start, message) => {
  const error = await start(redis.url).catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  expect(inspect(error, { showHidden: true, depth: 9 })).not.toContain(PASSWORD);
});

test("a server that repeats the start of a long password does not put it in the message", async () => {
  const bare = await owned(startRedis(undefined, "--rename-command", "AUTH", "", "--rename-command", "HELLO", ""));
  const error = await createCluster({ redis: `redis://:${PASSWORD.repeat(20)}@127.0.0.1:${bare.port}` }).catch(
    (thrown) => thrown,
  );
  expect(error.message).toMatch(/unknown command/);
  expect(error.message).not.toContain(PASSWORD);
});

test("Redis Cluster, and a queue in braces, are refused", async () => {
  const sharded = await owned(
    startRedis(
      undefined,
      "--cluster-enabled",
      "yes",
      "--cluster-port",
      String(await freePort()),
      "--cluster-config-file",
      join(folder, "nodes.conf"),
    ),
  );
  await expect(createCluster({ redis: sharded.url })).rejects.toThrow(
    /Redis Cluster is not supported; use a single server/,
  );
  await expect(createCluster({ redis: redis.url, queue: "{a}" })).rejects.toThrow(/queue must be up to 100 letters/);
});

test("a Redis that freezes is given up once, and closing does not wait for it again", async () => {
  const frozen = await owned(startRedis()),
    cluster = await createCluster({ redis: frozen.url }),
    watcher = new Redis(frozen.url);
  const run = cluster.estimate({ module }, options(1e9)).catch((error) => error);
  await until(async () => expect(await watcher.llen("bull:variates:wait")).toBeGreaterThan(0));
  watcher.disconnect();
  frozen.signal("SIGSTOP");
  const late = new Promise((resolve) => setTimeout(resolve, 15000, "late").unref());
  const error = await Promise.race([late, run.then(async (thrown) => (await cluster.close(), thrown))]);
  expect(error.message).toMatch(/no answer in 10 s/);
});

test.each(["default", "stuckInWorkers"])("SIGTERM ends a worker whose model is %s", async (name) => {
  const [child, cluster] = await Promise.all([worker(), connected()]);
  cluster.estimate({ module, name }, options(1e12)).catch(() => undefined);
  await until(async () =>
    expect(
      name === "stuckInWorkers" ? await client.llen("bull:variates:active") : await client.xlen("bull:variates:events"),
    ).toBeGreaterThan(name === "stuckInWorkers" ? 0 : 60),
  );
  expect(await child.stop("SIGTERM")).toEqual([0, null]);
});

test("with no worker a run waits, until its signal or until one comes", async () => {
  const cluster = await connected();
  await expect(cluster.estimate({ module }, options(1e5, { signal: AbortSignal.timeout(500) }))).rejects.toThrow(
    /timeout/,
  );
  const waiting = cluster.estimate({ module }, options(1e5));
  await worker();
  expect(await waiting).toEqual(await v.estimate(model(v), options(1e5)));
});

test("a second coordinator of an id joins: no range runs twice, and the checkpoint never moves back", async () => {
  const clusters = await Promise.all([connected(), connected(), worker()]),
    seen = [];
  const watch = setInterval(
    () =>
      client.get("variates:variates:run:shared").then((text) => text && seen.push(JSON.parse(text).checkpoint.rows)),
    5,
  );
  const results = await Promise.all(
    clusters.slice(0, 2).map((cluster) => cluster.estimate({ module }, options(1e8, { id: "shared" }))),
  ).finally(() => clearInterval(watch));
  expect(results).toEqual(new Array(2).fill(await v.estimate(model(v), options(1e8))));
  expect([new Set(seen).size > 5, seen]).toEqual([true, seen.toSorted((a, b) => a - b)]);
  const done = (await client.xrange("bull:variates:events", "-", "+")).flatMap(([, fields]) =>
    fields[1] === "completed" ? fields[3] : [],
  );
  expect(done).toEqual([...new Set(done)]);
});

const coordinator = (n) =>
  owned(
    startProcess(
      process.execPath,
      [fileURLToPath(new URL("coordinator.js", import.meta.url)), redis.url, "variates", module, String(n)],
      /done/,
    ),
  );

test("a coordinator that wakes after losing its run takes the result, and changes nothing", async () => {
  await worker();
  const sleeper = await coordinator(2e8);
  sleeper.signal("SIGSTOP");
  const result = await (await connected()).estimate({ module }, options(2e8, { id: "long-run" })),
    record = await client.get("variates:variates:run:long-run");
  sleeper.signal("SIGCONT");
  expect(await sleeper.exited).toEqual([0, null]);
  expect([/result (.*)/.exec(sleeper.output)[1], await client.get("variates:variates:run:long-run")]).toEqual([
    JSON.stringify(result),
    record,
  ]);
});

test.each([false, true])(
  "all that an abandoned run leaves expires within a week, with its worker going on: %s",
  async (goesOn) => {
    const child = await worker();
    const first = await coordinator(1e12);
    if (!goesOn) await child.stop("SIGTERM").then(() => sleep(500));
    await first.stop("SIGKILL");
    if (goesOn)
      await until(async () =>
        expect((await client.llen("bull:variates:wait")) + (await client.llen("bull:variates:active"))).toBe(0),
      );
    await child.stop("SIGTERM");
    const keys = await client.keys("*"),
      lives = await Promise.all(keys.map((key) => client.ttl(key)));
    expect(keys.length).toBeGreaterThan(10);
    expect(keys.filter((_, i) => lives[i] === -1 || lives[i] > WEEK)).toEqual([]);
  },
);

test("a range that throws runs once, and one that kills its workers fails after five more", async () => {
  const file = join(folder, "fatal.mjs"),
    log = join(folder, "log");
  // They act only on the run's first draw, and so agree with the coordinator on the draws that identify them.
  const [first] = v.createRng(5).sample(v.uniform(), 1);
  writeFileSync(
    file,
    `import { appendFileSync } from "node:fs";
    const inWorkers = (name, act) => (v) => v.expectation.model(v.uniform(), (x) => (x !== ${first} || !process.argv[1].endsWith("cli.js") ? x : (appendFileSync(${JSON.stringify(log)}, name), act())));
    export const throws = inWorkers("t", () => { throw new Error("no"); });
    export const kills = inWorkers("k", () => process.kill(process.pid, "SIGKILL"));`,
  );
  const cluster = await connected();
  let child = await worker(file, "300");
  await expect(cluster.estimate({ module: file, name: "throws" }, options(100))).rejects.toThrow(
    /a worker failed: .*no/,
  );
  const failed = cluster.estimate({ module: file, name: "kills" }, options(100)).catch((error) => error);
  while (!((await Promise.race([failed, child.exited])) instanceof Error)) child = await worker(file, "300");
  expect([(await failed).message, readFileSync(log, "utf8")]).toEqual([
    expect.stringMatching(/stalled more than allowable/),
    "tkkkkkk",
  ]);
});

test("a worker whose imported helpers give other results is refused, and so is their run under its id", async () => {
  const [ours, theirs] = [1, 2].map((factor) => {
    mkdirSync(join(folder, `copy${factor}`));
    writeFileSync(join(folder, `copy${factor}`, "factor.mjs"), `export default ${factor};`);
    writeFileSync(
      join(folder, `copy${factor}`, "model.mjs"),
      'import factor from "./factor.mjs"; export default (v) => v.expectation.model(v.uniform(), (x) => factor * x);',
    );
    return join(folder, `copy${factor}`, "model.mjs");
  });
  await worker(theirs);
  const cluster = await connected();
  await expect(cluster.estimate({ module: ours }, options(1e5))).rejects.toThrow(/its functions give other results/);
  expect((await cluster.estimate({ module: theirs }, options(1e5, { id: "one" }))).value).toBeCloseTo(1, 1);
  await expect(cluster.estimate({ module: ours }, options(1e5, { id: "one" }))).rejects.toThrow(/belongs to a run/);
});

test("trials that do not repeat are refused before anything is queued", async () => {
  const file = join(folder, "unrepeatable.mjs");
  writeFileSync(
    file,
    "export default (v) => v.simulate.model(v.simulation((draw) => draw.normal(), {}, { repeatable: false }));",
  );
  const cluster = await connected();
  await expect(cluster.estimate({ module: file }, options(1e4))).rejects.toThrow(
    /cluster: this needs trials that repeat/,
  );
  expect(await client.keys("variates:*")).toEqual([]);
});
