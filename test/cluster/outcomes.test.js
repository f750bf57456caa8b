// Names, gaps and lists cross Redis whole.

import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createCluster } from "../../dist/bullmq.js";
import * as v from "../../dist/index.js";
import { startRedis, startWorkerProcess } from "../support/cluster.js";
import * as outcomes from "../support/outcomes.js";

const module = fileURLToPath(new URL("../support/outcomes.js", import.meta.url));

test("a cluster gives the single-threaded result of trials that are no fixed row", async () => {
  const redis = await startRedis("open-sesame");
  onTestFinished(() => redis.stop());
  const worker = await startWorkerProcess(redis.url, module);
  onTestFinished(() => worker.stop("SIGKILL"));
  const cluster = await createCluster({ redis: redis.url });
  onTestFinished(() => cluster.close());
  for (const name of ["claimsModel", "surprisesModel", "comparedModel"]) {
    const options = () => ({ n: 5e4, rng: v.createRng(5) });
    const alone = await v.estimate(outcomes[name](v), options());
    const shared = await cluster.estimate({ module, name }, options());
    expect([JSON.stringify(shared), shared.draws]).toEqual([JSON.stringify(alone), alone.draws]);
  }
});
