// The coverage matrix: problems with known answers, under every allowed combination of options.

import { cycleWithDrift, reverting, stickyTrial } from "./series.js";

const { exp, sqrt, log, PI } = Math;
const FAR = 1.7e9;
const ABOVE = { 1: 0.15865525393145705, 3.5: 2.3262907903552504e-4, 0.001: 0.49960105778608893 };

/**
 * A problem has a `kind`, a `truth`, and `run(options)`. `control` and `proposal` suit it, and `logTarget` is its
 * distribution's log density less a constant. `spread` is about the standard deviation of one value.
 */
export function problemsOf(v) {
  const normal = (mean = 0) => ({
    distribution: v.normal({ mean }),
    control: { fn: (x) => x, mean },
    proposal: v.normal({ mean: mean + 0.2, sd: 1.5 }),
    logTarget: (x) => -800 - (x - mean) ** 2 / 2,
  });
  const uniform = {
    distribution: v.uniform(),
    control: { fn: (u) => u, mean: 0.5 },
    proposal: v.beta({ alpha: 0.9, beta: 0.8 }),
  };
  const pareto = (shape) => ({
    distribution: v.pareto({ shape }),
    control: { fn: log, mean: 1 / shape },
    proposal: v.pareto({ shape: shape * 0.95 }),
  });
  const over = (estimator, law, fn) => ({
    ...law,
    run: ({ unnormalised, ...options }) =>
      v[estimator](unnormalised ? { logTarget: law.logTarget } : law.distribution, fn, options),
  });
  const box = (estimator, min, max, fn, more) => {
    const scalar = typeof min === "number";
    const wide = (low, high) => v.normal({ mean: (low + high) / 2, sd: (high - low) / 2 });
    return {
      control: scalar ? { fn: (x) => x, mean: (min + max) / 2 } : { fn: ([x]) => x, mean: (min[0] + max[0]) / 2 },
      proposal: scalar ? wide(min, max) : v.independent(min.map((low, i) => wide(low, max[i]))),
      run: (options) => v[estimator](fn, { min, max, ...more, ...options }),
    };
  };
  const unbounded = (min, fn, proposal = v.studentT({ df: 2 })) => ({
    proposal,
    refuses: ["controls", "selfNormalized"],
    run: (options) => v.integrate(fn, { min, max: Infinity, ...options }),
  });
  const farBell = (x) => exp(-(((x - 5e4) / 1e4) ** 2) / 2) / (1e4 * sqrt(2 * PI));
  const inDisc = ([x, y]) => x * x + y * y < 1;
  const square = [
    [-1, -1],
    [1, 1],
  ];

  const rows = [
    ["smooth", "x² of a normal", 1.0025, 1.4, over("expectation", normal(0.05), (x) => x * x)],
    ["smooth", "exp of a uniform", Math.E - 1, 0.5, over("expectation", uniform, exp)],
    ["smooth", "a call's payoff", 0.3989422804014327, 0.6, over("expectation", normal(), (z) => Math.max(z, 0))],
    [
      "smooth",
      "exp(x + y) on a square",
      (Math.E - 1 / Math.E) ** 2,
      5,
      box("integrate", ...square, ([x, y]) => exp(x + y)),
    ],
    ["smooth", "exp(−x²) from 0 to ∞", sqrt(PI) / 2, 0.7, unbounded(0, (x) => exp(-x * x))],
    [
      "smooth",
      "a bell at 50,000, from 0 to ∞",
      0.9999997133484281,
      0.4,
      unbounded(0, farBell, v.normal({ mean: 5e4, sd: 2e4 })),
    ],
    ["discontinuous", "z > 1", ABOVE[1], 0.37, over("probability", normal(), (z) => z > 1)],
    ["discontinuous", "the area of a disc", PI, 1.6, box("volume", ...square, inDisc)],
    ["discontinuous", "x² on a disc", PI / 4, 1, box("integrate", ...square, ([x]) => x * x, { region: inDisc })],
    ["nearly resolved", "u < 0.5001", 0.5001, 0.5, over("probability", uniform, (u) => u < 0.5001)],
    ["nearly resolved", "z > 0.001", ABOVE[0.001], 0.5, over("probability", normal(), (z) => z > 0.001)],
    ["nearly resolved", "u + (u < 0.5001)", 1.0001, 0.3, over("expectation", uniform, (u) => u + (u < 0.5001))],
    [
      "nearly resolved",
      "z² + 100·(z > 0.001)",
      1 + 100 * ABOVE[0.001],
      50,
      over("expectation", normal(), (z) => z * z + 100 * (z > 0.001)),
    ],
    ["rare event", "|z| > 3.5", 2 * ABOVE[3.5], 0.02, over("probability", normal(), (z) => Math.abs(z) > 3.5)],
    ["rare event", "z < 3.5", 1 - ABOVE[3.5], 0.015, over("probability", normal(), (z) => z < 3.5)],
    ["rare event", "1000·(z > 3.5)", 1000 * ABOVE[3.5], 15, over("expectation", normal(), (z) => 1000 * (z > 3.5))],
    ["rare event", "a narrow peak", sqrt(PI), 50, box("integrate", -1e3, 1e3, (x) => exp(-((x - 80) ** 2)))],
    ["rare event", "a small disc", PI * 4e-4, 0.07, box("volume", ...square, ([x, y]) => x * x + y * y < 4e-4)],
    ["heavy tail", "exp(3z)", exp(4.5), 500, over("expectation", normal(), (z) => exp(3 * z))],
    ["heavy tail", "exp(2z)", exp(2), 30, over("expectation", normal(), (z) => exp(2 * z))],
    ["heavy tail", "Pareto(1.2)", 6, 30, over("expectation", pareto(1.2), (x) => x)],
    ["heavy tail", "Pareto(1.5)", 3, 10, over("expectation", pareto(1.5), (x) => x)],
    ["heavy tail", "x^−0.8 on (0, 1)", 5, 20, box("integrate", 0, 1, (x) => x ** -0.8)],
    ["no mean", "Pareto(0.9)", Infinity, 30, over("expectation", pareto(0.9), (x) => x)],
    ["far from zero", "a curve near 1.7e9", FAR + 1, 1.7, over("expectation", normal(FAR), (x) => x + (x - FAR) ** 2)],
    ["far from zero", "1e-200·x²", 1.0025e-200, 1.4e-200, over("expectation", normal(0.05), (x) => 1e-200 * x * x)],
    ["far from zero", "1e200·x²", 1.0025e200, 1.4e200, over("expectation", normal(0.05), (x) => 1e200 * x * x)],
  ];
  return rows.map(([kind, name, truth, spread, problem]) => ({ kind, name, truth, spread, ...problem }));
}

