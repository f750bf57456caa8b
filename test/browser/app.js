// A user's program, which each bundler builds. It leaves what it found in `globalThis.outcome`.

import * as v from "variates";
import { createPool } from "variates/parallel";
import model from "./models.js";
import { digest } from "./zoo.js";

const N = 3e5;
const { searchParams } = new URL(location.href);
const module = new URL("/models.js", location.href);
const sampler = () => v.createRng(1).sampler(v.gamma({ shape: 2.5 }));

async function run() {
  const pool = createPool({ workers: 2, workerUrl: searchParams.get("workerUrl") ?? undefined });
  const out = new Float64Array(crossOriginIsolated ? new SharedArrayBuffer(8 * N) : N);
  const own = sampler();
  await pool.fill(own, out);
  const estimates = [
    await pool.estimate({ module }, { n: N, rng: v.createRng(1) }),
    await v.estimate(model(v), { n: N, rng: v.createRng(1) }),
  ];
  const failure = await pool
    .estimate({ module, name: "throwing" }, { n: 1e7, rng: v.createRng(1) })
    .catch((error) => error);
  const stopper = new AbortController();
  const aborted = await pool
    .estimate({ module }, { n: 1e12, signal: stopper.signal, onProgress: () => stopper.abort() })
    .catch((error) => error);
  const closed = await pool.estimate({ module, name: "closing" }, { n: 100 }).catch((error) => error);
  const stuck = await pool
    .estimate({ module, name: "stuck" }, { n: 100, signal: AbortSignal.timeout(300) })
    .catch((error) => error);
  estimates.push(await pool.estimate({ module }, { n: N, rng: v.createRng(1) }));
  await pool.close();
  return {
    isolated: crossOriginIsolated,
    fills: [digest(out), digest(sampler().take(N))],
    position: own.position,
    values: estimates.map(({ value }) => value),
    failure: failure.message,
    aborted: [aborted.name, stuck.name],
    closed: closed.message,
  };
}

globalThis.outcome = run();
