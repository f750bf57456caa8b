// Effective draws a second of the worst parameter, warm-up included, over the best of four settings of emcee.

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
    centre: [4, 1, 0, 0, 0, 0, 0, 0, 0, 0],
    steps: 4000,
  },
];

/** Debian's python3-emcee belongs to the system's Python, which need not be the first on the PATH. */
function emceeRate({ name, data, centre, steps }) {
  const options = {
    input: JSON.stringify({ name, data, centre, steps }),
    encoding: "utf8",
    env: { ...process.env, OPENBLAS_NUM_THREADS: "1" },
  };
  for (const python of ["python3", "/usr/bin/python3"]) {
    const { status, stdout } = spawnSync(python, [fileURLToPath(new URL("mcmc.py", import.meta.url))], options);
    if (status === 0) return Number(stdout);
  }
}

async function ownRate({ parameters, logDensity, data }, seed) {
  const start = performance.now(),
    { summary } = await v.mcmc({ parameters, logDensity: compile(logDensity, data), n: 1e5, rng: v.createRng(seed) });
  const sizes = Object.values(summary)
    .flat()
    .map(({ effectiveSampleSize }) => effectiveSampleSize);
  return (1000 * Math.min(...sizes)) / (performance.now() - start);
}

export default MODELS.map((model) => ({
  name: `mcmc over emcee: ${model.title}`,
  atLeast: 10,
  async run() {
    const rates = [await ownRate(model, 1), await ownRate(model, 2), await ownRate(model, 3)],
      peer = emceeRate(model);
    return peer && rates.sort((a, b) => a - b)[1] / peer;
  },
}));
