// The part of the coverage matrix for what follows a run. A problem's `run(rng)` gives pairs of an interval and its truth, and the warnings.
//
// A "tame" problem must cover with no warning, and a "hard" one must cover whether or not it warns. A warning counts as covering only
// where the draws cannot settle the answer: a "heavy" tail, an event that is "unseen", and a run too "short" to show its memory.

const { exp, sqrt, PI } = Math;
const sumOf = (values) => values.reduce((sum, x) => sum + x, 0);
const meanOf = (values) => sumOf(values) / values.length;

export const ishigami = ({ x, y, z }) => Math.sin(x) + 7 * Math.sin(y) ** 2 + 0.1 * z ** 4 * Math.sin(x);
export const ISHIGAMI = {
  x: [0.313905191147811, 0.557588855209959],
  y: [0.442411144790041, 0.442411144790041],
  z: [0, 0.243683664062148],
};

function comparisonOf(v, first, later, truth, read = (summary) => summary) {
  return (rng) => {
    const { differences, warnings } = v.compare({ first, later }, { n: 2000, rng });
    return { warnings, checks: [[read(differences.later.summary).interval(), truth]] };
  };
}

/** Small changes to draws by rejection, in trials that `prepare` may compile. */
function smallChanges(v, prepare) {
  function of(trial, params, change, truth) {
    const first = v.simulation(prepare(trial, params), params);
    return comparisonOf(v, first, first.with(change), truth);
  }
  const task = (draw, { mode }) => draw.pert({ min: 0, mode, max: 10 });
  const passage = (draw, { least }) => draw.inverseGaussian({ mean: least + draw.uniform(), shape: 3 });
  const growth = (draw, { least }) => draw.gamma({ shape: least + draw.uniform() });
  function tasks(draw, { max }) {
    const first = draw.pert({ min: 10, mode: 15, max });
    return first + draw.pert({ min: 10, mode: 15, max: 30 }) + draw.pert({ min: 10, mode: 15, max: 30 });
  }
  const given = (draw, { dist }) => draw(dist);
  const share = (alpha) => v.beta({ alpha, beta: 3 });
  return [
    ["tame", "a small change in a fixed parameter", of(task, { mode: 1 }, { mode: 1.01 }, 0.04 / 6)],
    ["hard", "a small change in a mean that varies", of(passage, { least: 1 }, { least: 1.001 }, 0.001)],
    ["tame", "a small change in a shape that varies", of(growth, { least: 2 }, { least: 2.001 }, 0.001)],
    ["tame", "one of three tasks that share a setting", of(tasks, { max: 30 }, { max: 31 }, 1 / 6)],
    [
      "tame",
      "a small change in a distribution",
      of(given, { dist: share(2) }, { dist: share(2.01) }, 2.01 / 5.01 - 0.4),
    ],
  ];
}

/** Small changes to scenarios that are distributions with no quantile. */
function smallChangesOfParts(v) {
  const of = (make, truth, read) => comparisonOf(v, make(2), make(2.002), truth, read);
  const mixed = (x) => v.compound(v.gamma, { shape: v.uniform({ min: x, max: x + 2 }) });
  const doubled = (shape) => v.transform(v.gamma({ shape }), (x) => 2 * x);
  const shares = (x) => v.dirichlet({ alpha: [x, 3] });
  const chain = (x) => v.conditionals([{ family: v.gamma, params: { shape: () => x } }]);
  const firstOf = ([summary]) => summary;
  return [
    ["tame", "a small change in a compound", of(mixed, 0.002)],
    ["tame", "a small change under a transform", of(doubled, 0.004)],
    ["tame", "a small change in a Dirichlet", of(shares, 2.002 / 5.002 - 0.4, firstOf)],
    ["tame", "a small change that cannot be paired", of(chain, 0.002, firstOf)],
  ];
}

function comparisons(v, compile) {
  const claims = (draw, { rate, shape }) => {
    let total = 0;
    for (let k = draw.poisson({ lambda: rate }); k > 0; k--) total += draw.gamma({ shape });
    return total;
  };
  const paired = (trial, params, change, truth) => {
    const first = v.simulation(trial, params);
    return comparisonOf(v, first, first.with(change), truth);
  };
  const beyond = (draw, { limit }) => draw.normal() > limit,
    { sf } = v.normal();
  return [
    ["tame", "a sum of claims", paired(claims, { rate: 3, shape: 2 }, { rate: 4, shape: 2.5 }, 4)],
    ["tame", "the same, compiled", paired(compile(claims, { rate: 3, shape: 2 }), {}, { rate: 4, shape: 2.5 }, 4)],
    ["tame", "an event", paired(beyond, { limit: 0 }, { limit: 1 }, sf(1) - 0.5)],
    ["unseen", "an event that rarely differs", paired(beyond, { limit: 1 }, { limit: 1.003 }, sf(1.003) - sf(1))],
    [
      "heavy",
      "a heavy tail",
      paired((draw, { shape }) => draw.pareto({ shape }), { shape: 1.3 }, { shape: 1.5 }, 3 - 1.3 / 0.3),
    ],
    ...smallChanges(v, (trial) => trial),
    ...smallChangesOfParts(v),
  ];
}

