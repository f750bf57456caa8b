import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose, expectFit, expectMean, expectMoments, expectShare, grid } from "../../../../support/stats.js";

const { exp, log } = Math;
const sample = (d, n = 2e5) => v.createRng(1).sample(d, n);

describe("mixture", () => {
  const two = v.mixture({ components: [v.normal(), v.normal({ mean: 3, sd: 2 })], weights: [0.5, 0.5] });

  test("of two normals", () => {
    expectMoments(sample(two), 1.5, 4.75);
    expectClose(
      [two.mean, two.variance, two.pdf(0), two.cdf(3)],
      [1.5, 4.75, 0.2318505391171894, 0.749325050984185],
      1e-13,
    );
    expectClose(
      [two.cdf(two.quantile(1e-30)), two.sf(two.isf(1e-30)), two.logPdf(203)],
      [1e-30, 1e-30, -5000 - log(4 * Math.sqrt(2 * Math.PI))],
      1e-12,
    );
  });

  test("picks its components independently from draw to draw", () => {
    const draws = sample(two);
    expectMean(
      draws.subarray(1).map((x, i) => (x - 1.5) * (draws[i] - 1.5)),
      0,
    );
  });

  test("of 2U and 1 + (2U − 1)^(1/5)", () => {
    const root = v.fromQuantile((u) => 1 + Math.sign(2 * u - 1) * Math.abs(2 * u - 1) ** 0.2);
    const d = v.mixture({ components: [v.uniform({ max: 2 }), root], weights: [5, 1] });
    expectMoments(sample(d), 1, 25 / 63);
    expectClose([d.mean, d.variance, d.pdf(0.2)], [1, 25 / 63, (5 / 12) * (1 + 0.8 ** 4)], 1e-7);
  });

  test("nests, and skips a component of no weight", () => {
    const d = v.mixture({ components: [two, v.cauchy(), v.uniform(), v.exponential()], weights: [2, 0, 1, 1] });
    expectClose(d.mean, 0.75 + 0.125 + 0.25, 1e-14);
    expectFit(
      sample(d),
      grid(-3, 8),
      (x) => two.cdf(x) / 2 + (Math.min(Math.max(x, 0), 1) + Math.max(1 - exp(-x), 0)) / 4,
    );
  });

  test("of many", () => {
    const components = Array.from({ length: 3000 }, (_, i) => v.uniform({ min: i, max: i + 1 }));
    expectFit(sample(v.mixture({ components }), 5e4), grid(0, 3000), (x) => x / 3000);
  });

  test("of discrete parts has whole quantiles, and of mixed parts no density", () => {
    const zero = v.integers({ min: 0, max: 0 });
    const inflated = v.mixture({ components: [zero, v.geometric({ p: 0.5 })], weights: [0.3, 0.7] });
    expect([...inflated.quantile([0.3, 0.31, 0.65, 0.66])].map((k) => k + 0)).toEqual([0, 1, 1, 2]);
    const mixed = v.mixture({ components: [zero, v.exponential()] });
    expect(mixed.cdf(0)).toBe(0.5);
    expect(() => mixed.pdf(1)).toThrow(/no density/);
  });
});

describe("compound", () => {
  test("an exponential whose rate is Pareto", () => {
    const draws = sample(v.compound(v.exponential, { rate: v.pareto({ shape: 3 }) }));
    expectMean(draws, 0.75);
    expectShare(draws, (x) => x > 1, 0.258187);
  });

  test("a normal whose precision is a gamma is Student's t", () => {
    const sd = v.transform(v.gamma({ shape: 2, rate: 2 }), (precision) => 1 / Math.sqrt(precision));
    expectFit(sample(v.compound(v.normal, { sd })), grid(-6, 6), (x) => v.studentT({ df: 4 }).cdf(x));
  });

  test("a binomial whose p is uniform is uniform", () => {
    const d = v.compound(v.binomial, { n: 9, p: v.uniform() });
    expect(d.support).toEqual({ min: 0, max: 9 });
    expectFit(v.createRng(1).sampler(d).fill(new Uint8Array(1e5)), [0, 1, 2, 3, 4, 5, 6, 7, 8], (k) => (k + 1) / 10);
  });

  test("names a drawn parameter that is invalid", () => {
    expect(() => sample(v.compound(v.poisson, { lambda: v.normal() }))).toThrow(
      /the drawn lambda must be a non-negative/,
    );
  });
});

