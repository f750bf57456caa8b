// Each size at which the code takes another path, with a job that runs on either side of it. docs/internals/architecture.md lists them.
// A job gives an estimate's `value` and `error`, and the `truth` and the `trueError` that they should have.

import { fileURLToPath } from "node:url";

const TRIALS = 2e4;
const range = (length, item = (i) => i) => Array.from({ length }, (_, i) => item(i));
const rngOf = (v) => v.createRng(1);

const meanOf = ({ mean, standardError, n }, truth, variance) => ({
  value: mean,
  error: standardError,
  truth,
  trueError: Math.sqrt(variance / n),
});
const ofDraws = (v, distribution, n = TRIALS, { mean, variance } = distribution) =>
  meanOf(v.summarize(rngOf(v).sample(distribution, n)), mean, variance);
const ofTrials = (v, trial, truth, variance, n = TRIALS) =>
  meanOf(v.simulate(v.simulation(trial), { n, rng: rngOf(v) }).summary, truth, variance);
const ofEstimate = ({ value, standardError, n }, truth, variance) =>
  meanOf({ mean: value, standardError, n }, truth, variance);

/** The mean and the variance of a whole number below k. */
const below = (k) => [(k - 1) / 2, (k * k - 1) / 12];
const sumOfNormals = (draw, { k }) => {
  let sum = 0;
  for (let i = 0; i < k; i++) sum += draw.normal();
  return sum;
};

function ofQuantile(summary) {
  const [low, high] = summary.quantileInterval(0.5, 0.6827);
  return { value: summary.quantile(0.5), error: (high - low) / 2, truth: 0, trueError: 1.2533 / Math.sqrt(summary.n) };
}

function ofCorrelation(v, n) {
  const pair = v.simulation((draw) => ({ a: draw.uniform(), b: draw.uniform() })),
    [{ correlation }] = v.simulate(pair, { n, rng: rngOf(v) }).sensitivity("a");
  return { value: correlation, truth: 0, trueError: 1 / Math.sqrt(n) };
}

function ofChains(v, compile, n, length, autocorrelation) {
  const logDensity = compile(({ x }) => {
    let sum = 0;
    for (const each of x) sum -= (each * each) / 2;
    return sum;
  });
  return v
    .mcmc({ parameters: { x: { length } }, logDensity, n, rng: rngOf(v) })
    .then(({ summary }) => meanOf({ ...summary.x[0], n }, 0, autocorrelation));
}

