// The classical methods, and the inputs that have broken other samplers.

import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import {
  expectClose,
  expectFit,
  expectMean,
  expectMoments,
  expectShare,
  expectTrials,
} from "../../../../support/stats.js";

const sample = (d, n = 2e5) => v.createRng(1).sample(d, n);

describe("lcg", () => {
  test.each([
    [13, 0, 31, 1, [13, 14, 27], 30],
    [5, 7, 200, 3, [22, 117, 192, 167, 42, 17, 92, 67, 142, 117], 8],
    [2, 1, 3, 10, [0, 1, 0], 2],
    [3, 2, 4, 1, [1, 1], 1],
  ])("a = %i, b = %i, m = %i from %i", (a, b, m, seed, values, period) => {
    expect([...v.lcg({ a, b, m, seed }).integers(values.length)]).toEqual(values);
    expect(v.lcg({ a, b, m, seed }).period()).toBe(period);
  });

  test("the minimal standard, stepped and skipped", () => {
    const params = { a: 16807, b: 0, m: 2 ** 31 - 1, seed: 1 },
      skipped = v.lcg(params);
    skipped.skip(9999);
    expect([v.lcg(params).integers(10000).at(-1), skipped.integers(1)[0], skipped.period()]).toEqual([
      1043618065,
      1043618065,
      2 ** 31 - 2,
    ]);
    expect(v.lcg({ a: 1664525, b: 1013904223, m: 2 ** 32, seed: 0 }).period()).toBe(2 ** 32);
    expectMoments(v.exponential().quantile(v.lcg(params).uniforms(1e5)), 1, 1);
  });

  test("is exact for any modulus up to 2^64", () => {
    const word = fc.bigInt(0n, 2n ** 64n);
    const moduli = fc.oneof(fc.bigInt(1n, 2n ** 64n), fc.constantFrom(2n ** 64n, 2n ** 64n - 59n, 2n ** 48n, 1n));
    const property = fc.property(word, word, moduli, word, (a, b, m, seed) => {
      let x = seed % m;
      const expected = Array.from({ length: 20 }, () => (x = (a * x + b) % m));
      const [stepped, skipped] = [0, 1].map(() => v.lcg({ a, b, m, seed }));
      skipped.skip(20);
      expect([...stepped.bigints(20), skipped.current]).toEqual([...expected, x]);
      expect(stepped.uniforms(5).every((u) => u >= 0 && u < 1)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("finds the period that stepping finds", () => {
    const property = fc.property(
      fc.nat(500),
      fc.nat(500),
      fc.integer({ min: 1, max: 500 }),
      fc.nat(500),
      (a, b, m, seed) => {
        const values = v.lcg({ a, b, m, seed }).integers(1100);
        expect(v.lcg({ a, b, m, seed }).period()).toBe(values.indexOf(values[500], 501) - 500);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("refuses a multiplier that has been rounded", () => {
    expect(() => v.lcg({ a: Number(6364136223846793005n), m: 2 ** 64, seed: 1 })).toThrow(/a bigint/);
  });
});

test.each([
  [v.normal({ method: "polar" }), 4 / Math.PI, 2],
  [v.normal({ method: "exponential-rejection" }), 1.315489],
  [v.normal({ method: "logistic-rejection" }), 1.080846],
  [v.gamma({ shape: 2.5, method: "exponential-rejection" }), 1.658716],
  [v.beta({ alpha: 0.5, beta: 0.5, method: "johnk" }), 4 / Math.PI],
  [v.beta({ alpha: 2, beta: 4, method: "power-rejection" }), 5],
  [v.beta({ alpha: 4, beta: 2, method: "power-rejection" }), 5],
])("trials of %j", (d, c, drawsPerTrial) => {
  const sampler = v.createRng(1).sampler(d);
  sampler.take(2e6);
  expectTrials(sampler.trials, c, drawsPerTrial);
});

test.each([
  [0, 0.760173],
  [1, 0.876469],
  [2, 0.933645],
])("the normal above %i accepts %f of its proposals", (min, rate) => {
  const rng = v.createRng(1),
    total = { proposed: 0, accepted: 0 };
  for (let i = 0; i < 30; i++) {
    const sampler = rng.sampler(v.truncated(v.normal(), { min }));
    sampler.take(16384);
    for (const name in total) total[name] += sampler.trials[name];
  }
  expectTrials(total, 1 / rate);
});

test.each([1, 3, 12])("the central-limit method with %i terms has variance 1, and is bounded", (terms) => {
  const draws = sample(v.normal({ method: "central-limit", terms }));
  expectMoments(draws, 0, 1);
  expectMean(
    draws.map((x) => x ** 4),
    3 - 1.2 / terms,
  );
  expect(draws.every((x) => Math.abs(x) <= Math.sqrt(3 * terms))).toBe(true);
});

test.each(["box-muller", "polar"])("both normals of a %s pair are used, and are independent", (method) => {
  const draws = sample(v.normal({ method }), 4e5);
  const pairs = Array.from({ length: 2e5 }, (_, i) => [draws[2 * i], draws[2 * i + 1]]);
  expectMean(
    pairs.map(([x, y]) => x * y),
    0,
  );
  expectMean(
    pairs.map(([x, y]) => x * x * y * y),
    1,
  );
});

test("a sum of 1,000 exponentials does not underflow", () => {
  expectMoments(sample(v.gamma({ shape: 1000, method: "sum-of-exponentials" }), 2e4), 1000, 1000);
});

test("inversion is monotone in the uniform", () => {
  const us = sample(v.uniform(), 3000);
  const order = [...us.keys()].sort((i, j) => us[i] - us[j]);
  const method = "inversion";
  for (const d of [
    v.gamma({ shape: 2, method }),
    v.poisson({ lambda: 9, method }),
    v.categorical({ weights: [3, 0, 1, 2], values: [9, 1, 4, 2], method }),
  ]) {
    const draws = sample(d, 3000);
    expect(order.every((index, i) => i === 0 || draws[index] >= draws[order[i - 1]])).toBe(true);
  }
});

describe("weights", () => {
  test.each(["alias", "inversion"])("are followed by %s", (method) => {
    const draws = sample(v.categorical({ weights: [0.33, 0.34, 0, 0.33, 0], method }));
    expect(new Set(draws)).toEqual(new Set([0, 1, 3]));
    expectFit(draws, [0, 1], (k) => [0.33, 0.67][k]);
    const weights = Array.from({ length: 1000 }, (_, i) => (i < 50 ? 1e8 : i + 1));
    expectShare(sample(v.categorical({ weights, method }), 2e6), (k) => k < 50, 0.9999);
    expectShare(sample(v.categorical({ weights: [Number.MAX_VALUE, Number.MAX_VALUE], method })), (k) => k === 0, 0.5);
  });

  test.each(["alias", "inversion"])("may be ten million, by %s", (method) => {
    const draws = sample(v.categorical({ weights: new Float64Array(1e7).map((_, i) => i), method }));
    expectFit(draws, [1e6, 3e6, 5e6, 8e6, 9.9e6], (k) => (k / 1e7) ** 2);
  });

  test("give a cdf and quantiles in the order of the values", () => {
    expect([...v.categorical({ weights: [0.3, 0.2, 0.5] }).quantile([0.3, 0.31, 0.5, 0.51])]).toEqual([0, 1, 1, 2]);
    const d = v.categorical({ weights: [1, 2, 0, 1], values: [5, -1, 9, 5] });
    expect([d.pdf(5), d.pdf(9), d.cdf(0), d.sf(-1), d.isf(0.5), d.mean, d.variance, d.support]).toEqual([
      0.5,
      0,
      0.5,
      0.5,
      -1,
      2,
      9,
      { min: -1, max: 5 },
    ]);
    const data = v.empirical([3, 1, 4, 1]);
    expect([data.pdf(1), data.cdf(3), data.mean]).toEqual([0.5, 0.75, 2.25]);
    expectFit(sample(data), [1, 3], (x) => (x === 1 ? 0.5 : 0.75));
  });
});

describe("hard cases", () => {
  test("tiny shapes", () => {
    expectMoments(sample(v.beta({ alpha: 1e-3, beta: 1e-3 })), 0.5, 1 / 4.008);
    expectShare(sample(v.beta({ alpha: 1e-49, beta: 1e-40 })), (x) => x === 0, 1 - 1e-9);
    expectShare(sample(v.gamma({ shape: 1e-3 })), (x) => x < 1e-100, 0.794786);
  });

  test("huge and tiny parameters", () => {
    expectMoments(sample(v.poisson({ lambda: 604800 }), 1e6), 604800, 604800);
    expect(new Set(sample(v.poisson({ lambda: 2e-19 })))).toEqual(new Set([0]));
    expectMean(sample(v.geometric({ p: 5e-17 })), 2e16);
    expect(new Set(sample(v.zipf({ exponent: 1e4 })))).toEqual(new Set([1]));
    expectMoments(sample(v.hypergeometric({ population: 3 * 2 ** 47, successes: 2 ** 48, draws: 12 })), 8, 8 / 3);
  });

  test("the last digit of a huge draw is as likely odd as even", () => {
    for (const d of [v.poisson({ lambda: 1e15 }), v.binomial({ n: 9e15, p: 0.4 }), v.integers({ min: 0, max: 9e15 })]) {
      expectShare(sample(d), (k) => k % 2 === 1, 0.5);
    }
  });

  test("the seam of the hypergeometric", () => {
    const d = v.hypergeometric({ population: 100, successes: 50, draws: 49 });
    expectClose(d.pdf([24, 25]), [0.155339, 0.155339], 1e-5);
    const draws = v.createRng(1).sampleEach(v.hypergeometric, d.toJSON().params, new Float64Array(1e6));
    for (const k of [24, 25]) expectShare(draws, (x) => x === k, 0.155339);
  });

  test.each([
    [v.bernoulli({ p: 0 }), 0],
    [v.bernoulli({ p: 1 }), 1],
    [v.binomial({ n: 7, p: 1 }), 7],
    [v.binomial({ n: 7, p: 0 }), 0],
    [v.binomial({ n: 0, p: 0.3 }), 0],
    [v.poisson({ lambda: 0 }), 0],
    [v.geometric({ p: 1 }), 1],
    [v.negativeBinomial({ r: 2, p: 1 }), 0],
    [v.hypergeometric({ population: 0, successes: 0, draws: 0 }), 0],
    [v.zipf({ exponent: 2, n: 1 }), 1],
    [v.normal({ mean: 3, sd: 0 }), 3],
    [v.cauchy({ location: 3, scale: 0 }), 3],
    [v.logNormal({ sigma: 0 }), 1],
    [v.semicircle({ radius: 0 }), 0],
  ])("%j is a constant", (d, value) => {
    expect(new Set(sample(d, 2e4))).toEqual(new Set([value]));
    expect([d.mean, d.variance, d.quantile(0.4), d.cdf(value), d.cdf(value - 0.5), d.support]).toEqual([
      value,
      0,
      value,
      1,
      0,
      { min: value, max: value },
    ]);
  });

  test("Student's t with infinite df is the normal", () => {
    const d = v.studentT({ df: Infinity });
    expectClose([d.cdf(-1.96), d.pdf(0), d.variance], [0.024997895148220435, 0.3989422804014327, 1], 1e-14);
    expectMoments(sample(d), 0, 1);
    expect(v.fromJSON(JSON.parse(JSON.stringify(d))).variance).toBe(1);
  });
});
