import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../support/stats.js";

const sample = (d, n, seed = 1) => v.createRng(seed).sample(d, n);
const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const roundTo = (step) => (x) => step * Math.round(x / step);

describe("a support that ends at the data's edge", () => {
  const families = [v.logNormal, v.gamma, v.uniform, v.triangular, v.pareto];

  test("must lead by 12 to come first, and the rest stay in order", () => {
    const rankings = seeds(12).map((seed) => v.fitAll(sample(v.logNormal({ sigma: 0.5 }), 20, seed), { families }));
    for (const [first, ...rest] of rankings) {
      const withTails = [first, ...rest].find(({ family }) => family === v.logNormal || family === v.gamma);
      expect(first === withTails).toBe(withTails.aic - Math.min(first.aic, rest[0].aic) < 12);
      expect(rest.map(({ aic }) => aic)).toEqual(rest.map(({ aic }) => aic).sort((a, b) => a - b));
      for (const { aic, warnings } of rest) expect(/needs a lead of 12/.test(warnings.join())).toBe(aic < first.aic);
    }
    expect(rankings.filter(([first, second]) => second.aic < first.aic).length).toBeGreaterThan(2);
  });

  test("wins with that lead, among its own kind, or where its ends were given", () => {
    const flat = sample(v.uniform({ min: 3, max: 9 }), 100);
    expect(v.fitAll(flat, { families })[0].family).toBe(v.uniform);
    const few = flat.slice(0, 12);
    expect(v.fitAll(few, { families: [v.normal, v.uniform] })[0].family).toBe(v.normal);
    expect(v.fitAll(few, { families: [v.triangular, v.uniform] })[0].family).toBe(v.uniform);
    expect(v.fitAll(few, { families: [v.normal, v.uniform], fixed: { min: 3, max: 9 } })[0].family).toBe(v.uniform);
  });
});

describe("the skew of a skew normal", () => {
  test("is within its error of 0, with a warning, just where it gains little over the normal", () => {
    for (const seed of seeds(8)) {
      const data = sample(v.normal(), 2000, seed);
      const { parameters, standardErrors, logLikelihood, warnings } = v.fit(v.skewNormal, data);
      const isUnclear = logLikelihood - v.fit(v.normal, data).logLikelihood < 1.92;
      expect(/no clear skew/.test(warnings.join())).toBe(isUnclear);
      expect(Math.abs(parameters.shape) < 1.96 * standardErrors.shape).toBe(isUnclear);
    }
  });

  test("is not doubted for a large error alone", () => {
    const fits = seeds(20).map((seed) => v.fit(v.skewNormal, sample(v.skewNormal({ shape: 8 }), 60, seed)));
    const vague = fits.filter(({ parameters, standardErrors }) => parameters.shape < 2 * standardErrors.shape);
    expect(vague.length).toBeGreaterThan(2);
    expect(vague.flatMap(({ warnings }) => warnings)).toEqual([]);
  });
});

