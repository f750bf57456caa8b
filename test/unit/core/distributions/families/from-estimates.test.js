import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../../support/stats.js";

const LEVELS = [1e-30, 1e-4, 0.2, 0.5, 0.93, 1 - 1e-9];

describe("fromPercentiles", () => {
  test.each([
    [v.normal({ mean: 3, sd: 2 }), {}],
    [v.logNormal({ mu: 1, sigma: 3 }), { min: 0 }],
    [v.transform(v.logNormal(), { scale: -1, shift: 0 }), { max: 0 }],
  ])("gives %s from its percentiles", (d, ends) => {
    const made = v.fromPercentiles({ "p2.5": d.quantile(0.025), p50: d.quantile(0.5), p80: d.quantile(0.8), ...ends }),
      xs = d.quantile(LEVELS);
    expectClose(made.quantile(LEVELS), xs, 1e-11);
    for (const name of ["pdf", "cdf", "sf"]) expectClose(made[name](xs), d[name](xs), 1e-10);
    expectClose([made.mean, made.variance], [d.mean, d.variance], 1e-8);
  });

  test("passes through any increasing set, and rises between", () => {
    const levels = fc.uniqueArray(fc.integer({ min: 1, max: 999 }), { minLength: 2, maxLength: 8 }),
      gaps = fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 10, maxLength: 10 });
    const property = fc.property(levels, gaps, fc.boolean(), fc.boolean(), (tenths, exponents, hasMin, hasMax) => {
      let x = -5;
      const [min, ...values] = exponents.map((exponent) => (x += 10 ** (exponent / 10))),
        sorted = tenths.toSorted((a, b) => a - b);
      const d = v.fromPercentiles({
        ...Object.fromEntries(sorted.map((level, i) => [`p${level / 10}`, values[i]])),
        ...(hasMin && { min }),
        ...(hasMax && { max: values[sorted.length] }),
      });
      sorted.forEach((level, i) => {
        expect(d.quantile(level / 1000)).toBe(values[i]);
        expectClose(d.cdf(values[i]), level / 1000, 1e-12);
      });
      const ps = Array.from({ length: 400 }, (_, i) => (sorted[0] + ((sorted.at(-1) - sorted[0]) * i) / 399) / 1000),
        xs = d.quantile(ps);
      expect(xs.every((each, i) => i === 0 || each > xs[i - 1])).toBe(true);
      expectClose(d.cdf(xs), ps, 1e-4);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test("its density, its moments and its draws agree with its cdf", () => {
    const d = v.fromPercentiles({ p10: 20, p50: 30, p90: 70, min: 0, max: 500 });
    for (const x of [10, 20, 25, 30, 69, 200]) expectClose(d.pdf(x), (d.cdf(x + 1e-5) - d.cdf(x - 1e-5)) / 2e-5, 1e-5);
    const draws = v.createRng(1).sample(d, 1e5),
      { mean, standardError } = v.summarize(draws);
    expect(v.ksTest(draws, d).pValue).toBeGreaterThan(0.001);
    expect(Math.abs(mean - d.mean)).toBeLessThan(4 * standardError);
    expect([d.quantile(0), d.quantile(1), d.pdf(-1), d.sf(600)]).toEqual([0, 500, 0, 0]);
  });

  test("a model's text can name it", () => {
    const model = v.simulation(compile("const cost = fromPercentiles({ p10: 20, p90: 70 }); (draw) => draw(cost)"));
    expectClose(v.simulate(model, { n: 1e5, rng: v.createRng(1) }).summary.quantile(0.9), 70, 0.01);
  });

  test.each([
    [{ p10: 1 }, "give from 2 to 1000 percentiles, got 1"],
    [{ p10: 3, p90: 2 }, "p10 must be below p90, got 3 and 2"],
    [{ p10: 3, p90: 4, min: 3 }, "min must be below p10, got 3 and 3"],
    [{ p0: 1, p50: 2 }, "give an end as min or max"],
    [{ p5: 1, p05: 2 }, "give p5 or p05, not both"],
    [{ median: 1, p10: 0 }, 'unknown parameter "median"'],
    [{ p10: "1", p90: 2 }, 'p10 must be a finite number, got "1"'],
  ])("refuses %j", (params, message) => expect(() => v.fromPercentiles(params)).toThrow(message));
});

describe("fromMoments", () => {
  const POSITIVE = [
    "logNormal",
    "gamma",
    "weibull",
    "logLogistic",
    "logUniform",
    "pareto",
    "inverseGamma",
    "inverseGaussian",
  ];

  test.each([...POSITIVE, "normal", "uniform", "laplace", "logistic", "gumbel"])("%s has the moments", (name) => {
    for (const mean of [1e-9, 30, 1e12]) {
      for (const ratio of [1e-4, 0.4, 5]) {
        const d = v.fromMoments(v[name], { mean, sd: ratio * mean });
        expectClose([d.mean, Math.sqrt(d.variance)], [mean, ratio * mean], 1e-9);
      }
    }
  });

  test.each([
    ["beta", { alpha: 2, beta: 5 }],
    ["fisherF", { df1: 5, df2: 12 }],
    ["noncentralChiSquared", { df: 3, lambda: 2 }],
    ["vonMises", { mean: 1, kappa: 3 }],
    ["negativeBinomial", { r: 2.5, p: 0.2 }],
    ["binomial", { n: 30, p: 0.2 }],
    ["integers", { min: 1, max: 6 }],
  ])("finds %s again", (name, params) => {
    const { mean, variance } = v[name](params),
      found = v.fromMoments(v[name], { mean, sd: Math.sqrt(variance) });
    expectClose(Object.values(found.toJSON().params), Object.values(params), 1e-9);
  });

  test.each([
    ["beta", 0.5, 0.6, "no beta has a mean of 0.5 and an sd of 0.6"],
    ["gamma", -1, 1, "no gamma has a mean of -1"],
    ["logNormal", -1, 1, "no logNormal has"],
    ["negativeBinomial", 9, 1, "no negativeBinomial has"],
    ["binomial", 5, 1.3, "no binomial has"],
    ["cauchy", 0, 1, "a mean and an sd do not settle a cauchy"],
    ["poisson", 1, 1, "family must have two parameters"],
    ["normal", 1, 0, "sd must be a positive finite number, got 0"],
  ])("refuses %s with %d and %d", (name, mean, sd, message) =>
    expect(() => v.fromMoments(v[name], { mean, sd })).toThrow(message),
  );
});
