// Quasi-random points, inversion and processes.

import * as v from "variates";
import { compile } from "variates/compile";
import { SIZE, filling } from "../loop.js";

const rng = v.createRng(1);
const TASKS = 8;
const N = 1 << 15;
const tasks = () => Array.from({ length: TASKS }, (_, i) => v.tabulated(v.pert({ min: 1, mode: 2 + i / 4, max: 9 })));
const total = compile((row) => {
  let sum = 0;
  for (const cost of row) sum += cost;
  return sum;
});

const sobol = (dimension) => ({
  name: `sobol in ${dimension}`,
  per: SIZE,
  ours: () => filling(v, v.sobol({ dimension }), SIZE / dimension),
  python: `points = stats.qmc.Sobol(${dimension}, seed=1)\npoints.random(${SIZE / dimension})`,
  targets: [0, 2],
});

const design = (name) => ({
  name: `${name} over tabulated PERTs`,
  per: N * TASKS,
  ours:
    (all = v.independent(tasks())) =>
    () =>
      v.expectation(all, total, { n: N, rng, [name]: true }),
  atMost: 10,
});

const STEPS = 256;
const times = Array.from({ length: STEPS }, (_, i) => (i + 1) / STEPS);
const path = (name, params, python) => ({
  name: `${name}, ${STEPS} steps`,
  per: SIZE,
  ours: () => filling(v, v[name]({ times, ...params }), SIZE / STEPS),
  python: `z = np.empty((${SIZE / STEPS}, ${STEPS}))\n${python}`,
  targets: [0, name === "coxIngersollRoss" ? 0 : 3],
});
const walk = "np.cumsum(np.add(np.multiply(g.standard_normal(out=z), 0.0125, out=z), 1e-4, out=z), axis=1, out=z)";
const reverting = { start: 0.04, mean: 0.04, rate: 2, volatility: 0.3 };

export default [
  ...[1, 4, 64, 1024].map(sobol),
  {
    name: "quantile of a tabulated normal",
    per: SIZE / 8,
    ours:
      (table = v.tabulated(v.normal()), uniforms = rng.sample(v.uniform(), SIZE / 8)) =>
      () =>
        table.quantile(uniforms),
    python: `from scipy.special import ndtri\nu = g.random(${SIZE / 8})\nndtri(u)`,
    atMost: 4,
  },
  ...["latinHypercube", "antithetic", "sobol"].map(design),
  {
    name: "gaussianCopula over tabulated PERTs",
    per: SIZE,
    ours() {
      const correlation = new Float64Array(TASKS * TASKS).map((_, cell) => (cell % (TASKS + 1) === 0 ? 1 : 0.4));
      return filling(v, v.gaussianCopula({ correlation, marginals: tasks() }), SIZE / TASKS);
    },
    atMost: 10,
  },
  path("brownianMotion", { drift: 0.03, volatility: 0.2 }, walk),
  path(
    "geometricBrownianMotion",
    { start: 100, drift: 0.03, volatility: 0.2 },
    `np.multiply(np.exp(${walk}, out=z), 100, out=z)`,
  ),
  path(
    "ornsteinUhlenbeck",
    reverting,
    "from scipy.signal import lfilter\nx = lfilter([0.02], [1, -0.99], g.standard_normal(out=z)); x += 0.04",
  ),
  path(
    "coxIngersollRoss",
    reverting,
    "def walk():\n    x = np.full(len(z), 0.04)\n    for t in range(z.shape[1]): z[:, t] = x = 8.8e-5 * g.noncentral_chisquare(3.56, x * 11275)\nwalk()",
  ),
];
