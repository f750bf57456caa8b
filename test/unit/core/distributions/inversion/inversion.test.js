import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose, expectFit, expectMean, expectMoments, expectShare, grid } from "../../../../support/stats.js";

const sample = (d, n = 2e5) => v.createRng(1).sample(d, n);
const { exp, sqrt, abs, PI } = Math;
const bell = (x, mean = 0, sd = 1) => exp(-0.5 * ((x - mean) / sd) ** 2) / sd;
const Phi = (z) => v.normal().cdf(z);
const ROOT_2PI = sqrt(2 * PI);
const unit = { min: 0, max: 1 };
const US = [1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3].flatMap((u) => [u, 1 - u]).concat(grid(0, 1, 5003));

/** The largest error in probability, beyond what the neighbouring doubles account for. */
function worstError(d, cdf) {
  const { min, max } = d.support;
  const misses = [...d.quantile(US)].map((x, i) => {
    const step = 2 * Number.EPSILON * abs(x);
    return Math.max(cdf(Math.max(x - step, min)) - US[i], US[i] - cdf(Math.min(x + step, max)));
  });
  return Math.max(...misses);
}

describe.each([
  ["a normal", bell, {}, Phi, ROOT_2PI],
  ["sin x, with zeros at the ends", Math.sin, { min: 0, max: PI }, (x) => (1 - Math.cos(x)) / 2, 2],
  ["Rayleigh", (r) => r * exp((-r * r) / 2), { min: 0 }, (r) => 1 - exp((-r * r) / 2), 1],
  ["two modes 50 apart", (x) => bell(x) + bell(x, 50), {}, (x) => (Phi(x) + Phi(x - 50)) / 2, 2 * ROOT_2PI],
  ["two modes 5,000 apart", (x) => bell(x) + bell(x, -5000), {}, (x) => (Phi(x) + Phi(x + 5000)) / 2, 2 * ROOT_2PI],
  [
    "a spike on a bell",
    (x) => bell(x) + bell(x, 0.7, 0.002),
    {},
    (x) => (Phi(x) + Phi((x - 0.7) / 0.002)) / 2,
    2 * ROOT_2PI,
  ],
  ["a narrow peak at a center", (x) => bell(x, 1e6, 0.01), { center: 1e6 }, (x) => Phi((x - 1e6) / 0.01), ROOT_2PI],
  ["a tiny scale", (x) => bell(x, 0, 1e-30), {}, (x) => Phi(x * 1e30), ROOT_2PI],
  ["Cauchy tails", (x) => 1 / (1 + x * x), {}, (x) => 0.5 + Math.atan(x) / PI, PI],
  ["a very heavy tail", (x) => x ** -1.1, { min: 1 }, (x) => 1 - x ** -0.1, 10],
  ["a jump", (x) => (x < 0.3 ? 1 : 3), unit, (x) => (x < 0.3 ? x : 0.3 + 3 * (x - 0.3)) / 2.4, 2.4],
  ["a box with no bounds given", (x) => (x >= 5 && x <= 5.1 ? 1 : 0), {}, (x) => (x - 5) / (5.1 - 5), 0.1],
  ["a gap", (x) => (x < 1 || x > 2 ? 1 : 0), { min: 0, max: 3 }, (x) => (x < 1 ? x : Math.max(1, x - 1)) / 2, 2],
  ["a pole at 0", (x) => x ** -0.9, unit, (x) => x ** 0.1, 10],
  [
    "poles at both ends",
    (x) => 1 / sqrt(x * (1 - x)),
    unit,
    (x) => (x < 0.5 ? Math.asin(sqrt(x)) : Math.acos(sqrt(1 - x))) * (2 / PI),
    PI,
  ],
  [
    "a pole inside",
    (x) => 1 / sqrt(abs(x - 0.3)),
    { min: -0.7, max: 1.3 },
    (x) => 0.5 + (Math.sign(x - 0.3) * sqrt(abs(x - 0.3))) / 2,
    4,
  ],
  ["a logarithmic pole", (x) => -Math.log(x), unit, (x) => x - x * Math.log(x), 1],
  ["a kink", (x) => exp(-abs(x - 2.2)), {}, (x) => (x < 2.2 ? exp(x - 2.2) / 2 : 1 - exp(2.2 - x) / 2), 2],
  [
    "many modes",
    (x) => 1 + Math.sin(x),
    { min: 0, max: 200 * PI },
    (x) => (x + 1 - Math.cos(x)) / (200 * PI),
    200 * PI,
  ],
  ["a scale of 1e-200", (x) => 1e-200 * bell(x), {}, Phi, 1e-200 * ROOT_2PI],
  ["a formula that overflows far out", (x) => exp(x) / (1 + exp(x)) ** 2, {}, (x) => 1 / (1 + exp(-x)), 1],
])("fromPdf of %s", (_, pdf, options, cdf, normalizer) => {
  test("meets its tolerance, and knows its normaliser", () => {
    const d = v.fromPdf(pdf, options);
    expect(d.error).toBeLessThanOrEqual(1e-10);
    expect(worstError(d, cdf)).toBeLessThanOrEqual(options.center ? 1e-8 : 1e-10);
    expectClose(d.normalizer, normalizer, options.center ? 1e-8 : 1e-10);
    const xs = [...d.quantile(grid(0, 1, 22))];
    // Near 1e6, one double is a step of 5e-9 in probability.
    expectClose(d.cdf(xs), xs.map(cdf), 0, options.center ? 3e-8 : 1e-10);
    expectClose(
      d.pdf(xs),
      xs.map((x) => pdf(x) / normalizer),
      1e-8,
    );
    expectFit(sample(d), xs, cdf);
  });
});

