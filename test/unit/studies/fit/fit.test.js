import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../support/stats.js";

const sample = (d, n, seed = 1) => v.createRng(seed).sample(d, n);

test("closed forms", () => {
  const data = [2, 4, 4, 4, 5, 5, 7, 9],
    { parameters, standardErrors, logLikelihood, aic, warnings } = v.fit(v.normal, data);
  expectClose([parameters.mean, parameters.sd], [5, 2], 1e-15);
  expectClose([standardErrors.mean, standardErrors.sd], [2 / Math.sqrt(8), 2 / Math.sqrt(16)], 1e-15);
  expectClose([logLikelihood, aic], [-4 * (Math.log(8 * Math.PI) + 1), 4 + 8 * (Math.log(8 * Math.PI) + 1)], 1e-12);
  expect(warnings).toEqual([]);
  expect(v.fit(v.poisson, data).parameters).toEqual({ lambda: 5 });
  expect(v.fit(v.laplace, data).parameters).toEqual({ location: 4.5, scale: 1.5 });
  expect(v.fit(v.binomial, data, { fixed: { n: 10 } }).parameters).toEqual({ n: 10, p: 0.5 });
  expect(v.fit(v.gamma, data, { fixed: { scale: 2 } }).parameters).toEqual({ shape: expect.any(Number), scale: 2 });
  const censored = data.map((x) => x > 6);
  expectClose(v.fit(v.exponential, data, { censored }).parameters.rate, 6 / 40, 1e-8);
});

test("a censored value whose tail underflows still counts", () => {
  const data = [...sample(v.exponential(), 2000), 1e7];
  const { rate } = v.fit(v.exponential, data, { censored: data.map((x) => x === 1e7) }).parameters;
  expectClose(rate, 2000 / data.reduce((sum, x) => sum + x), 1e-6);
});

test("angles a turn apart are the same", () => {
  const angles = sample(v.vonMises({ mean: 3.1, kappa: 5 }), 200),
    [plain, wrapped] = [angles, angles.map((x) => Math.atan2(Math.sin(x), Math.cos(x)))].map((x) =>
      v.fit(v.vonMises, x),
    );
  expectClose(
    [Math.sin(wrapped.parameters.mean), wrapped.parameters.kappa],
    [Math.sin(plain.parameters.mean), plain.parameters.kappa],
    1e-6,
  );
  expectClose(
    wrapped.logLikelihood,
    plain.distribution.logPdf(angles).reduce((sum, x) => sum + x),
    1e-12,
  );
});

test.each([
  ["studentT", sample(v.uniform(), 200), {}, /at a limit: df is infinite/, { df: Infinity }],
  ["negativeBinomial", sample(v.binomial({ n: 10, p: 0.5 }), 200), {}, /at a limit: r is as good as infinite/, {}],
  ["betaBinomial", [4, 5, 5, 6, 5], { fixed: { n: 10 } }, /Fit binomial instead/, {}],
  ["skewNormal", sample(v.exponential(), 30), {}, /half-normal/, {}],
  ["generalizedExtremeValue", sample(v.beta({ alpha: 3, beta: 0.5 }), 50), {}, /the shape is -1/, { shape: -1 }],
  ["noncentralChiSquared", sample(v.gamma({ shape: 20, rate: 4 }), 99), {}, /lambda is 0/, { lambda: 0 }],
  ["pareto", [2, 3, 9], {}, /do not hold for scale: an extreme value decides it/, { scale: 2 }],
  ["triangular", sample(v.exponential(), 50), {}, /the mode is at the min/, {}],
  ["bernoulli", [0, 0, 0], {}, /at a limit: p is 0/, { p: 0 }],
  ["logSeries", [1, 1, 1], {}, /flat in p/, {}],
])("%s at a limit warns", (name, data, options, warning, parameters) => {
  const found = v.fit(v[name], data, options);
  expect(found.warnings.join()).toMatch(warning);
  expect(found.parameters).toMatchObject(parameters);
});

