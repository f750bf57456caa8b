import * as v from "variates";
import { expect, test } from "vitest";

const rng = v.createRng(1);
const sampler = rng.sampler(v.normal());
const rows = rng.sampler(v.dirichlet({ alpha: [1, 2, 3] }));
const long = (index, value) => new Float64Array(5000).fill(1).fill(value, index, index + 1);

test.each([
  [() => v.gamma({ shape: -1 }), RangeError, "gamma: shape must be a positive finite number, got -1"],
  [() => v.gamma({}), TypeError, "gamma: shape must be a positive finite number, got undefined"],
  [() => v.gamma({ shape: "3" }), TypeError, 'got "3"'],
  [() => v.gamma({ shape: NaN }), RangeError, "got NaN"],
  [() => v.gamma({ shape: 1, rate: 1, scale: 1 }), TypeError, "give rate or scale, not both"],
  [() => v.normal({ mean: 0, std: 2 }), TypeError, 'unknown parameter "std"; the form is { mean, sd'],
  [() => v.normal(0, 2), TypeError, "must be named, as in normal({ mean: 0, sd: 2 })"],
  [() => v.normal(null), TypeError, "must be named"],
  [() => v.normal({ method: "magic" }), RangeError, 'method must be one of "ziggurat"'],
  [() => v.normal({ terms: 6 }), TypeError, 'terms needs method "central-limit"'],
  [() => v.poisson({ lambda: 1e306 }), RangeError, "lambda must be at most 1000000000000000"],
  [() => v.zipf({ exponent: 1 + 1e-13 }), RangeError, "exponent must be at least 1.001"],
  [() => v.uniform({ min: 2 }), RangeError, "min must be below max, got 2 and 1"],
  [() => v.integers({ min: 0.5, max: 2 }), RangeError, "min must be a whole number"],
  [() => v.hypergeometric({ population: 5, successes: 6, draws: 1 }), RangeError, "at most the population"],
  [() => v.gamma({ shape: 0.5, method: "exponential-rejection" }), RangeError, "shape must be from 1"],
  [() => v.gamma({ shape: 2.5, method: "sum-of-exponentials" }), RangeError, "whole number"],
  [() => v.beta({ alpha: 0.5, beta: 2, method: "power-rejection" }), RangeError, "at least 1"],
  [() => v.beta({ alpha: 50, beta: 50, method: "johnk" }), RangeError, "trials per draw"],
  [() => v.chiSquared({ df: 1e9, method: "sum-of-squares" }), RangeError, "up to 10000"],
  [() => v.categorical({ weights: [1, NaN] }), RangeError, "weights[1]"],
  [() => v.categorical({ weights: [1, 2, -1] }), RangeError, "weights[2]"],
  [() => v.categorical({ weights: [Infinity] }), RangeError, "weights[0]"],
  [() => v.categorical({ weights: [1, "2"] }), TypeError, "weights[1]"],
  [() => v.categorical({ weights: [0, 0] }), RangeError, "weights[0] to weights[1] are all 0"],
  [() => v.categorical({ weights: [] }), RangeError, "must not be empty"],
  [() => v.categorical({ weights: [1], values: [1, 2] }), RangeError, "one for each weight"],
  [() => v.normal().quantile(1.5), RangeError, "quantile: p must be a number from 0 to 1, got 1.5"],
  [() => v.normal().isf([0.5, -1]), RangeError, "p[1]"],
  [() => v.normal().cdf("1"), TypeError, "a number or a Float64Array"],
  [() => v.compound(v.poisson, { lambda: v.exponential() }).pdf(1), TypeError, "can only be sampled"],
  [() => v.createRng(NaN), RangeError, "seed must be"],
  [() => v.createRng(null), TypeError, "seed must be"],
  [() => rng.fork(1.5), RangeError, "a string or an integer"],
  [() => rng.sample(v.normal, 3), TypeError, "such as normal({ mean: 0, sd: 1 }), got a function"],
  [() => rng.sample(v.normal(), "3"), TypeError, 'n must be a whole number of 0 or more, got "3"'],
  [() => rng.sample(v.normal(), 1e15), RangeError, "do not fit in one array"],
  [() => sampler.take(1.5), RangeError, "take: n must be a whole number of 0 or more, got 1.5"],
  [() => sampler.take(-1), RangeError, "got -1"],
  [() => sampler.seek(2 ** 53), RangeError, "at most 9007199254740991"],
  [() => sampler.fill([0, 0]), TypeError, "out must be a Float64Array"],
  [() => sampler.fill(new Int32Array(2)), TypeError, "not integer-valued"],
  [() => sampler.forEachBlock(3), TypeError, "fn must be a function"],
  [() => rows.fill(new Float64Array(4)), RangeError, "a multiple of the dimension 3, got 4"],
  [() => rng.sampleEach(v.poisson, { lambda: long(4000, -1) }), RangeError, "lambda[4000] must be a non-negative"],
  [() => rng.sampleEach(v.uniform, { max: long(3000, -1) }), RangeError, "in parameters[3000], min must be below max"],
  [() => rng.sampleEach(v.normal, { mean: [1, 2], sd: [1] }), RangeError, "sd must have 2 entries"],
  [() => rng.sampleEach(v.poisson({ lambda: 1 }), {}), TypeError, "not yet called"],
  [
    () => rng.choice(4, 4, { replace: false, weights: [0, 10, 3, 0] }),
    RangeError,
    "at most the 2 items of positive weight",
  ],
  [() => rng.choice([], 1), RangeError, "must not be empty"],
  [() => rng.choice([1, 2], 1, { replace: "no" }), TypeError, "true or false"],
  [() => rng.shuffle("abc"), TypeError, "an array or a typed array"],
  [() => v.expectation(v.normal(), Math.abs, { n: 1, rng }), RangeError, "n must be a whole number of 2 or more"],
  [() => v.expectation(v.normal(), Math.abs, { n: 10, rng, antithetical: true }), TypeError, "unknown parameter"],
  [
    () =>
      v.multivariateNormal({
        covariance: [
          [1, 2],
          [2, 1],
        ],
      }),
    RangeError,
    "must be positive semi-definite",
  ],
  [() => v.multivariateNormal({ covariance: [1, 0.9, -0.9, 0.9, 1, 0.9, -0.9, 0.9, 1] }), RangeError, "semi-definite"],
  [
    () =>
      v.multivariateNormal({
        covariance: [
          [1, 0.5],
          [0.4, 1],
        ],
      }),
    RangeError,
    "must be symmetric",
  ],
  [() => v.multivariateNormal({ mean: [0], covariance: [1, 0, 0, 1] }), RangeError, "mean must have 2 entries"],
  [() => v.multivariateNormal({ covariance: [[1, 0], [0]] }), RangeError, "covariance[1] must have 2 entries"],
  [() => v.cholesky([1, 2, 3]), RangeError, "must be square"],
  [() => v.cholesky(new Float64Array(2001 ** 2)), RangeError, "at most 2000 rows"],
  [() => v.multinomial({ n: 3, p: [0.5, 0.4] }), RangeError, "must add up to 1"],
  [() => v.mixture({ components: [v.normal(), v.uniformBall({ dimension: 2 })] }), RangeError, "one dimension"],
  [() => v.fromJSON({ version: 2, distribution: "normal", params: {} }), RangeError, "version must be 1"],
  [() => v.fromJSON({ version: 1, distribution: "constructor", params: {} }), RangeError, "unknown distribution"],
  [() => JSON.stringify(v.fromQuantile((u) => u)), TypeError, "holds a function"],
])("%s", (call, Kind, message) => {
  const before = [rng.state(), sampler.position, rows.position];
  expect(call).toThrow(Kind);
  expect(call).toThrow(message);
  expect([rng.state(), sampler.position, rows.position]).toEqual(before);
});
