// A model on Math.random, whose coordinator has loaded variates/register.

import "variates/register";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { createCluster } from "../../dist/bullmq.js";
import * as v from "../../dist/index.js";
import { startRedis, startWorkerProcess } from "../support/cluster.js";
import { project } from "../support/project.js";

const MODEL = "export default (v) => v.simulate.model(v.simulation(() => Math.random()));";
const app = project({ "bare.js": MODEL, "registers.js": `import "variates/register"; ${MODEL}` });

let redis;
beforeAll(async () => void (redis = await startRedis()));
afterAll(async () => {
  await redis.stop();
  app.remove();
});

async function meanOnCluster(file) {
  const queue = file.replace(".js", "");
  const worker = await startWorkerProcess(redis.url, app.path(file), "--queue", queue);
  onTestFinished(() => worker.stop("SIGKILL"));
  const cluster = await createCluster({ redis: redis.url, queue });
  onTestFinished(() => cluster.close());
  const { summary } = await cluster.estimate({ module: app.path(file) }, { n: 5000, rng: v.createRng(1) });
  return summary.mean;
}

test("a worker follows the seed if its module imports variates/register", async () => {
  const { summary } = v.simulate(v.simulation(Math.random), { n: 5000, rng: v.createRng(1) });
  expect(await meanOnCluster("registers.js")).toBe(summary.mean);
});

test("and otherwise refuses, with that advice", async () => {
  await expect(meanOnCluster("bare.js")).rejects.toThrow(/does not repeat.*import "variates\/register" first/);
});