test("a limit is as likely as the family that it is", () => {
  const counts = sample(v.binomial({ n: 10, p: 0.5 }), 200);
  expectClose(v.fit(v.negativeBinomial, counts).logLikelihood, v.fit(v.poisson, counts).logLikelihood, 1e-9);
});

test.each([
  [() => v.fit(v.gamma, [1, 2, 0]), "fit: each value must be a positive finite number for gamma, got data[2] = 0"],
  [() => v.fit(v.beta, [0.5, 1.5, 0.2]), "strictly between 0 and 1 for beta, got data[1] = 1.5"],
  [() => v.fit(v.poisson, [1, 2.5, 3]), "a whole number of 0 or more for poisson, got data[1] = 2.5"],
  [() => v.fit(v.geometric, [1, 0, 3]), "a whole number of 1 or more for geometric, got data[1] = 0"],
  [() => v.fit(v.binomial, [1, 7], { fixed: { n: 5 } }), "from 0 to 5 for binomial, got data[1] = 7"],
  [() => v.fit(v.pareto, [6, 3, 9], { fixed: { scale: 5 } }), "data[1] = 3 lies outside the support of pareto("],
  [
    () => v.fit(v.uniform, [6, 7, 9], { fixed: { max: 8 } }),
    "data[2] = 9 lies outside the support of uniform({ min: 6, max: 8 })",
  ],
  [() => v.fit(v.normal, [1, NaN, 3]), "fit: data[1] must be a finite number, got NaN"],
  [() => v.fit(v.normal, [7, 7, 7]), "fit: data must not be constant, but every value is 7"],
  [() => v.fit(v.normal, []), "fit: data must have at least 2 values, got 0"],
  [() => v.fit(v.studentT, [1, 2]), "fit: data must have at least 3 values, got 2"],
  [() => v.fit(v.normal, [1, 2], { censored: [true, true] }), "a value that is not censored"],
  [() => v.fit(v.normal, [1, 2], { censored: [true] }), "censored must have 2 entries"],
  [() => v.fit(v.normal, new Uint8Array(2e7 + 1)), "data must have at most 20000000 values, got 20000001"],
  [() => v.fit(v.normal, [1, 2], { weights: [1, 2, "3"] }), "weights must have 2 entries"],
  [() => v.fit(v.normal, [1, 2], { weights: [1, -1] }), "weights[1] must be a non-negative"],
  [() => v.fit(v.normal, [1, 2], { fixed: { sigma: 1 } }), 'unknown parameter "sigma"'],
  [() => v.fit(v.gamma, [1, 2], { fixed: { rate: 1, scale: 1 } }), "fix rate or scale, not both"],
  [() => v.fit(v.normal(), [1, 2]), "family must be a family with numeric parameters"],
  [() => v.fit(v.binomial, [1, 2]), "give it as fixed: { n }"],
  [() => v.fit(v.hypergeometric, [1, 2]), "hypergeometric cannot be fitted: its parameters are the sizes"],
  [() => v.fit(v.categorical, [1, 2]), "empirical(data) gives"],
  [() => v.fit(v.dirichlet, [1, 2]), "only distributions of numbers"],
  [() => v.fit(v.cauchy, [5, 5, 5, 5, 5, 1, 9]), "found no maximum for cauchy"],
  [() => v.fitAll([1, NaN]), "fitAll: data[1] must be a finite number"],
  [() => v.fitAll([1, 2, 3], { families: [v.poisson, v.normal] }), "all discrete or all continuous"],
  [() => v.fitAll([1.5, 2, 3], { discrete: true }), "no family could be fitted. For poisson"],
  [() => v.goodnessOfFit(v.normal, [1, 2, 3], { n: 0 }), "goodnessOfFit: n must be a whole number of 1 or more"],
])("refusal %#", (call, message) => expect(call).toThrow(message));