test("the error reached follows the tolerance, and is honest", () => {
  for (const tolerance of [1e-3, 1e-6, 1e-13]) {
    const d = v.fromPdf(bell, { tolerance });
    expect(d.error).toBeLessThanOrEqual(tolerance);
    expect(worstError(d, Phi)).toBeLessThanOrEqual(Math.min(tolerance, 1.5 * d.error));
  }
});

test("any mixture of bells in a given range is found whole", () => {
  const bells = fc.array(fc.tuple(fc.integer({ min: -900, max: 900 }), fc.integer({ min: 5, max: 300 })), {
    minLength: 1,
    maxLength: 5,
  });
  const property = fc.property(bells, (parts) => {
    const sum = (f) => parts.reduce((total, [mean, sd]) => total + f(mean / 10, sd / 100), 0);
    const d = v.fromPdf((x) => sum((mean, sd) => bell(x, mean, sd)), { min: -150, max: 150 });
    expect(worstError(d, (x) => sum((mean, sd) => Phi((x - mean) / sd)) / parts.length)).toBeLessThan(1e-10);
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});

test("log densities in the thousands", () => {
  const d = v.fromLogPdf((x) => 5000 - ((x - 123) / 0.01) ** 2 / 2);
  expect(worstError(d, (x) => Phi((x - 123) / 0.01))).toBeLessThan(1e-10);
  expectClose([d.logNormalizer, d.mean, d.variance], [5000 + Math.log(0.01 * ROOT_2PI), 123, 1e-4], 1e-7);
});

test("moments are right, or infinite, or undefined", () => {
  const sine = v.fromPdf(Math.sin, { min: 0, max: PI });
  expectClose([sine.mean, sine.variance], [PI / 2, PI ** 2 / 4 - 2], 1e-8);
  const power = v.fromPdf((x) => x ** -2.5, { min: 1 });
  expectClose([power.mean, power.variance], [3, Infinity], 1e-3);
  expect(v.fromPdf((x) => 1 / (1 + x * x)).mean).toBeNaN();
});

test("draws never call the function", () => {
  let calls = 0;
  const counted = (fn) => (x) => (calls++, fn(x));
  const all = [
    v.fromPdf(counted(bell)),
    v.fromCdf(counted(Phi)),
    v.fromPmf(
      counted((k) => k ** -1.5),
      { min: 1 },
    ),
  ];
  calls = 0;
  for (const d of all) sample(d);
  expect(calls).toBe(0);
});

test.each([
  [() => v.fromPdf(() => 0), /no mass.*pass a min and max/],
  [() => v.fromPdf(() => 1), /diverges.*towards -Infinity; pass a finite min/],
  [() => v.fromPdf((x) => 1 / x, { min: 1 }), /diverges.*pass a finite max/],
  [() => v.fromPdf((x) => 1 / x, unit), /diverges.*near x = 0/],
  [() => v.fromPdf((x) => 1 / (x - 0.3) ** 2, unit), /diverges.*near x = 0.3/],
  [() => v.fromPdf(exp, { min: 0 }), /diverges/],
  [() => v.fromPdf((x) => (x > 2 ? NaN : bell(x))), /got NaN at x = 2\.0/],
  [() => v.fromPdf((x) => 1 - x * x), /non-negative.* at x = -1\.0/],
  [() => v.fromPdf(() => undefined), /must return a number, got undefined/],
  [() => v.fromPdf((x) => (x > 0.5 ? x.a.b : 1), unit), /fn threw at x = 0\.5/],
  [() => v.fromPdf(v.createRng(1).random, unit), /tolerance 1e-10 cannot be met near x = .*pass breakpoints/],
  [() => v.fromCdf(Math.sin, { min: 0, max: 3 }), /must not decrease/],
  [() => v.fromCdf((x) => x ** 5), /diverges/],
  [() => v.fromPmf((k) => 1 / k, { min: 1 }), /diverges/],
  [() => v.fromPmf((k) => 3 - k), /got -1 at x = 4/],
  [() => v.fromPmf(() => 0), /no mass/],
  [() => sample(v.fromQuantile((u) => (u > 0.9 ? NaN : u))), /got NaN at x = 0\.9/],
  [() => v.piecewiseLinear({ x: [0, 2, 1], cdf: [0, 0.5, 1] }), /x\[2\] is 1 after 2/],
])("%s is an error that says why", (call, message) => {
  expect(call).toThrow(message);
  expect(sample(v.fromPdf(bell), 3).every(Number.isFinite)).toBe(true);
});

test.each([
  [(x) => x ** 5, unit, 5 / 6],
  [(x) => 1 - (1 - x) ** 3, unit, 1 / 4],
  [(x) => 1 / (1 + exp(2 - x)), {}, 2],
  [(x) => 1 - 1 / x ** 3, { min: 1 }, 1.5],
])("fromCdf of %s", (cdf, options, mean) => {
  const d = v.fromCdf(cdf, options);
  expect(worstError(d, cdf)).toBeLessThan(1e-10);
  expectClose(d.mean, mean, 1e-6);
  expectMean(sample(d), mean);
  const x = d.quantile(0.4);
  expectClose(d.pdf(x), (cdf(x + 1e-6) - cdf(x - 1e-6)) / 2e-6, 1e-5);
});

test.each([(u) => -Math.log(1 - u) / 7, (u) => -Math.log(u) / 7])(
  "fromQuantile of %s is the exponential",
  (quantile) => {
    const d = v.fromQuantile(quantile);
    expectMoments(sample(d), 1 / 7, 1 / 49);
    expectClose(
      [d.mean, d.variance, d.cdf(0.1), d.sf(0.5), d.pdf(0.1), d.quantile(0.75)],
      [1 / 7, 1 / 49, 1 - exp(-0.7), exp(-3.5), 7 * exp(-0.7), Math.log(4) / 7],
      1e-7,
    );
    expect([d.support, d.cdf(-1), d.pdf(-1)]).toEqual([{ min: 0, max: Infinity }, 0, 0]);
  },
);

test("the geometric, by its formula and by its mass", () => {
  const byFormula = v.fromQuantile((u) => Math.floor(Math.log(u) / Math.log(0.8)) + 1, { discrete: true });
  for (const d of [byFormula, v.fromPmf((k) => 0.8 ** k, { min: 1 }), v.geometric({ p: 0.2 })]) {
    expectClose(
      [d.mean, d.pdf(1), d.pdf(10), d.pdf(1.5), d.cdf(2), d.sf(2)],
      [5, 0.2, 0.02684355, 0, 0.36, 0.64],
      1e-6,
    );
    expectMoments(sample(d), 5, 20);
  }
});

test("a table of cdf points is joined by straight lines", () => {
  const d = v.piecewiseLinear({ x: [0, 1, 2, 4], cdf: [0, 0.5, 0.5, 1] });
  expectClose(
    [...d.quantile([0.25, 0.75]), ...d.cdf([0.5, 1.5, 3]), ...d.pdf([0.5, 1.5, 3]), d.mean],
    [0.5, 3, 0.25, 0.5, 0.75, 0.5, 0, 0.25, 1.75],
    1e-10,
  );
  expectFit(sample(d), [0.3, 1, 2.5, 3.9], (x) => (x <= 1 ? x / 2 : x / 4));
});

describe("fromPmf", () => {
  test("keeps a tail too heavy to list", () => {
    const d = v.fromPmf((k) => 1 / (k * (k + 1)), { min: 1 });
    const ks = [1, 10, 65536, 65600, 1e6, 1e9];
    expectClose(
      d.sf(ks),
      ks.map((k) => 1 / (k + 1)),
      0,
      1e-10,
    );
    expectClose([d.normalizer, d.mean, d.quantile(0.9)], [1, Infinity, 9], 1e-10);
    expectShare(sample(v.fromPmf((k) => k ** -1.2, { min: 1 })), (k) => k > 1e7, v.zipf({ exponent: 1.2 }).sf(1e7));
  });

  test("finds a mass far from 0, on both sides, and a formula that overflows", () => {
    const far = v.fromPmf((k) => bell(k, -3e6, 100), { min: -Infinity });
    expectClose([far.mean, far.variance], [-3e6, 1e4], 1e-10);
    const factorial = (k) => (k > 0 ? k * factorial(k - 1) : 1);
    expectClose(v.fromPmf((k) => 4 ** k / factorial(k)).normalizer, exp(4), 1e-13);
  });
});
