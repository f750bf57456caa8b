import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose, expectFit, moments } from "../../../support/stats.js";

const sampler = (d, seed = 1) => v.createRng(seed).sampler(d);

describe("summaries", () => {
  test("of an array are exact", () => {
    const summary = v.summarize([4, 1, 3, 10, 2], { histogram: { min: 2, max: 4, bins: 2 } });
    expect([
      summary.n,
      summary.mean,
      summary.variance,
      summary.min,
      summary.max,
      summary.quantile(0.5),
      summary.quantile(0.875),
    ]).toEqual([5, 4, 12.5, 1, 10, 3, 7]);
    expect(summary.histogram).toEqual({
      edges: Float64Array.of(2, 3, 4),
      counts: Float64Array.of(1, 2),
      below: 1,
      above: 1,
    });
    expect([v.summarize([]).mean, v.summarize([1]).variance]).toEqual([NaN, NaN]);
    expect(() => v.summarize([1, NaN])).toThrow("data[1]");
  });

  test("do not depend on the batches", () => {
    const property = fc.property(
      fc.nat(),
      fc.array(fc.integer({ min: 2, max: 3000 }), { minLength: 1, maxLength: 5 }),
      (seed, sizes) => {
        const source = sampler(v.normal({ mean: 1e8 }), seed),
          running = v.createSummary();
        const all = sizes.flatMap((size) => {
          const batch = source.take(size);
          running.add(batch);
          return [...batch];
        });
        const { mean, variance } = moments(all);
        expectClose([running.mean, running.min, running.max], [mean, Math.min(...all), Math.max(...all)], 1e-15);
        expectClose(running.variance, variance, 1e-6);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test.each([v.normal({ mean: 1e6 }), v.cauchy(), v.logNormal({ sigma: 3 }), v.poisson({ lambda: 4 })])(
    "of a stream of %j keep their quantiles within 0.4%",
    (d) => {
      const exact = v.summarize(sampler(d).take(1e6)),
        streamed = v.summarize(sampler(d), { n: 1e6 });
      const centre = v.summarize(sampler(d).take(2048)).quantile(0.5);
      for (const p of [0, 0.001, 0.2, 0.7, 0.999, 1])
        expectClose(streamed.quantile(p), exact.quantile(p), 0, 0.004 * Math.abs(exact.quantile(p) - centre));
      expectClose([streamed.mean, streamed.sd], [exact.mean, exact.sd], 1e-12);
    },
  );

  test("of rows give their covariance", () => {
    expect(v.covariance([1, 2, 3, 6, 5, 4], { dimension: 2 })).toEqual({
      n: 3,
      mean: Float64Array.of(3, 4),
      covariance: Float64Array.of(4, 2, 2, 4),
    });
    const covariance = [4, 2, -2, 2, 2, 1, -2, 1, 6];
    expectClose(
      v.covariance(sampler(v.multivariateNormal({ covariance })), { n: 1e6 }).covariance,
      covariance,
      0,
      0.05,
    );
  });
});

describe("tests of fit", () => {
  test("agree with hand computation", () => {
    // The p-value is SciPy's exact kstwo.sf(0.4, 10).
    const { statistic, pValue } = v.ksTest([0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.8, 0.9, 1], v.uniform());
    expectClose([statistic, pValue], [0.4, 0.05899], 0, 0.002);
    const rolls = [16, 18, 16, 14, 12, 12].flatMap((count, i) => new Array(count).fill(i + 1));
    const result = v.chiSquareTest(rolls, v.integers({ min: 1, max: 6 }));
    expectClose([result.statistic, result.df, result.pValue], [2, 5, 0.8491450360846096], 1e-12);
  });

  test.each([
    ["ksTest", v.gamma({ shape: 2 })],
    ["chiSquareTest", v.gamma({ shape: 2 })],
    ["chiSquareTest", v.poisson({ lambda: 4 })],
  ])("%s gives uniform p-values for %j", (name, d) => {
    const pValues = Array.from({ length: 2000 }, (_, seed) => v[name](sampler(d, seed).take(400), d).pValue);
    expectFit(pValues, [0.01, 0.05, 0.2, 0.5, 0.8], (p) => p);
  });

  test.each(["ksTest", "chiSquareTest"])("%s catches a wrong sampler, and passes a right one", (name) => {
    for (const [right, wrong] of [
      [v.normal(), v.normal({ sd: 1.05 })],
      [v.bernoulli({ p: 0.97 }), v.bernoulli({ p: 0.95 })],
    ]) {
      expect(v[name](sampler(wrong).take(1e5), right).pValue).toBeLessThan(1e-6);
      expect(v[name](sampler(right).take(1e5), right).pValue).toBeGreaterThan(1e-6);
    }
  });
});

describe("posteriors", () => {
  test.each([
    [3, 10, 0.1092634, 0.6097426],
    [6, 20, 0.1458769, 0.5217511],
    [15, 50, 0.191104, 0.4382887],
  ])("of %i heads in %i", (successes, trials, low, high) => {
    const logLikelihood = (p) => successes * Math.log(p) + (trials - successes) * Math.log1p(-p);
    for (const d of [v.betaPosterior({ successes, trials }), v.posterior({ prior: v.uniform(), logLikelihood })]) {
      expectClose([...v.credibleInterval(d), d.mean], [low, high, (successes + 1) / (trials + 2)], 0, 1e-7);
      expectClose(v.credibleInterval(sampler(d).take(1e6)), [low, high], 0, 0.002);
    }
  });

  test("of counts is a Dirichlet, with an interval for each margin", () => {
    const d = v.dirichletPosterior({ alpha: [1, 2, 1], counts: [3, 4, 1] });
    expect(d.toJSON().params.alpha).toEqual([4, 6, 2]);
    expectClose(v.credibleInterval(d.marginal(0)), [0.1092634, 0.6097426], 0, 1e-7);
  });

  test("of a normal mean, under a flat and a normal prior", () => {
    const flat = v.normalPosterior({ data: [1, 2, 3, 6], sd: 4 });
    const informed = v.normalPosterior({ data: [1, 2, 3, 6], sd: 4, prior: { mean: 1, sd: 2 } });
    expectClose([flat.mean, flat.variance, informed.mean, informed.variance], [3, 4, 2, 2], 1e-14);
  });

  test("stay accurate with 100,000 observations", () => {
    const data = sampler(v.normal({ mean: 37.5, sd: 2 })).take(1e5),
      prior = { mean: 0, sd: 50 };
    function logLikelihood(mean) {
      let sum = 0;
      for (let i = 0; i < data.length; i++) sum -= (data[i] - mean) ** 2 / 8;
      return sum;
    }
    const d = v.posterior({ prior: v.normal(prior), logLikelihood }),
      exact = v.normalPosterior({ data, sd: 2, prior });
    const ps = [1e-6, 0.025, 0.5, 0.975];
    expectClose(exact.cdf(d.quantile(ps)), ps, 0, 1e-9);
    expectClose([d.mean, d.variance], [exact.mean, exact.variance], 1e-6);
  });

  test("of discrete priors", () => {
    const coin = v.posterior({
      prior: v.categorical({ weights: [1, 1], values: [0.5, 0.75] }),
      logLikelihood: (p) => 2 * Math.log(p),
    });
    expectClose(coin.pdf(0.75), 9 / 13, 1e-14);
    expectClose(
      v.posterior({ prior: v.poisson({ lambda: 8 }), logLikelihood: (n) => n * Math.log(0.5) }).mean,
      4,
      1e-12,
    );
  });
});