describe("fitAll", () => {
  test("ranks by aic, and says what it skipped", () => {
    const fits = v.fitAll(sample(v.weibull({ shape: 1.4, scale: 30 }), 3000));
    expect(fits[0].family).toBe(v.weibull);
    expect(fits.map(({ aic }) => aic)).toEqual(fits.map(({ aic }) => aic).sort((a, b) => a - b));
    expect(fits.skipped).toEqual([
      { name: "beta", reason: expect.stringMatching(/between 0 and 1 for beta, got data/) },
    ]);
  });

  test("takes counts, and fixes a parameter where a family has it", () => {
    const counts = sample(v.betaBinomial({ n: 20, alpha: 2, beta: 3 }), 500);
    expect(v.fitAll(counts, { discrete: true })[0].family).toBe(v.negativeBinomial);
    expect(v.fitAll(counts, { discrete: true, fixed: { n: 20 } })[0].family).toBe(v.betaBinomial);
    expect(v.fitAll(counts, { families: [v.poisson, v.binomial] }).skipped[0].name).toBe("binomial");
  });
});

describe("goodnessOfFit", () => {
  test("its statistic is Anderson and Darling's", () => {
    const data = sample(v.gamma({ shape: 3 }), 50).sort(),
      { cdf, sf } = v.fit(v.weibull, data).distribution;
    const sum = data.reduce((total, x, i) => total + (2 * i + 1) * Math.log(cdf(x) * sf(data[49 - i])), 0);
    expectClose(v.goodnessOfFit(v.weibull, data, { n: 1 }).statistic, -50 - sum / 50, 1e-10);
  });

  // Each of these raises a false alarm once in 1,000 seeds.
  test.each([
    ["weibull", { shape: 1.5, scale: 1e-9 }],
    ["normal", { mean: 1e9, sd: 1 }, "mean"],
    ["pareto", { shape: 2 }],
    ["uniform", {}],
    ["vonMises", { mean: 3, kappa: 1 }],
    ["poisson", { lambda: 3 }],
  ])("its p-values are uniform under %s", (name, truth, held) => {
    const rng = v.createRng(name),
      fixed = held && { [held]: truth[held] };
    const pValues = Array.from(
      { length: 300 },
      () => v.goodnessOfFit(v[name], rng.sample(v[name](truth), 40), { n: 19, rng, fixed }).pValue,
    );
    const ranks = pValues.map((p) => Math.round(20 * p));
    expect(v.chiSquareTest(ranks, v.integers({ min: 1, max: 20 })).pValue).toBeGreaterThan(0.001);
  });

  test("it catches a family that ksTest passes, and counts that vary too much", () => {
    const rng = v.createRng(3),
      data = sample(v.logNormal({ sigma: 0.5 }), 200);
    expect(v.ksTest(data, v.fit(v.weibull, data).distribution).pValue).toBeGreaterThan(0.05);
    expect(v.goodnessOfFit(v.weibull, data, { rng }).pValue).toBeLessThan(0.005);
    expect(v.goodnessOfFit(v.logNormal, data, { rng }).pValue).toBeGreaterThan(0.01);
    expect(v.goodnessOfFit(v.poisson, sample(v.negativeBinomial({ r: 4, p: 0.5 }), 200), { rng }).pValue).toBe(0.001);
  });
});

test("a Laplace's location is the median, in any order and with ties", () => {
  const lists = fc.oneof(
    ...[3, 1000].map((max) => fc.array(fc.integer({ min: -max, max }), { maxLength: 300, size: "max" })),
  );
  fc.assert(
    fc.property(lists, (list) => {
      const sorted = list.toSorted((a, b) => a - b),
        median = (sorted[(list.length - 1) >> 1] + sorted[list.length >> 1]) / 2;
      fc.pre(sorted[0] < sorted.at(-1));
      for (const data of [list, sorted, sorted.toReversed()])
        expect(v.fit(v.laplace, data).parameters.location).toBe(median);
    }),
    { seed: 1, numRuns: 200 },
  );
});
