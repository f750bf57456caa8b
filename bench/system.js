// Rows that start threads or processes. Each gives a ratio, to hold against its target.

import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import * as v from "variates";
import { createPool } from "variates/parallel";
import { startRedis, startWorkerProcess } from "../test/support/cluster.js";
import { measure } from "./measure.js";
import makeModel from "./model.js";

const model = { module: new URL("model.js", import.meta.url) };
const cwd = fileURLToPath(new URL("..", import.meta.url));
const node = (code) => execFileSync(process.execPath, ["--input-type=module", "-e", code], { cwd, encoding: "utf8" });

async function withPool(workers, job) {
  const pool = createPool({ workers });
  try {
    return await job(pool);
  } finally {
    await pool.close();
  }
}

async function ratio(top, bottom, milliseconds = 1) {
  const times = await measure({ top, bottom }, milliseconds);
  return times.top / times.bottom;
}

async function seconds(job) {
  const start = performance.now();
  await job();
  return (performance.now() - start) / 1000;
}

function peakMemory(job) {
  return Number(
    node(
      `import * as v from "variates"; const rng = v.createRng(1); ${job}; console.log(process.resourceUsage().maxRSS)`,
    ),
  );
}

const growth = (job, few, many) => peakMemory(job(many)) / peakMemory(job(few));

async function clusterOverPool() {
  if (spawnSync("redis-server", ["--version"]).error) return undefined;
  const { createCluster } = await import("variates/bullmq");
  const [n, onPool] = await withPool(2, async (pool) => {
    const run = (draws) => seconds(() => pool.estimate(model, { n: draws }));
    await run(1e8);
    const draws = Math.ceil(12 / (await run(1e8))) * 1e8;
    return [draws, await run(draws)];
  });
  const redis = await startRedis();
  const workers = await Promise.all([0, 1].map(() => startWorkerProcess(redis.url, fileURLToPath(model.module))));
  const cluster = await createCluster({ redis: redis.url });
  try {
    await cluster.estimate(model, { n: 1e8 });
    return (await seconds(() => cluster.estimate(model, { n }))) / onPool;
  } finally {
    await cluster.close();
    await Promise.all(workers.map((worker) => worker.stop()));
    await redis.stop();
  }
}

/** Offsets take turns, so that a slow spell of the machine falls on all alike. */
function worstOffsetOverMedian() {
  const sampler = v.createRng(1).sampler(v.uniform()),
    room = new Float64Array(65536 + 512),
    best = new Float64Array(512).fill(Infinity);
  for (let round = 0; round < 60; round++) {
    for (let offset = 0; offset < best.length; offset++) {
      const out = room.subarray(offset, offset + 65536),
        start = performance.now();
      sampler.fill(out);
      best[offset] = Math.min(best[offset], performance.now() - start);
    }
  }
  return best.sort().at(-1) / best[256];
}

export function estimateOnPoolOverThread() {
  const local = makeModel(v),
    n = 5e7;
  return withPool(2, (pool) =>
    ratio(
      async () => v.estimate(local, { n }),
      async () => pool.estimate(model, { n }),
    ),
  );
}

export default [
  { name: "uniform fill: time at the worst of 512 offsets over the median", atMost: 1.5, run: worstOffsetOverMedian },
  {
    name: "pool of 2: speed of an estimate over one thread's",
    atLeast: 1.8,
    // In this process, earlier rows have shown the estimator other functions, which would slow the single thread alone.
    run: () =>
      Number(node(`console.log(await (await import(${JSON.stringify(import.meta.url)})).estimateOnPoolOverThread())`)),
  },
  {
    name: "pool of 2: speed of a gamma fill of 5e7 over one thread's",
    atLeast: 1.7,
    run() {
      const sampler = v.createRng(1).sampler(v.gamma({ shape: 2.5 })),
        out = new Float64Array(new SharedArrayBuffer(8 * 5e7));
      return withPool(2, (pool) =>
        ratio(
          () => sampler.fill(out),
          async () => pool.fill(sampler, out),
        ),
      );
    },
  },
  { name: "cluster of 2: time over the pool's, on a 12 s job", atMost: 1.15, run: clusterOverPool },
  {
    name: "start-up: import and first draw, over an empty process",
    atMost: 1.5,
    run: () =>
      ratio(
        () => node('import { createRng, normal } from "variates"; createRng(1).draw(normal())'),
        () => node(""),
        700,
      ),
  },
  {
    name: "memory: streaming 1e9 over 1e7",
    atMost: 1.05,
    run: () => growth((n) => `rng.sampler(v.normal()).forEachBlock(${n}, () => {})`, 1e7, 1e9),
  },
  {
    name: "memory: an estimate of 1e9 over 1e8",
    atMost: 1.05,
    run: () => growth((n) => `v.expectation(v.normal(), Math.abs, { n: ${n}, rng })`, 1e8, 1e9),
  },
];