describe("goodnessOfFit of rounded values", () => {
  const normal = v.normal({ mean: 20, sd: 2 });
  const pValuesOf = (family, d, round, runs) =>
    seeds(runs).map(
      (seed) => v.goodnessOfFit(family, sample(d, 300, seed).map(round), { n: 19, rng: v.createRng(-seed) }).pValue,
    );

  // At a level of 5%, more than 4 of 12 reject once in 5,000 tries. Taken as exact, all would.
  test.each([
    ["whole numbers", v.normal, normal, Math.round],
    ["steps of two sds", v.normal, normal, roundTo(4)],
    ["differences of tenths", v.normal, v.normal({ sd: 0.2 }), (x) => roundTo(0.1)(x) + 1e3 * x - 1e3 * x],
    ["one significant digit", v.logNormal, v.logNormal({ mu: 2 }), (x) => Number(x.toPrecision(1))],
    ["half a cell at 0", v.exponential, v.exponential({ rate: 0.3 }), Math.round],
    ["half a cell at each end", v.uniform, v.uniform({ min: 0, max: 6 }), Math.round],
    [
      "points of the compass",
      v.vonMises,
      v.vonMises({ mean: 6, kappa: 1 }),
      (x) => roundTo(Math.PI / 4)(x) % (2 * Math.PI),
    ],
  ])("allows for %s", (_, family, d, round) => {
    expect(pValuesOf(family, d, round, 12).filter((p) => p <= 0.05).length).toBeLessThanOrEqual(4);
  });

  test.each([
    ["another family", v.normal, v.gamma({ shape: 4, rate: 0.5 }), Math.round],
    ["a cap", v.normal, normal, (x) => Math.min(Math.round(x), 22)],
    ["a heap at 0 among exact values", v.exponential, v.exponential(), (x) => (x < 0.3 ? 0 : x)],
  ])("still rejects %s", (_, family, d, round) => expect(pValuesOf(family, d, round, 3)).toEqual([0.05, 0.05, 0.05]));

  test("leaves ties that do not matter as they are", () => {
    const data = sample(normal, 300).map(roundTo(0.01));
    const [first, second] = [1, 2].map(
      (seed) => v.goodnessOfFit(v.normal, data, { n: 1, rng: v.createRng(seed) }).statistic,
    );
    expect(new Set(data).size).toBeLessThan(280);
    expect(first).toBe(second);
  });

  test("does not take the crowd at a pole for ties", () => {
    const data = sample(v.gamma({ shape: 0.1 }), 2500);
    const statisticWith = (seed) => v.goodnessOfFit(v.gamma, data, { n: 1, rng: v.createRng(seed) }).statistic;
    expect(statisticWith(1)).toBe(statisticWith(2));
  });

  test("needs more different values than parameters", () => {
    expect(() => v.goodnessOfFit(v.normal, [0, 0, 1, 1, 1])).toThrow(
      "more different values than the 2 parameters of normal",
    );
  });
});

test("fitAll skips a family that refuses its own most likely member", () => {
  const fits = v.fitAll(
    sample(v.gamma({ shape: 0.03 }), 40).map((x) => 1e40 * x),
    { families: [v.gamma, v.logNormal] },
  );
  expect(fits.skipped).toEqual([{ name: "gamma", reason: expect.stringMatching(/in another unit/) }]);
});

test("weights that are shares are refused by name", () => {
  const weights = [0.25, 0.25, 0.25, 0.25];
  expect(() => v.fit(v.normal, [1, 2, 3, 4], { weights })).toThrow("fit: weights must add up to at least 2, got 1.");
  expect(() => v.fitAll([1, 2, 3, 4], { weights, discrete: true })).toThrow(
    "fitAll: weights must add up to at least 2",
  );
  expect(() => v.fit(v.normal, [1, 2], { weights: [0, 0] })).toThrow("weights must add up to at least 2, got 0.");
});

describe("fromPercentiles between far bounds", () => {
  const levels = [1e-12, 0.1, 0.3, 0.5, 0.77, 0.999];
  const open = v.fromPercentiles({ p10: 1, p50: 1.3, p90: 2 });

  test.each([{ min: -1e15, max: 1e15 }, { min: -1e15 }, { max: 1e300 }, { min: -1e300, max: 1e13 }])(
    "is as it is with none, for %j",
    (bounds) => {
      const d = v.fromPercentiles({ p10: 1, p50: 1.3, p90: 2, ...bounds });
      const xs = open.quantile(levels);
      expectClose(d.quantile(levels), xs, 1e-11);
      for (const name of ["cdf", "pdf"]) expectClose(d[name](xs), open[name](xs), 1e-10);
      expect(new Set(sample(d, 1e4)).size).toBe(1e4);
    },
  );

  // With two percentiles, the log odds between the bounds are a straight line in the normal score.
  test.each([9e5, 1.1e6])("is the same curve on both sides of a bound %d gaps away", (far) => {
    const d = v.fromPercentiles({ p10: 0, p90: 1, min: -far, max: 3 * far });
    const oddsAt = (x) => Math.log1p(x / far) - Math.log1p(-x / (3 * far));
    const scores = v.normal().quantile(levels);
    const expected = scores.map((z) => (1 - z / scores[1]) / 2);
    expectClose(
      d.quantile(levels).map((x) => oddsAt(x) / oddsAt(1)),
      expected,
      0,
      1e-8,
    );
  });

  test("is refused where doubles cannot part them", () => {
    expect(() => v.fromPercentiles({ p10: 1e-20, p90: 2e-20, min: -1e300 })).toThrow("too close to tell apart");
  });
});
