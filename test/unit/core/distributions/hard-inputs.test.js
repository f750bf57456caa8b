// Inputs at the edges of composition, densities and tests of fit. Expected values are from mpmath and SciPy.

import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose, expectMean, expectShare } from "../../../support/stats.js";

const { exp, log, cos, sin, sqrt, PI } = Math;
const sample = (d, n = 1e5) => v.createRng(1).sample(d, n);
const zeroInflated = (zero = 0) => v.mixture({ components: [zero, v.exponential()] });
const halves = v.transform(v.poisson({ lambda: 4 }), { scale: 0.5 });

describe("composition", () => {
  test.each([
    [halves, { min: 14 }, 14, 14.079043],
    [halves, { min: 14.2 }, 14.5, 14.576069],
    [halves, { min: 200 }, 200, 200.0050375],
    [v.transform(v.poisson({ lambda: 4 }), { scale: -1e6 }), { max: -399.5e6 }, -Infinity, -400.010075e6],
    [v.mixture({ components: [halves, v.exponential({ rate: 100 })] }), { min: 200 }, 200, 200.0050375],
    [v.categorical({ weights: [1, 1e-20, 3e-20, 1], values: [0.5, 1.5, 2.5, 3.5] }), { min: 1, max: 3 }, 1.5, 2.25],
    [v.normal({ mean: -1e8 }), { min: 0 }, 0, 1e-8],
    [v.normal({ mean: 1e120 }), { max: 0 }, -Infinity, -1e-120],
    [v.laplace({ location: -1e8 }), { min: 0 }, 0, 1],
  ])("%j within %j", (base, range, min, mean) => {
    const d = v.truncated(base, range);
    expect(d.support.min).toBe(min);
    expectClose(d.mean, mean, 1e-7);
    expectMean(sample(d), mean);
    expect(v.ksTest(sample(d, 5000), d).pValue).toBeGreaterThan(1e-4);
  });

  test("a tail that rounding has flattened is an error", () => {
    expect(() => v.truncated(v.transform(v.normal(), { shift: -1e8 }), { min: 0 })).toThrow(/rounding hides/);
  });

  test.each([
    ["a number", zeroInflated()],
    ["a normal of no width", zeroInflated(v.normal({ sd: 0 }))],
    ["a quantile that rests", v.fromQuantile((u) => Math.max(0, -log(2 * (1 - u))))],
    ["a cdf that jumps", v.fromCdf((x) => (x < 0 ? 0 : 1 - exp(-x) / 2))],
  ])("an atom from %s survives truncation, a map and the tests of fit", (_, d) => {
    for (const range of [{ max: 1 }, { min: 0, max: 1 }]) {
      const cut = v.truncated(d, range);
      expectClose([cut.cdf(0), cut.mean], [0.6126998, 0.1619003], 1e-5);
    }
    expectClose(v.transform(d, { scale: -1 }).cdf([-1e-300, 0]), [0.5, 1], 1e-9);
    const draws = sample(d, 3000);
    expect(v.ksTest(draws, d).pValue).toBeGreaterThan(1e-4);
    expect(v.chiSquareTest(draws, d).pValue).toBeGreaterThan(1e-4);
    expect(() => v.expectation(d, (x) => x, { n: 10, proposal: v.exponential() })).toThrow(/densities/);
  });

  test.each([
    [v.exponential(), (x) => x / (1 + x), (y) => y / (1 - y), (x) => 1 / (1 + x) ** 2, 0, 1],
    [v.normal(), (x) => exp(x) / (1 + exp(x)), (y) => log(y / (1 - y)), (x) => 1 / (2 + 2 * Math.cosh(x)), 0, 1],
    [v.normal(), (x) => x / sqrt(1 + x * x), (y) => y / sqrt(1 - y * y), (x) => (1 + x * x) ** -1.5, -1, 1],
    [v.pareto({ shape: 2 }), (x) => -1 / x, (y) => -1 / y, (x) => 1 / (x * x), -1, 0],
  ])("the range of a map of %j by %s", (base, fn, inverse, derivative, min, max) => {
    const d = v.transform(base, fn, { inverse, derivative });
    expectClose([d.support.min, d.support.max], [min, max], 1e-15);
    expect([...d.cdf([min - 0.5, max, max + 0.5]), d.pdf(max + 0.5)]).toEqual([0, 1, 1, 0]);
  });

  test("a map that saturates names the rounding, and one that turns in a tail says so", () => {
    const tanh = { inverse: Math.atanh, derivative: (x) => 1 - Math.tanh(x) ** 2 };
    expect(() => v.transform(v.normal({ mean: 40 }), Math.tanh, tanh)).toThrow(/fn rounds both .* to 1/);
    const square = (mean) => v.transform(v.normal({ mean }), (x) => x * x, { inverse: sqrt, derivative: (x) => 2 * x });
    expect(() => square(3)).toThrow(/turns/);
    expectClose([square(100).mean, square(100).cdf(1e4)], [10001, 0.5], 1e-9);
  });

  test("a truncated count finds each value from its cdf", () => {
    const d = v.truncated(v.poisson({ lambda: 0.1 }), { min: 1 });
    expect([...d.quantile(d.cdf([1, 2, 3, 4, 5, 6, 7]))]).toEqual([1, 2, 3, 4, 5, 6, 7]);
  });

  test("rejection keeps the draws that round onto a pole of both densities", () => {
    const d = v.rejection({ target: v.beta({ alpha: 2, beta: 0.1 }).pdf, proposal: v.beta({ alpha: 1, beta: 0.1 }) });
    expectShare(sample(d, 2e5), (x) => x > 0.999, 0.55126);
    const tiny = v.rejection({ target: v.gamma({ shape: 0.001, rate: 2 }).pdf, proposal: v.gamma({ shape: 0.001 }) });
    expectShare(sample(tiny), (x) => x < 1e-300, 0.50182);
  });

  test("a copula's density holds where its marginals' tails underflow", () => {
    const logPdf = (marginal, x) =>
      v.gaussianCopula({ correlation: [1, 0.5, 0.5, 1], marginals: [marginal, marginal] }).logPdf([x, x]);
    expectClose([logPdf(v.normal(), 50), logPdf(v.normal(), -50)], [-1668.360702697, -1668.360702697], 1e-10);
    expectClose(logPdf(v.logNormal(), exp(-50)), -1668.360702697 + 100, 1e-10);
    expectClose(
      logPdf(
        v.fromLogPdf((x) => (-x * x) / 2),
        9,
      ),
      -55.69403603,
      1e-8,
    );
  });

  test("a multinomial keeps a share next to nothing", () => {
    const d = v.multinomial({ n: 9e15, p: [1 - 3e-16, 3e-16] });
    expectMean(
      sample(d).filter((_, i) => i % 2 === 1),
      2.7,
    );
    expectClose(d.covariance, [2.7, -2.7, -2.7, 2.7], 1e-12);
  });

  test("a multivariate t reaches past the root of the largest double", () => {
    const d = v.multivariateT({ df: 0.01, scale: [1] }),
      line = v.studentT({ df: 0.01 });
    for (const x of [1e100, 1e200, 1e300]) expectShare(sample(d, 2e5), (y) => Math.abs(y) > x, 2 * line.sf(x));
    expectClose([2 * line.sf(1e200), d.logPdf([1e200])], [0.0097053, line.logPdf(1e200)], 1e-5);
  });
});