/** The kinds that must not warn. */
export const TAME = ["smooth", "discontinuous", "far from zero", "dependent"];

/** The only warnings that count as covering, by the kind of problem: those of a heavy tail, and of an event that was not seen. */
const EXCUSES = {
  "heavy tail": /^A few (values|weights) decide/,
  "rare event": /^(None of the|The draws showed no spread)/,
};

/** The shares of runs that cover, that warn, and that cover or are excused. A run gives its interval and its warnings. */
function measure({ kind, truth }, rng, seeds, run) {
  const counts = { covers: 0, warns: 0, holds: 0 };
  for (let seed = 0; seed < seeds; seed++) {
    const { interval, warnings = [] } = run(rng.fork(seed));
    const [low, high] = interval();
    const covers = low <= truth && truth <= high;
    counts.covers += covers;
    counts.warns += warnings.length > 0;
    counts.holds += covers || warnings.some((text) => EXCUSES[kind]?.test(text));
  }
  return { covers: counts.covers / seeds, warns: counts.warns / seeds, holds: counts.holds / seeds };
}

const DESIGNS = [[], ["antithetic"], ["latinHypercube"], ["sobol"]];
const REDUCTIONS = [
  [],
  ["controls"],
  ["proposal"],
  ["proposal", "controls"],
  ["proposal", "selfNormalized"],
  ["proposal", "unnormalised"],
];

/** Each allowed set of options of a problem, by their names. */
export function combinationsOf({ refuses = [], logTarget }) {
  return DESIGNS.flatMap((design) => REDUCTIONS.map((reduction) => [...design, ...reduction]))
    .flatMap((names) => [names, [...names, "absoluteError"]])
    .filter((names) => !names.some((name) => refuses.includes(name) || (name === "unnormalised" && !logTarget)));
}