/** For each threshold: the sizes to try, and the job. */
export const THRESHOLDS = {
  "the first block": [[16, 17, 64], (v, n) => ofDraws(v, v.uniform(), n)],
  "a full block": [[2048, 2049, 4097], (v, n) => ofDraws(v, v.normal(), n)],
  "a stream switches to a table": [[16384, 16385, 4e4], (v, n) => ofDraws(v, v.beta({ alpha: 2, beta: 5 }), n)],
  "a table fits the cache": [
    [2 ** 17 - 8, 2 ** 18 + 1],
    (v, k) => ofDraws(v, v.categorical({ weights: range(k, () => 1) }), 4e4),
  ],
  "tables move to an overflow instance": [
    [8, 12],
    (v, count) => {
      const components = range(count, () => v.categorical({ weights: new Float64Array(1e5).fill(1) }));
      return ofDraws(v, v.mixture({ components }), TRIALS, components[0]);
    },
  ],
  "a fill of floats is gathered": [
    [32768, 32769],
    (v, n) => meanOf(v.summarize(rngOf(v).sampler(v.normal()).fill(new Float32Array(n))), 0, 1),
  ],
  "the first shard": [
    [1024, 1025],
    (v, n) =>
      ofEstimate(
        v.expectation(v.normal(), (x) => x, { n, rng: rngOf(v) }),
        0,
        1,
      ),
  ],
  "a full shard": [
    [65536, 65537, 131073],
    (v, n) =>
      ofEstimate(
        v.expectation(v.normal(), (x) => x, { n, rng: rngOf(v) }),
        0,
        1,
      ),
  ],
  "a quantile by selection": [[2048, 2049], (v, n) => ofQuantile(v.summarize(rngOf(v).sample(v.normal(), n)))],
  "a sketch is exact": [[6144, 8193, 3e4], (v, n) => ofQuantile(v.summarize(rngOf(v).sampler(v.normal()), { n }))],
  "draws are kept": [
    [1e5, 1e5 + 1],
    (v, n) =>
      ofQuantile(v.simulate(v.brownianMotion({ times: range(500, (i) => i + 1) }), { n, rng: rngOf(v) }).summary[0]),
  ],
  "a spare instance, for sensitivity": [[5.2e5, 5.3e5], ofCorrelation],
  "a spare instance, for a permutation": [
    [1e6, 4e6],
    (v, n) => meanOf(v.summarize(rngOf(v).permutation(n).slice(0, 5000)), ...below(n)),
  ],
  "a spare instance, for mcmc": [[4.1e5, 4.2e5, 1e6], (v, n, compile) => ofChains(v, compile, n, 1, 1 / 0.38)],
  "a choice without replacement is sparse": [
    [1999, 2000, 1e6],
    (v, n) => meanOf(v.summarize(rngOf(v).choice(Float64Array.from(range(n)), 500, { replace: false })), ...below(n)),
  ],
  "a loop copies the draws": [[32, 33], (v, n) => ofDraws(v, v.normal(), n)],
  "sampleEach is one block": [
    [2048, 2049],
    (v, n) => meanOf(v.summarize(rngOf(v).sampleEach(v.normal, { sd: range(n, () => 2) })), 0, 4),
  ],
  "choice keeps a table": [
    [4, 5, 2 ** 18, 2 ** 18 + 1],
    (v, k) => {
      const rng = rngOf(v);
      const weights = new Float64Array(k).fill(1);
      return meanOf(v.summarize(range(3, () => rng.choice(k, 5000, { weights })).at(-1)), ...below(k));
    },
  ],
  "integers take a whole word": [[2 ** 26, 2 ** 26 + 1], (v, k) => ofDraws(v, v.integers({ min: 0, max: k - 1 }))],
  "parameters get a buffer": [
    [24, 25, 60],
    (v, k) =>
      ofTrials(
        v,
        (draw) => {
          const shape = 2 + draw.uniform();
          return range(k, () => draw.gamma({ shape }) - shape).reduce((a, b) => a + b);
        },
        0,
        2.5 * k,
        2000,
      ),
  ],
  "a group of compiled trials": [[256, 257], (v, n, compile) => ofTrials(v, compile(sumOfNormals, { k: 3 }), 0, 3, n)],
  "a run is long enough for generated code": [
    [4096, 9000, 40000],
    (v, n, compile) => ofTrials(v, compile(sumOfNormals, { k: 20 }), 0, 20, n),
  ],
  "a loop is unrolled": [[12, 13, 14], (v, k, compile) => ofTrials(v, compile(sumOfNormals, { k }), 0, k)],
  "weights are searched": [
    [24, 25],
    (v, k, compile) =>
      ofTrials(
        v,
        compile((draw, { weights }) => draw.categorical({ weights }), { weights: range(k, () => 1) }),
        ...below(k),
      ),
  ],
  "a compiled trial gets batches of its own": [
    [128, 129],
    (v, k, compile) => {
      const trial = (draw, { k, step }) => {
        let sum = 0;
        for (let i = 0; i < k; i++) sum += draw(step);
        return sum;
      };
      return ofTrials(v, compile(trial, { k, step: v.normal() }), 0, k, 3000);
    },
  ],
  "fewer trials run together": [
    [2000, 2001],
    (v, k, compile) => {
      const trial = (draw, { k }) => {
        const [a, b] = [new Float64Array(k), new Float64Array(k)];
        a[draw.bernoulli({ p: 0.5 })] = b[draw.bernoulli({ p: 0.5 })] = 1;
        return a[0] + b[0];
      };
      return ofTrials(v, compile(trial, { k }), 1, 0.5, 5000);
    },
  ],
  "a sort merges": [
    [28, 29],
    (v, k, compile) => {
      const trial = (draw, { k }) => Array.from({ length: k }, () => draw.uniform()).sort((a, b) => a - b)[9];
      return ofTrials(v, compile(trial, { k }), 10 / (k + 1), (10 * (k - 9)) / ((k + 1) ** 2 * (k + 2)), 5000);
    },
  ],
  "numbered fields are compared": [
    [4095, 4096],
    (v, k, compile) => {
      const trial = (draw, { k, prizes }) => prizes[k * draw.bernoulli({ p: 0.5 })];
      return ofTrials(v, compile(trial, { k, prizes: { 0: 1, [k]: 3 } }), 2, 1, 5000);
    },
  ],
  "a compiled tally is searched for a number": [
    [1023, 1024],
    (v, k, compile) => {
      function trial(draw, { k }) {
        const counts = {};
        for (let i = 0; i < 4; i++) {
          const key = k - draw.bernoulli({ p: 0.5 });
          counts[key] = (counts[key] ?? 0) + 1;
        }
        return counts[k] ?? 0;
      }
      return ofTrials(v, compile(trial, { k }), 2, 1, 5000);
    },
  ],
  "compiled counts are drawn by rejection": [
    [19, 20],
    (v, n, compile) => {
      const trial = (draw, { n }) => draw.binomial({ n, p: 0.5 }) + draw.poisson({ lambda: n / 2 });
      return ofTrials(v, compile(trial, { n }), n, 0.75 * n, 5000);
    },
  ],
  "a compiled count is too wide for a table of masses": [
    [645, 646],
    (v, lambda, compile) => {
      const trial = (draw, { lambda }) => draw.poisson({ lambda });
      return ofTrials(v, compile(trial, { lambda }), lambda, lambda, 5000);
    },
  ],
  "a design runs out of coordinates": [
    [256, 257],
    (v, k, compile) => {
      const trials = v.simulation(compile(sumOfNormals, { k })),
        { value, standardError } = v.expectation(trials, (sum) => sum * sum, {
          n: 32768,
          latinHypercube: true,
          rng: rngOf(v),
        });
      return { value, error: standardError, truth: k, trueError: k * Math.sqrt(2 / 32768) };
    },
  ],
};

/** Run as a script, it prints the result of one job in a fresh process. */
if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [v, { compile }] = await Promise.all([import("../../dist/index.js"), import("../../dist/compile.js")]),
    [name, size] = process.argv.slice(2);
  console.log(JSON.stringify(await THRESHOLDS[name][1](v, Number(size), compile)));
}