describe("densities as people write them", () => {
  const steep = (x) => x ** -2.7;
  test.each([
    [() => v.fromPdf(steep, { min: 1, max: 1e6 }).variance, 345.9786136],
    [() => v.fromCdf((x) => 1 - x ** -1.7, { min: 1, max: 1e6 }).variance, 345.9786136],
    [() => v.truncated(v.fromPdf(steep, { min: 1 }), { max: 1e6 }).variance, 345.9786136],
    [
      () => v.rejection({ target: (x) => (x > 1e6 ? 0 : steep(x)), proposal: v.pareto({ shape: 1 }) }).variance,
      345.9786136,
    ],
    [() => v.fromPdf(steep, { min: 1 }).variance, Infinity],
    [() => v.fromPdf((x) => x ** -3.02, { min: 1 }).variance, 97.0780469],
    [() => v.fromPdf((x) => x ** -2, { min: 1, max: 1e10 }).mean, 23.02585093],
    [() => v.fromPdf((x) => x ** -2, { min: 1, max: 1e300 }).mean, 300 * log(10)],
    [() => v.fromPdf((x) => 1 / (1 + x * x)).mean, NaN],
    [() => v.truncated(v.pareto({ shape: 1 }), { max: 1e60 }).mean, 60 * log(10)],
    [
      () =>
        v.transform(
          v.fromPdf((x) => exp((-x * x) / 72)),
          exp,
          { inverse: log, derivative: exp },
        ).mean,
      exp(18),
    ],
  ])("a far tail decides %s", (moment, expected) => expectClose(moment(), expected, 1e-6));

  test("a likelihood may fail where the prior has nothing", () => {
    const counts = v.posterior({
      prior: v.gamma({ shape: 2 }),
      logLikelihood: (lambda) => v.poisson({ lambda }).logPdf(3),
    });
    function logLikelihood(x) {
      const p = 1 / (1 + exp(-x));
      return [1, 0, 1, 1].reduce((sum, y) => sum + y * log(p) + (1 - y) * log(1 - p), 0);
    }
    expectClose([counts.mean, v.posterior({ prior: v.normal(), logLikelihood }).mean], [2.5, 0.533538], 1e-6);
    expect(counts.pdf(1e16)).toBe(0);
    expect(() =>
      v.posterior({ prior: v.normal(), logLikelihood: (sd) => v.normal({ sd }).logPdf(0.5) + (sd < 1 ? NaN : 0) }),
    ).toThrow(/logLikelihood .* at x = 0\.99/);
  });

  test.each([
    [(x) => x / (exp(x) - 1), 0, Infinity, PI ** 2 / 6],
    [(x) => sqrt(x) / (exp(x) - 1), 0, Infinity, 2.3151573733941],
    [(x) => (2 * x) / (exp(x) - exp(-x)), -Infinity, Infinity, PI ** 2 / 2],
    [(x) => (1 - cos(x)) / x ** 2, -1, 1, 0.97277075247065],
    [(x) => (exp(x) - 1 - x) / x ** 2, 0, 1, 0.59962032299536],
    [(x) => (x - sin(x)) / x ** 3, 0, 1, 0.16392818052161],
  ])("%s cancels, from %d to %d", (fn, min, max, normalizer) => {
    expectClose(v.fromPdf(fn, { min, max }).normalizer, normalizer, 1e-9);
  });

  test("Planck's law has its median, and a formula that cancels has a bound", () => {
    const planck = v.fromPdf((length) => 1 / (length ** 5 * (exp(0.01438777 / (3000 * length)) - 1)), { min: 0 });
    expectClose(planck.quantile(0.5), 1.369083e-6, 1e-6);
    const proposal = v.exponential({ rate: 0.5 });
    expectMean(sample(v.rejection({ target: (x) => x / (exp(x) - 1), proposal })), 1.4615259);
  });

  const factorial = (k) => (k < 2 ? 1 : k > 200 ? Infinity : k * factorial(k - 1));
  test.each([
    [() => v.fromPmf((k) => 5 ** k / factorial(k) ** 0.3), /drops to 0 inside its mass at x = 171/],
    [() => v.fromPmf((k) => 5 ** k / factorial(k) ** 0.3, { max: 300 }), /at x = 171/],
    [() => v.fromPmf((k) => 130 ** k / factorial(k)), /got Infinity at x = 146/],
    [() => v.fromPdf((x) => x ** 50 / exp(x) ** 0.07, { min: 0 }), /drops to 0 inside its mass at x = 709.78/],
    [() => v.fromPdf((x) => x ** 150 * exp(-x), { min: 0 }), /got Infinity at x = 113/],
    [() => v.fromPdf((x) => (x < 1e-3 ? NaN : 1), { min: 0, max: 1 }), /got NaN at x = 0.0009/],
    [() => v.fromPdf((x) => 1 / (exp(x) - 1), { min: 0 }), /diverges.*near x = 0/],
  ])("%s fails inside its mass", (make, message) => expect(make).toThrow(message));

  test("masses may overflow far out, or come in logarithms", () => {
    expectClose(v.fromPmf((k) => 5 ** k / factorial(k), { max: 1000 }).mean, 5, 1e-12);
    const logFactorial = (k) => -v.poisson({ lambda: 1 }).logPdf(k) - 1;
    expectClose(v.fromLogPmf((k) => k * log(5) - 0.3 * logFactorial(k)).mean, 214.9157, 1e-6);
    expectClose(v.fromLogPmf((k) => k * log(1e8) - logFactorial(k)).variance, 1e8, 1e-5);
  });

  test("a link's density may overflow past its mass", () => {
    const d = v.conditionals([{ pdf: (x) => exp(x) / (1 + exp(x)) ** 2, min: -Infinity, max: Infinity }]);
    expectClose(d.logPdf([1]), v.logistic().logPdf(1), 1e-9);
  });
});