const DRAWS = 4096;
/** A run with a target has this many times the budget, and the target is the error of a plain run of `DRAWS`. */
const SPARE = 4;

export function measureCell(v, problem, names, seeds) {
  const values = {
    controls: [problem.control],
    proposal: problem.proposal,
    absoluteError: problem.spread / sqrt(DRAWS),
  };
  const options = Object.fromEntries(names.map((name) => [name, values[name] ?? true]));
  const n = options.absoluteError ? SPARE * DRAWS : DRAWS;
  const rng = v.createRng(problem.name).fork(names.join());
  return measure(problem, rng, seeds, (own) => problem.run({ ...options, n, rng: own }));
}

/** The intervals of summaries, and of trials that do not repeat. A problem's `run(rng)` takes no options. */
export function summaryProblemsOf(v) {
  const simulated = (make, options) => (rng) => {
    const { summary, warnings } = v.simulate(make(), { n: 8192, rng, ...options });
    return { interval: summary.interval, warnings };
  };
  const long = (series) => (rng) => v.summarize(series(rng), { dependent: true });
  const cycle = (options) => long((rng) => cycleWithDrift(v, rng, options));
  const hit = (p) => () => v.bernoulli({ p });
  const sticky = () => stickyTrial(v, 0.9);
  const aboveThreeSds = (x) => x * sqrt(1 - 0.81) > 3;
  const medianOfSticky = (rng) => {
    const { summary, warnings } = v.simulate(sticky(), { n: 2e4, rng });
    return { interval: () => summary.quantileInterval(0.5), warnings };
  };
  const rows = [
    ["rare boolean", "3 hits in 8,192", 4e-4, simulated(hit(4e-4))],
    ["rare boolean", "mostly none", 5e-5, simulated(hit(5e-5))],
    ["rare boolean", "3 misses", 1 - 4e-4, simulated(hit(1 - 4e-4))],
    ["rare boolean", "in hypercubes", 2e-4, simulated(hit(2e-4), { latinHypercube: true })],
    ["rare boolean", "at Sobol points", 2e-4, simulated(hit(2e-4), { sobol: true })],
    ["rare boolean", "a fixed cost", 1, simulated(() => v.transform(v.bernoulli({ p: 1e-3 }), { scale: 1000 }))],
    ["no mean", "a summary of Pareto(0.9)", Infinity, simulated(() => v.pareto({ shape: 0.9 }))],
    ["cycle", "a day, over a drift", 0, cycle({ period: 24, length: 8760, memory: 0.998 })],
    ["cycle", "a week, over a drift", 0, cycle({ period: 7, length: 3650, memory: 0.99, step: 0.3 })],
    ["cycle", "100 steps, over a drift", 0, cycle({ period: 100, length: 5e4, memory: 0.999 })],
    ["cycle", "a day, over a faint drift", 0, cycle({ period: 24, length: 8760, memory: 0.99, step: 0.05 })],
    ["dependent", "a day, over noise", 0, cycle({ period: 24, length: 8760, memory: 0 })],
    ["dependent", "values that alternate", 0, long((rng) => reverting(v, rng, 4000, -0.99))],
    ["dependent", "a memory of 20", 0, long((rng) => reverting(v, rng, 2e4, 0.9))],
    ["dependent", "trials that do not repeat", 0, simulated(sticky, { n: 2e4 })],
    ["dependent", "their median", 0, medianOfSticky],
    ["dependent", "their mean, until a target", 0, simulated(sticky, { n: 2e5, until: { absoluteError: 0.08 } })],
    ["dependent", "their expectation", 0, (rng) => v.expectation(sticky(), (x) => x, { n: 2e4, rng })],
    ["dependent", "their probability", 0.5, (rng) => v.probability(sticky(), (x) => x > 0, { n: 2e4, rng })],
    [
      "rare boolean",
      "among them",
      0.0013498980316301,
      (rng) => v.probability(sticky(), aboveThreeSds, { n: 2e4, rng }),
    ],
  ];
  return rows.map(([kind, name, truth, run]) => ({ kind, name, truth, run }));
}

export function measureSummary(v, problem, seeds) {
  return measure(problem, v.createRng(problem.name), seeds, problem.run);
}
