import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../support/stats.js";

/** A sample whose top `share` is censored. */
function cut(d, share, size = 300, seed = 1) {
  const lives = v.createRng(seed).sample(d, size);
  const limit = d.isf(share);
  return [lives.map((x) => Math.min(x, limit)), { censored: Array.from(lives, (x) => x > limit) }];
}

describe("a bound that says nothing", () => {
  const data = [0, 5, 9, 14, 22, 31, 40];
  const censored = [1, 0, 0, 1, 0, 0, 1];

  // From scipy.stats.weibull_min.fit on CensoredData.
  test("is allowed at 0", () => {
    expectClose(Object.values(v.fit(v.weibull, data, { censored }).parameters), [1.3902, 28.941], 1e-4);
  });

  test.each([
    "gamma",
    "logNormal",
    "logLogistic",
    "inverseGamma",
    "inverseGaussian",
    "chiSquared",
    "rayleigh",
    "geometric",
  ])("leaves %s as it is without it", (name) => {
    const weights = [3, 1, 2, 1, 1, 2, 1];
    const whole = v.fit(v[name], data, { censored, weights });
    const rest = v.fit(v[name], data.slice(1), { censored: censored.slice(1), weights: weights.slice(1) });
    expect([whole.parameters, whole.standardErrors]).toEqual([rest.parameters, rest.standardErrors]);
  });

  test("does not excuse an exact 0, or a negative bound", () => {
    expect(() => v.fit(v.weibull, [0, 5, 0, 9], { censored: [1, 0, 0, 0] })).toThrow("got data[2] = 0");
    expect(() => v.fit(v.weibull, [-1, 5, 7, 9], { censored: [1, 0, 0, 0] })).toThrow("got data[0] = -1");
  });

  test("does not narrow the error of an edge", () => {
    const { standardErrors } = v.fit(v.pareto, [1, 1, 1, 1, 5, 6, 9, 20], { censored: [1, 1, 1, 1, 0, 0, 0, 0] });
    expectClose(standardErrors.scale, v.fit(v.pareto, [5, 6, 9, 20]).standardErrors.scale, 1e-6);
  });
});

describe("errors allow for censoring", () => {
  // The inverse of the information of 300 values, with the cdf 0.1 at the limit, which is z = log 0.2 scales from the location.
  test("those of a Laplace are the information's", () => {
    const d = v.laplace({ location: 0, scale: 4 });
    const exact = d.quantile(Array.from({ length: 30 }, (_, i) => (i + 0.5) / 300));
    const options = { censored: [...exact.map(() => 0), 1], weights: [...exact.map(() => 1), 270] };
    const data = [...exact, d.quantile(0.1)];
    const location = 4 * Math.sqrt(0.9 / 30 + Math.log(0.2) ** 2 / 30);
    expectClose(Object.values(v.fit(v.laplace, data, options).standardErrors), [location, 4 / Math.sqrt(30)], 0.02);
    const held = v.fit(v.laplace, data, { ...options, fixed: { scale: 4 } });
    expectClose(held.standardErrors.location, 4 * Math.sqrt(0.9 / 30), 0.02);
  });

  test.each([
    ["pert", { min: 0, mode: 1.5, max: 4 }, 0.9, "max"],
    ["pert", { min: 0, mode: 3, max: 4 }, 0.6, "mode"],
    ["triangular", { min: 0, mode: 1, max: 4 }, 0.25, "max"],
    ["semicircle", { radius: 2 }, 0.5, "radius"],
  ])("those of %s(%j) reach to where the likelihood has dropped by 1.92", (name, truth, share, parameter) => {
    const [data, options] = cut(v[name](truth), share);
    const { parameters, standardErrors, logLikelihood } = v.fit(v[name], data, options);
    function dropAt(errors) {
      const fixed = { [parameter]: parameters[parameter] + errors * standardErrors[parameter] };
      try {
        return logLikelihood - v.fit(v[name], data, { ...options, fixed }).logLikelihood;
      } catch (error) {
        expect(error).toBeInstanceOf(RangeError);
        return Infinity;
      }
    }
    expect(Math.min(dropAt(-1.96), dropAt(1.96))).toBeGreaterThan(1.9);
    expect(Math.min(dropAt(-1.7), dropAt(1.7))).toBeLessThan(1.93);
  });

  test("one that the data do not bound is infinite", () => {
    const [data, options] = cut(v.inverseGaussian({ mean: 1, shape: 0.3 }), 0.8, 60, 3);
    const { standardErrors, warnings, logLikelihood } = v.fit(v.inverseGaussian, data, options);
    expect(standardErrors.mean).toBe(Infinity);
    expect(warnings).toEqual([expect.stringMatching(/leave mean unbounded/)]);
    const far = v.fit(v.inverseGaussian, data, { ...options, fixed: { mean: 1e9 } });
    expect(logLikelihood - far.logLikelihood).toBeLessThan(1.92);
  });

  test("a triangle whose mode is hidden is refused, unless its max is known", () => {
    const [data, options] = cut(v.triangular({ min: 0, mode: 1, max: 4 }), 0.9);
    expect(() => v.fit(v.triangular, data, options)).toThrow("the mode and the max cannot be told apart");
    const { parameters, standardErrors } = v.fit(v.triangular, data, { ...options, fixed: { max: 4 } });
    expect(Math.abs(parameters.mode - 1)).toBeLessThan(3 * standardErrors.mode);
  });
});