function indices(v, compile) {
  const of =
    (inputs, fn, truths, n = 2048) =>
    (rng) => {
      const { indices: found, warnings } = v.sobolIndices(inputs, fn, { n, rng });
      const checks = Object.entries(truths).flatMap(([name, [first, total]]) => [
        [found[name].first.interval(), first],
        [found[name].total.interval(), total],
      ]);
      return { warnings, checks };
    };
  const angle = v.uniform({ min: -PI, max: PI }),
    [u, z] = [v.uniform(), v.normal()],
    product = (sigma) => [1 / (exp(sigma * sigma) + 1), 1 - 1 / (exp(sigma * sigma) + 1)];
  return [
    ["tame", "Ishigami's function", of({ x: angle, y: angle, z: angle }, compile(ishigami), ISHIGAMI)],
    ["tame", "a sum far from 0", of({ a: z, b: z }, ({ a, b }) => 1e9 + a + 2 * b, { a: [0.2, 0.2], b: [0.8, 0.8] })],
    ["tame", "an event", of({ a: u, b: u }, ({ a, b }) => a + b > 1, { a: [1 / 3, 2 / 3] })],
    [
      "tame",
      "an input with no quantile",
      of({ a: v.dirichlet({ alpha: [1, 1] }), b: u }, ({ a, b }) => a[0] + b, { a: [0.5, 0.5] }),
    ],
    ["hard", "the fewest points", of({ a: z, b: z }, ({ a, b }) => exp((a + b) / 2), { a: product(0.5) }, 64)],
    ["heavy", "a product of log-normals", of({ a: z, b: z }, ({ a, b }) => exp(0.7 * (a + b)), { a: product(0.7) })],
    ["heavy", "a heavy product", of({ a: z, b: z }, ({ a, b }) => exp(1.5 * (a + b)), { a: product(1.5) })],
    ["unseen", "a rare event", of({ a: u, b: u }, ({ a, b }) => a > 0.95 && b > 0.95, { a: [0.05 / 1.05, 1 / 1.05] })],
  ];
}

function tails(v, compile) {
  const of = (d, fn, above, truth) => (rng) => {
    const { interval, warnings } = v.tailProbability(d, fn, { above, n: 1.2e5, rng });
    return { warnings, checks: [[interval(), truth]] };
  };
  const z = v.normal(),
    many = (d, count) => v.independent(Array(count).fill(d)),
    same = (x) => x;
  const events = (draw) => {
    let count = 0;
    for (let time = draw.exponential(); time < 3; time += draw.exponential()) count++;
    return count;
  };
  return [
    ["tame", "a sum of ten normals", of(many(z, 10), sumOf, 4.75 * sqrt(10), z.sf(4.75))],
    ["tame", "a common event", of(z, same, 0.3, z.sf(0.3))],
    [
      "tame",
      "four ways to fail",
      of(many(z, 2), ([x, y]) => Math.max(Math.abs(x), Math.abs(y)), 4.5, 1 - (1 - 2 * z.sf(4.5)) ** 2),
    ],
    ["tame", "a sum of skewed inputs", of(many(v.exponential(), 5), sumOf, 22, v.gamma({ shape: 5 }).sf(22))],
    ["tame", "a count in a plain trial", of(v.simulation(events), same, 12, v.poisson({ lambda: 3 }).sf(12))],
    [
      "tame",
      "a count in a compiled trial",
      of(v.simulation(compile(events)), same, 12, v.poisson({ lambda: 3 }).sf(12)),
    ],
    [
      "hard",
      "the largest of heavy tails",
      of(many(v.pareto({ shape: 1.5 }), 6), (x) => Math.max(...x), 1e4, 1 - (1 - 1e-6) ** 6),
    ],
    ["hard", "unlike ways to fail", of(many(z, 2), ([x, y]) => Math.max(x / 5, (y - 1.5) / 3), 1, z.sf(5) + z.sf(4.5))],
    ["hard", "a plateau", of(z, (x) => Math.max(x - 2.8, 0), 2, z.sf(4.8))],
    ["hard", "an indicator", of(z, (x) => +(x > 4), 0.5, z.sf(4))],
    ["hard", "past the last uniform", of(z, same, 8.5, z.sf(8.5)), { isDeep: true }],
    [
      "hard",
      "a jump off the way of the climb",
      of(many(z, 2), ([x, y]) => (y > 5.5 ? 2 : Math.tanh(x / 3)), 1.5, z.sf(5.5)),
      { isDeep: true },
    ],
  ];
}

