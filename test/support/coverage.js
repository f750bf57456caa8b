// The coverage matrix: problems with known answers, under every allowed combination of options.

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
  const unbounded = (min, fn) => ({
    proposal: v.studentT({ df: 2 }),
    refuses: ["controls", "selfNormalized"],
    run: (options) => v.integrate(fn, { min, max: Infinity, ...options }),
  });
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
    ["far from zero", "a curve near 1.7e9", FAR + 1, 1.7, over("expectation", normal(FAR), (x) => x + (x - FAR) ** 2)],
    ["far from zero", "1e-200·x²", 1.0025e-200, 1.4e-200, over("expectation", normal(0.05), (x) => 1e-200 * x * x)],
    ["far from zero", "1e200·x²", 1.0025e200, 1.4e200, over("expectation", normal(0.05), (x) => 1e200 * x * x)],
  ];
  return rows.map(([kind, name, truth, spread, problem]) => ({ kind, name, truth, spread, ...problem }));
}

/** The kinds that must not warn. */
export const TAME = ["smooth", "discontinuous", "far from zero"];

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

/** The shares of runs that cover, that warn, and that do either. */
export function measureCell(v, problem, names, seeds) {
  const values = {
    controls: [problem.control],
    proposal: problem.proposal,
    absoluteError: problem.spread / sqrt(DRAWS),
  };
  const options = Object.fromEntries(names.map((name) => [name, values[name] ?? true]));
  const n = options.absoluteError ? SPARE * DRAWS : DRAWS;
  const counts = { covers: 0, warns: 0, either: 0 };
  const rng = v.createRng(problem.name).fork(names.join());
  for (let seed = 0; seed < seeds; seed++) {
    const { interval, warnings } = problem.run({ ...options, n, rng: rng.fork(seed) });
    const [low, high] = interval();
    const covers = low <= problem.truth && problem.truth <= high,
      warns = warnings.length > 0;
    counts.covers += covers;
    counts.warns += warns;
    counts.either += covers || warns;
  }
  return { covers: counts.covers / seeds, warns: counts.warns / seeds, either: counts.either / seeds };
}
