// What follows a run, beside SciPy or beside the runs that it takes the place of.

import * as v from "variates";
import { compile } from "variates/compile";
import { ishigami } from "../../test/support/answers.js";

const rng = v.createRng(1);

function retirement(draw, { spending }) {
  let wealth = 1000;
  for (let year = 0; year < 40 && wealth > 0; year++)
    wealth = wealth * (1 + draw.normal({ mean: 0.04, sd: 0.12 })) - spending;
  return { wealth, ruined: wealth <= 0 };
}

function claims(draw, { rate }) {
  let total = 0;
  for (let k = draw.poisson({ lambda: rate }); k > 0; k--) total += draw.gamma({ shape: 2, scale: 3 });
  return total;
}

function comparison(name, trial, params, change) {
  const n = 5e4;
  function scenarios() {
    const first = v.simulation(trial, params);
    return { first, later: first.with(change) };
  }
  return {
    name: `compare ${name}, per trial`,
    per: n,
    ours:
      (both = scenarios()) =>
      () =>
        v.compare(both, { n, rng }),
    js: (both = scenarios()) => ({
      "separate runs": () => Object.values(both).map((each) => v.simulate(each, { n, rng })),
    }),
    against: { "separate runs": 0.5 },
  };
}

function mean(values) {
  let sum = 0;
  for (const x of values) sum += x;
  return sum / values.length;
}

function path(draw) {
  const steps = [];
  for (let i = 0, wealth = 100; i < 40; i++) steps.push((wealth *= 1 + draw.normal({ mean: 0.04, sd: 0.1 })));
  return steps;
}

const PATHS = 2 ** 15;

export default [
  {
    name: "simulate a compiled path of 40 steps with three quantiles of each, per trial",
    per: PATHS,
    ours:
      (paths = v.simulation(compile(path))) =>
      () =>
        v.simulate(paths, { n: PATHS, rng }).summary.map((step) => step.quantile([0.05, 0.5, 0.95])),
    js: (paths = v.simulation(compile(path)), out = new Float64Array(40 * PATHS)) => ({
      fill: () => rng.sampler(paths).fill(out),
    }),
    against: { fill: 0.33 },
  },
  comparison("plain retirement plans", retirement, { spending: 50 }, { spending: 45 }),
  comparison("compiled retirement plans", compile(retirement, { spending: 50 }), {}, { spending: 45 }),
  comparison("plain sums of claims", claims, { rate: 4 }, { rate: 5 }),
  {
    name: "sobolIndices of Ishigami, per base point",
    per: 2 ** 16,
    ours() {
      const angle = v.uniform({ min: -Math.PI, max: Math.PI }),
        fn = compile(ishigami);
      return () => v.sobolIndices({ x: angle, y: angle, z: angle }, fn, { n: 2 ** 16, rng });
    },
    python: `f = lambda x: np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])
dists = [stats.uniform(-np.pi, 2 * np.pi)] * 3
stats.sobol_indices(func=f, n=2**16, dists=dists, rng=g)`,
    targets: [0, 3],
  },
  {
    name: "bootstrap of a mean of 1,000, per resample",
    per: 9999,
    ours:
      (data = rng.sample(v.normal(), 1000)) =>
      () =>
        v.bootstrap(data, mean, { rng }).interval(),
    python: "x = g.standard_normal(1000)\nstats.bootstrap((x,), np.mean, rng=g)",
    targets: [0, 1],
  },
  {
    name: "sensitivity of 1e6 trials, per value",
    per: 1e7,
    ours:
      (result = v.simulate(v.independent(Array(10).fill(v.normal())), { n: 1e6, rng })) =>
      () =>
        result.sensitivity("[0]"),
    python: "x = g.standard_normal((10, 10**6))\nstats.spearmanr(x, axis=1)",
    targets: [0, 1],
  },
];