function bootstraps(v) {
  const of = (d, size, statistic, truth) => (rng) => {
    const { interval, warnings } = v.bootstrap(rng.sample(d, size), statistic, { n: 999, rng });
    return { warnings, checks: [[interval(), truth]] };
  };
  const median = (values) => values.sort()[values.length >> 1];
  return [
    ["tame", "a mean", of(v.normal({ mean: 1e9 }), 60, meanOf, 1e9)],
    ["tame", "a skewed mean", of(v.gamma({ shape: 2 }), 200, meanOf, 2)],
    ["tame", "a mean of waits", of(v.exponential(), 150, meanOf, 1)],
    ["tame", "a median", of(v.normal(), 201, median, 0)],
    ["tame", "a share", of(v.bernoulli({ p: 0.3 }), 200, meanOf, 0.3)],
    ["hard", "a maximum", of(v.uniform(), 100, (values) => Math.max(...values), 1)],
    ["hard", "a median of counts", of(v.poisson({ lambda: 3 }), 51, median, 3)],
    ["heavy", "a heavy mean", of(v.pareto({ shape: 1.3 }), 200, meanOf, 1.3 / 0.3)],
    ["heavy", "a heavy mean of few", of(v.pareto({ shape: 1.3 }), 80, meanOf, 1.3 / 0.3)],
    ["hard", "a mean of five", of(v.normal(), 5, meanOf, 0)],
  ];
}

function stops(v) {
  const of = (d, until, truth, design) => (rng) => {
    const { summary, warnings } = v.simulate(d, { n: 2e5, rng, until, ...design });
    return {
      warnings,
      checks: [[until.quantile ? summary.quantileInterval(until.quantile) : summary.interval(), truth]],
    };
  };
  const rareLoss = v.mixture({ components: [v.normal({ mean: 10 }), 2000], weights: [0.998, 0.002] });
  return [{}, { latinHypercube: true }].flatMap((design) =>
    [
      ["tame", "a mean", of(v.exponential(), { relativeError: 0.01 }, 1, design)],
      ["tame", "a quantile", of(v.exponential(), { quantile: 0.9, absoluteError: 0.03 }, Math.log(10), design)],
      ["unseen", "a rare event", of(v.bernoulli({ p: 5e-4 }), { absoluteError: 1e-3 }, 5e-4, design)],
      ["unseen", "a rare loss", of(rareLoss, { relativeError: 0.05 }, 13.98, design)],
      ["heavy", "a heavy tail", of(v.logNormal({ sigma: 2.5 }), { relativeError: 0.1 }, exp(3.125), design)],
    ].map(([kind, name, run]) => [kind, `${name}, ${Object.keys(design)[0] ?? "plain"}`, run]),
  );
}

function series(v) {
  const of = (length, next, mean, median) => (rng) => {
    const draw = v.createDraw(rng);
    let x = 0;
    const values = Float64Array.from({ length: length + 2000 }, () => (x = next(x, draw))).subarray(2000),
      { interval, quantileInterval, warnings } = v.summarize(values, { dependent: true });
    return {
      warnings,
      checks: [
        [interval(), mean],
        [quantileInterval(0.5), median],
      ],
    };
  };
  const reverting = (memory) => (x, draw) => memory * x + draw.normal(),
    waits = (load) => (x, draw) => Math.max(x + draw.exponential() - draw.exponential({ rate: load }), 0),
    ofWaits = (load) => [waits(load), load / (1 - load), Math.log(2 * load) / (1 - load)];
  return [
    ["tame", "independent values", of(500, reverting(0), 0, 0)],
    ["tame", "a memory of 20", of(2e4, reverting(0.9), 0, 0)],
    ["tame", "values that alternate", of(5000, reverting(-0.6), 0, 0)],
    ["tame", "the waits of a queue", of(4e4, ...ofWaits(0.7))],
    ["short", "the waits of a busy queue", of(2e4, ...ofWaits(0.95))],
    ["short", "a run that is too short", of(1000, reverting(0.995), 0, 0)],
  ];
}

function problemsOf(call, rows) {
  return rows.map(([kind, name, run, more]) => ({
    name: `${call}: ${name}`,
    isTame: kind === "tame",
    isExcused: kind !== "tame" && kind !== "hard",
    run,
    ...more,
  }));
}

export function answerProblems(v, compile) {
  const groups = {
    compare: comparisons,
    sobolIndices: indices,
    tailProbability: tails,
    bootstrap: bootstraps,
    until: stops,
    dependent: series,
  };
  return Object.entries(groups).flatMap(([call, rowsOf]) => problemsOf(call, rowsOf(v, compile)));
}

export const compiledChanges = (v, compile) => problemsOf("compare, compiled", smallChanges(v, compile));

/** The share of runs that warn, and of those that cover, for the truth that is covered least. */
export function measureAnswer(v, { name, run, isExcused }, seeds) {
  const runs = Array.from({ length: seeds }, (_, seed) => run(v.createRng(name).fork(seed)));
  function holds({ checks, warnings }, i) {
    const [[low, high], truth] = checks[i];
    return (isExcused && warnings.length > 0) || (low <= truth && truth <= high);
  }
  return {
    warns: meanOf(runs.map(({ warnings }) => warnings.length > 0)),
    covers: Math.min(...runs[0].checks.map((_, i) => meanOf(runs.map((each) => holds(each, i))))),
  };
}
