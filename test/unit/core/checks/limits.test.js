// A size is refused before any value is read.

import * as v from "variates";
import { expect, test } from "vitest";

/** An array of any length whose values must not be read. */
function unread(length, first = 1) {
  return new Proxy([], {
    get(array, key) {
      if (key === "length") return length;
      if (key === "0") return first;
      if (typeof key === "string" && /^\d+$/.test(key)) throw new Error(`value ${key} was read`);
      return array[key];
    },
    has: () => true,
  });
}

const HUGE = unread(2e8);
const SQUARE = unread(2000, unread(2000));
const rng = v.createRng(1);
const pair = [v.normal(), v.normal()];

test.each([
  [() => rng.choice(["a", "b"], 2e8), "choice: k must be at most 100000000, got 200000000"],
  [() => rng.choice(new Uint8Array(2), 1e15), "choice: 1000000000000000 values do not fit in one array"],
  [() => rng.choice(2, 1, { weights: unread(1e7) }), "choice: weights must have 2 entries"],
  [() => rng.choice(1e7, 4e7, { weights: unread(1e7), replace: false }), "choice: k must be at most 30000000"],
  [() => rng.resample(HUGE), "resample: weights must have at most 16777216 entries"],
  [() => rng.resample(unread(1e7), { n: 3e8 }), "resample: n must be at most 200000000"],
  [() => rng.sampleEach(v.normal, { mean: HUGE, sd: [1, 2] }), "sampleEach: sd must have 200000000 entries"],
  [() => rng.sampleEach(v.normal, { mean: HUGE }, new Float64Array(2)), "sampleEach: out must have 200000000 entries"],
  [() => v.empirical(HUGE), "empirical: data must have at most 16777216 entries"],
  [() => v.categorical({ weights: HUGE }), "categorical: weights must have at most 16777216 entries"],
  [() => v.categorical({ weights: unread(1e7), values: [1] }), "categorical: values must have 10000000 entries"],
  [() => v.mixture({ components: pair, weights: unread(1e7) }), "mixture: weights must have 2 entries"],
  [() => v.piecewiseLinear({ x: HUGE, cdf: HUGE }), "piecewiseLinear: x must have at most 1000000 entries"],
  [() => v.fromPdf(Math.exp, { breakpoints: HUGE }), "fromPdf: breakpoints must have at most 1000 entries"],
  [() => v.dirichlet({ alpha: HUGE }), "dirichlet: alpha must have at most 16384 entries"],
  [() => v.brownianMotion({ times: HUGE }), "brownianMotion: times must have at most 16384 entries"],
  [() => v.uniformSimplex({ dimension: 2 }).logPdf(HUGE), "logPdf: x must have 2 entries"],
  [() => v.jointTable({ rows: unread(2e7, [1]) }), "jointTable: rows must have at most 16777216 entries"],
  [() => v.jointTable({ rows: unread(1e5, unread(1e4)) }), "jointTable: rows must have at most 24900 entries"],
  [() => v.jointTable({ rows: [HUGE] }), "jointTable: the length of a row must be at most 16384"],
  [() => v.jointTable({ rows: [[1], HUGE] }), "jointTable: rows[1] must have 1 entries"],
  [() => v.cholesky(unread(3999999)), "cholesky: matrix must be square"],
  [() => v.nearestCorrelation(SQUARE), "nearestCorrelation: matrix must have at most 500 rows"],
  [() => v.multivariateNormal({ mean: [0], covariance: SQUARE }), "multivariateNormal: mean must have 2000 entries"],
  [() => v.multivariateT({ df: 3, location: HUGE, scale: SQUARE }), "multivariateT: location must have 2000 entries"],
  [() => v.gaussianCopula({ correlation: SQUARE, marginals: pair }), "marginals must have 2000 entries"],
])("case %#", (call, message) => {
  expect(call).toThrow(message);
});

test("a choice that is refused takes no stream", () => {
  const refused = v.createRng(2);
  expect(() => refused.choice(["a"], 1e8 + 1)).toThrow(RangeError);
  expect(refused.state()).toEqual(v.createRng(2).state());
});
