// Effective draws a second of the worst parameter, warm-up included, over the best of four settings of emcee. Both sides'
// chains are scored by emcee's estimator of the autocorrelation time.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import * as v from "variates";
import { compile } from "variates/compile";

const draw = v.createDraw(v.createRng(1));
const x = Array.from({ length: 200 }, () => draw.normal({ mean: 100, sd: 15 }));
const sd = Array.from({ length: 8 }, () => draw.uniform({ min: 9, max: 18 }));

const MODELS = [
  {
    name: "regression",
    title: "a line through 200 points",
    parameters: { intercept: {}, slope: {}, noise: { min: 0 } },
    data: { x, y: x.map((each) => draw.normal({ mean: 25 + 0.6 * each, sd: 18 })) },
    logDensity({ intercept, slope, noise }, { x, y }) {
      let sum = 0;
      for (let i = 0; i < x.length; i++) sum += (y[i] - intercept - slope * x[i]) ** 2;
      return -sum / (2 * noise * noise) - x.length * Math.log(noise);
    },
    inLogs: [2],
    centre: [25, 0.6, 2.9],
    steps: 1500,
  },
  {
    name: "groups",
    title: "eight groups, 10 parameters",
    parameters: { mean: v.normal({ sd: 5 }), spread: v.halfNormal({ scale: 5 }), effects: { length: 8 } },
    data: { sd, y: sd.map((each) => draw.normal({ mean: 8, sd: each })) },
    logDensity({ mean, spread, effects }, { y, sd }) {
      let sum = 0;
      for (let i = 0; i < y.length; i++) sum += effects[i] ** 2 + ((y[i] - mean - spread * effects[i]) / sd[i]) ** 2;
      return -sum / 2;
    },
    inLogs: [1],
    centre: [4, 1, 0, 0, 0, 0, 0, 0, 0, 0],
    steps: 4000,
  },
  {
    name: "banana",
    title: "a curved ridge",
    parameters: { x: {}, y: {} },
    data: {},
    logDensity: ({ x, y }) => -(x * x) / 2 - 2 * (y - x * x) ** 2,
    centre: [0, 0],
    steps: 5000,
  },
];

/** Debian's python3-emcee belongs to the system's Python, which need not be the first on the PATH. */
function overEmcee({ name, data, centre, steps, inLogs = [] }, own) {
  const options = {
    input: JSON.stringify({ name, data, centre, steps, inLogs, own }),
    encoding: "utf8",
    env: { ...process.env, OPENBLAS_NUM_THREADS: "1" },
  };
  for (const python of ["python3", "/usr/bin/python3"]) {
    const { status, stdout } = spawnSync(python, [fileURLToPath(new URL("mcmc.py", import.meta.url))], options);
    if (status === 0) return Number(stdout);
  }
}

async function ownRun({ parameters, logDensity, data }, seed) {
  const start = performance.now(),
    result = await v.mcmc({ parameters, logDensity: compile(logDensity, data), n: 1e5, rng: v.createRng(seed) }),
    seconds = (performance.now() - start) / 1000,
    chains = Object.values(result.chains).flatMap((each) => (Array.isArray(each[0]) ? each : [each]));
  return { seconds, chains: chains.map((walkers) => walkers.map((draws) => Array.from(draws))) };
}

export default MODELS.map((model) => ({
  name: `mcmc over emcee: ${model.title}`,
  atLeast: 10,
  async run() {
    const runs = [await ownRun(model, 1), await ownRun(model, 2), await ownRun(model, 3)];
    return overEmcee(model, runs.sort((a, b) => a.seconds - b.seconds)[1]);
  },
}));