describe("transform", () => {
  const functions = (d, x) => [
    d.pdf(x),
    d.logPdf(x),
    d.cdf(x),
    d.sf(x),
    d.quantile(0.2),
    d.isf(0.2),
    d.mean,
    d.variance,
    d.support.min,
    d.support.max,
  ];

  test.each([
    ["σZ + μ", v.transform(v.normal(), { scale: 2, shift: 3 }), v.normal({ mean: 3, sd: 2 })],
    ["−σZ + μ", v.transform(v.normal(), { scale: -2, shift: 3 }), v.normal({ mean: 3, sd: 2 })],
    [
      "−log U",
      v.transform(v.uniform(), (u) => -log(u), { inverse: (y) => exp(-y), derivative: (u) => -1 / u }),
      v.exponential(),
    ],
    ["exp Z", v.transform(v.normal(), exp, { inverse: log, derivative: exp }), v.logNormal()],
    ["9 − B", v.transform(v.binomial({ n: 9, p: 0.75 }), { scale: -1, shift: 9 }), v.binomial({ n: 9, p: 0.25 })],
  ])("%s has every function", (_, d, same) => {
    expectClose(functions(d, 2), functions(same, 2), 1e-8);
    expectFit(sample(d), [...new Set(same.quantile(grid(0, 1)))], (x) => same.cdf(x));
  });

  test("finds a discrete value's mass despite rounding", () => {
    const base = v.poisson({ lambda: 20 }),
      d = v.transform(v.transform(base, { scale: 0.1 }), { scale: 3, shift: 0.7 });
    for (let k = 10; k < 30; k++)
      expect([d.pdf(k * 0.1 * 3 + 0.7), d.cdf(k * 0.1 * 3 + 0.7)]).toEqual([base.pdf(k), base.cdf(k)]);
  });

  test("refuses a wrong inverse or derivative, and a NaN", () => {
    expect(() => v.transform(v.normal(), exp, { inverse: Math.sqrt, derivative: exp })).toThrow(/inverse must return/);
    expect(() => v.transform(v.normal(), exp, { inverse: log, derivative: (x) => exp(-x) })).toThrow(/the slope of fn/);
    expect(() => sample(v.transform(v.normal(), log))).toThrow(/got NaN at x = -/);
  });
});