describe("tests of fit", () => {
  const repeat = (...pairs) => pairs.flatMap(([value, count]) => new Array(count).fill(value));

  test.each([
    [v.bernoulli({ p: 0.5 }), repeat([-3, 500], [7, 500])],
    [v.poisson({ lambda: 3 }), [...sample(v.poisson({ lambda: 3 }), 999), 2.5]],
    [v.categorical({ weights: [1, 0, 1] }), repeat([0, 500], [1, 1], [2, 499])],
    [v.mixture({ components: [v.uniform(), v.uniform({ min: 2, max: 3 })] }), [...sample(v.uniform(), 500), 1.5]],
  ])("a value that %j cannot take has no chance", (d, data) => expect(v.chiSquareTest(data, d).pValue).toBe(0));

  test.each([
    [[0.99, 0.005, 0.005], repeat([0, 9900], [1, 100])],
    [[0.005, 0.005, 0.99], repeat([2, 9900], [1, 100])],
  ])("light values beside a heavy one have their own cells: %j", (weights, data) => {
    expectClose(v.chiSquareTest(data, v.categorical({ weights })).pValue, 1.92875e-22, 1e-5);
  });

  test("so has the continuous part beside a heavy atom", () => {
    const mix = (rest) => v.mixture({ components: [0, rest], weights: [199, 1] });
    expect(v.chiSquareTest(sample(mix(v.exponential({ rate: 2 }))), mix(v.exponential())).pValue).toBeLessThan(1e-9);
  });

  test.each([
    [5, 0.9, 2e-5],
    [1, 0.7, 0.6],
    [3, 0.4, 0.59466667],
    [10, 0.25, 0.48411153],
    [20, 0.49, 5.9543718e-5],
    [100, 0.1, 0.25269276],
    [140, 0.2, 2.1981563e-5],
    [1000, 0.04, 0.079339561],
    [1000, 0.1, 3.7036871e-9],
  ])("ksTest of %d values with a gap of %d is exact", (n, gap, expected) => {
    const data = Array.from({ length: n }, (_, i) => gap + ((1 - gap) * i) / n);
    expectClose(v.ksTest(data, v.uniform()).pValue, expected, 1e-5);
  });

  test("draws that round onto a pole fit their own distribution", () => {
    for (const d of [v.beta({ alpha: 2, beta: 0.05 }), v.gamma({ shape: 0.001 })])
      expect(v.ksTest(sample(d, 1e4), d).pValue).toBeGreaterThan(1e-4);
  });
});