describe("one exact value that no censored one passes", () => {
  const data = [410, 520, 655, 700, 802];
  const censored = [1, 1, 1, 1, 0];

  test("leaves only the exponential", () => {
    const fits = v.fitAll(data, { censored });
    expect(fits.map(({ family }) => family)).toEqual([v.exponential]);
    expect(fits.skipped).toContainEqual({ name: "laplace", reason: expect.stringMatching(/no maximum.* is 802/) });
  });

  test.each([
    ["weibull", { scale: 802 }],
    ["laplace", { location: 802 }],
    ["logNormal", { mu: Math.log(802) }],
    ["uniform", { min: 802 }],
  ])("has no %s that is held on it", (name, fixed) => {
    expect(() => v.fit(v[name], data, { censored, fixed })).toThrow("no maximum");
  });

  test("has a Weibull of a known shape", () => {
    const { scale } = v.fit(v.weibull, data, { censored, fixed: { shape: 2 } }).parameters;
    expectClose(scale, Math.hypot(...data), 1e-6);
  });
});

test("the least value may be the only exact one", () => {
  const { logLikelihood } = v.fit(v.gumbel, [410, 520, 655, 700, 802], { censored: [0, 1, 1, 1, 1] });
  // From scipy.stats.gumbel_r.fit on CensoredData.
  expectClose(logLikelihood, -8.845305, 1e-5);
});

test("no fit of a few tied and censored values shrinks to a point", () => {
  const rows = fc.array(fc.tuple(fc.integer({ min: 0, max: 5 }), fc.boolean()), { minLength: 3, maxLength: 6 });
  const names = [
    "normal",
    "laplace",
    "logistic",
    "cauchy",
    "gumbel",
    "weibull",
    "gamma",
    "logNormal",
    "pareto",
    "uniform",
  ];
  const property = fc.property(rows, fc.constantFrom(...names), (pairs, name) => {
    const [data, censored] = [0, 1].map((column) => pairs.map((pair) => pair[column]));
    let found;
    try {
      found = v.fit(v[name], data, { censored });
    } catch (error) {
      expect(error.message).toMatch(/^fit: (data must|each value must|.*no maximum)/);
      return;
    }
    expect(found.distribution.quantile(0.75) - found.distribution.quantile(0.25)).toBeGreaterThan(0.01);
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.SWEEP_RUNS ?? 150) });
});