describe("truncated", () => {
  test.each([
    [10, 11, 10.098068],
    [100, 101, 100.009998],
    [35, Infinity, 35.028525],
  ])("normal on [%d, %d], and mirrored", (min, max, mean) => {
    for (const [range, sign] of [
      [{ min, max }, 1],
      [{ min: -max, max: -min }, -1],
    ]) {
      const d = v.truncated(v.normal(), range);
      expectClose(d.mean, sign * mean, 0, 1e-6);
      for (const n of [16000, 3e5]) expectMean(sample(d, n), d.mean);
      expectClose([d.cdf(d.quantile(0.3)), d.sf(d.isf(1e-3))], [0.3, 1e-3], 1e-8);
    }
  });

  const Phi = (z) => v.normal().cdf(z);
  const beyond = (x) => (1 + x) * exp(-x);

  test.each([
    ["a wide normal", v.normal({ mean: 1, sd: 2 }), -3, 4, (x) => Phi((x - 1) / 2)],
    ["a narrow normal", v.normal(), -0.5, 1, Phi],
    ["a sliver of a normal", v.normal(), 3, 3.1, Phi],
    ["a pinned normal", v.normal({ method: "polar" }), -9, -8, Phi],
    ["a gamma's middle", v.gamma({ shape: 2 }), 1, 3, (x) => -beyond(x)],
    ["a gamma's far tail", v.gamma({ shape: 2 }), 500, 510, (x) => -beyond(x)],
    ["a gamma past underflow", v.gamma({ shape: 2 }), 2000, 2010, (x) => -(1 + x) * exp(2000 - x)],
    ["a sliver of an exponential", v.exponential(), 1, 1 + 1e-9, (x) => x - 1],
    ["a Cauchy's lower tail", v.cauchy(), -1e12, -1e11, (x) => -1 / x],
    [
      "a mixture",
      v.mixture({ components: [v.uniform(), v.uniform({ max: 2 })] }),
      0.5,
      1.5,
      (x) => Math.min(x, 1) + x / 2,
    ],
    ["a user's density, far out", v.fromPdf((x) => exp(-x), { min: 0 }), 100, 105, (x) => -exp(100 - x)],
  ])("%s", (_, base, min, max, primitive) => {
    const d = v.truncated(base, { min, max });
    const cdf = (x) => (primitive(x) - primitive(min)) / (primitive(max) - primitive(min));
    const xs = grid(min, max);
    expectClose(d.cdf(xs), xs.map(cdf), 0, 1e-6);
    expectClose(d.sf(d.isf(0.3)), 0.3, 1e-5);
    expect([d.pdf(min - 1), d.cdf(min - 1), d.sf(max + 1), d.support]).toEqual([0, 0, 0, { min, max }]);
    for (const n of [16000, 2e5]) {
      const draws = sample(d, n);
      expect(draws.every((x) => x >= min && x <= max)).toBe(true);
      expectFit(draws, xs, cdf);
      expectMoments(draws, d.mean, d.variance);
    }
  });

  test.each([
    [2, 6],
    [1, Infinity],
    [30, 40],
    [400, Infinity],
    [2.5, 3.5],
  ])("poisson on [%d, %d]", (min, max) => {
    const d = v.truncated(v.poisson({ lambda: 4 }), { min, max });
    const ks = Array.from({ length: 60 }, (_, i) => Math.ceil(min) + i).filter((k) => k <= max);
    const masses = ks.reduce((all, k, i) => [...all, i === 0 ? 1 : (all[i - 1] * 4) / k], []);
    const total = masses.reduce((sum, mass) => sum + mass);
    expectClose(
      d.pdf(ks),
      masses.map((mass) => mass / total),
      1e-9,
    );
    expectClose(
      d.mean,
      ks.reduce((sum, k, i) => sum + (k * masses[i]) / total, 0),
      1e-9,
    );
    for (const n of [16000, 2e5])
      expectFit(sample(d, n), ks, (k) => masses.slice(0, k - ks[0] + 1).reduce((sum, mass) => sum + mass) / total);
  });

  test("a categorical keeps to its own values", () => {
    const d = v.truncated(v.categorical({ weights: [100, 1, 1, 100], values: [0.5, 1.5, 2.5, 3.5] }), {
      min: 1,
      max: 3,
    });
    expect([new Set(sample(d)), d.support]).toEqual([new Set([1.5, 2.5]), { min: 1.5, max: 2.5 }]);
  });

  test.each([
    [v.exponential(), -2, -1],
    [v.normal(), 1, 1],
    [v.poisson({ lambda: 4 }), 1.2, 1.8],
    [v.categorical({ weights: [1, 0, 1] }), 1, 1],
    [v.mixture({ components: [v.uniform(), v.uniform({ min: 2, max: 3 })] }), 1.2, 1.8],
  ])("to no mass is an error (%#)", (d, min, max) => expect(() => v.truncated(d, { min, max })).toThrow(/has no mass/));
});