describe("messages and constants", () => {
  test.each([() => {}, () => 0.5, () => "yes"])("a test that returns what %s does breaks one rule", (fn) => {
    const box = { min: [0], max: [1] };
    expect(() => v.probability(v.normal(), fn, { n: 10 })).toThrow(/must return true or false/);
    expect(() => v.volume(fn, { ...box, n: 10 })).toThrow(/must return true or false/);
    expect(() => v.integrate(() => 1, { ...box, region: fn, n: 10 })).toThrow(/must return true or false/);
    expect(() => sample(v.uniformRegion(fn, box), 1)).toThrow(/must return true or false/);
  });

  test.each([
    [() => v.normal(0, 1), "normal({ mean: 0, sd: 1 })"],
    [() => v.gamma(2, 3), "gamma({ shape: 2, rate: 3 })"],
    [() => v.pert(1, 2, 5), "pert({ min: 1, mode: 2, max: 5 })"],
    [() => v.multinomial(5, [1]), "multinomial({ n: 5, p: … })"],
  ])("%s shows its named form", (call, form) => expect(call).toThrow(form));

  test.each([v.pert, v.triangular])("three equal points are a constant", (family) => {
    const points = { min: 3, mode: 3, max: 3 };
    const d = family(points),
      rng = v.createRng(1);
    const draws = [...sample(d, 2e4), ...sample(family({ ...points, method: "inversion" }), 9), rng.draw(d)];
    expect(new Set([...draws, d.mean, d.quantile(0.3), d.support.min, d.support.max])).toEqual(new Set([3]));
    expect([d.variance, d.cdf(2.9), d.cdf(3)]).toEqual([0, 0, 1]);
    const each = rng.sampleEach(family, { min: [3, 0, 5], mode: [3, 1, 5], max: [3, 2, 5] });
    expect([each[0], each[1] > 0 && each[1] < 2, each[2]]).toEqual([3, true, 5]);
  });

  test("a number among parts is a constant, in JSON too", () => {
    const d = v.fromJSON(JSON.parse(JSON.stringify(v.independent([2.5, v.normal()]))));
    expect([sample(d, 3)[4], ...d.mean, ...d.covariance]).toEqual([2.5, 2.5, 0, 0, 0, 0, 1]);
    expectClose(v.mixture({ components: [0, v.poisson({ lambda: 1 })] }).pdf(0), (1 + exp(-1)) / 2, 1e-15);
    expect(sample(v.conditionals([4, { quantile: (_, [x]) => x + 1 }]), 1)).toEqual(Float64Array.of(4, 5));
    expect(() => v.independent([NaN])).toThrow(/parts\[0\] must be a finite number/);
  });
});
