// Random nests of wrappers over continuous, discrete and mixed laws. Their draws and functions must agree.

import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { moments } from "../support/stats.js";

const LEAVES = {
  normal: () => v.normal({ mean: 1, sd: 2 }),
  gamma: () => v.gamma({ shape: 0.7 }),
  uniform: () => v.uniform({ min: -1, max: 2 }),
  density: () => v.fromPdf((x) => x * (3 - x), { min: 0, max: 3 }),
  poisson: () => v.poisson({ lambda: 4 }),
  binomial: () => v.binomial({ n: 6, p: 0.3 }),
  table: () => v.categorical({ weights: [3, 1, 0, 2, 4], values: [-1.5, 0.1, 0.2, 0.3, 7] }),
  masses: () => v.fromPmf((k) => (k % 3 === 0 ? 0 : 1 / k), { min: 1, max: 11 }),
  constant: () => v.normal({ mean: 0.3, sd: 0 }),
  zeroInflated: () => v.mixture({ components: [0, v.exponential()] }),
  steps: () => v.piecewiseLinear({ x: [0, 1, 1, 2, 2, 3, 3], cdf: [0, 0.2, 0.5, 0.5, 0.6, 0.6, 1] }),
};

const power = (x, exponent) => Math.sign(x) * Math.expm1(exponent * Math.log1p(Math.abs(x)));
const MAPS = {
  stretch: [(x) => power(x, 1.2), (y) => power(y, 1 / 1.2), (x) => 1.2 * (1 + Math.abs(x)) ** 0.2],
  squash: [(x) => x / (1 + Math.abs(x)), (y) => y / (1 - Math.abs(y)), (x) => 1 / (1 + Math.abs(x)) ** 2],
  falling: [(x) => -Math.asinh(x), (y) => -Math.sinh(y), (x) => -1 / Math.sqrt(1 + x * x)],
};

const share = fc.constantFrom(0, 0.001, 0.2, 0.5, 0.7, 0.95, 1);
const { nest } = fc.letrec((tie) => ({
  nest: fc.oneof(
    { maxDepth: 3 },
    fc.tuple(fc.constant("leaf"), fc.constantFrom(...Object.keys(LEAVES))),
    fc.tuple(fc.constant("affine"), tie("nest"), fc.constantFrom(0.1, -0.5, 2, -1, 1 / 3), fc.constantFrom(0, 0.7, -3)),
    fc.tuple(fc.constant("map"), tie("nest"), fc.constantFrom(...Object.keys(MAPS))),
    fc.tuple(fc.constant("truncated"), tie("nest"), share, share),
    fc.tuple(fc.constant("mixture"), tie("nest"), tie("nest"), fc.constantFrom(0.1, 1, 5)),
  ),
}));

function build([kind, inner, a, b]) {
  if (kind === "leaf") return LEAVES[inner]();
  const base = build(inner);
  if (kind === "affine") return v.transform(base, { scale: a, shift: b });
  if (kind === "mixture") return v.mixture({ components: [base, build(a)], weights: [1, b] });
  if (kind === "map") return v.transform(base, MAPS[a][0], { inverse: MAPS[a][1], derivative: MAPS[a][2] });
  return a === b ? base : v.truncated(base, { min: base.quantile(Math.min(a, b)), max: base.quantile(Math.max(a, b)) });
}

const N = 4000;
/** By the inequality of Dvoretzky, Kiefer and Wolfowitz, a right cdf is this far from the draws' once in 1e7. */
const GAP = Math.sqrt(Math.log(2e7) / (2 * N));
const SHARES = [0.003, 0.1, 0.25, 0.45, 0.55, 0.8, 0.97];

function expectAgreement(d) {
  const draws = v.createRng(1).sample(d, N).sort();
  const { min, max } = d.support;
  expect(draws[0] >= min && draws[N - 1] <= max).toBe(true);
  expect([d.quantile(0), d.quantile(1), d.cdf(min - 1e-6), d.sf(max + 1e-6)]).toEqual([min, max, 0, 0]);
  expect(v.ksTest(draws, d).statistic).toBeLessThan(GAP);

  const points = [...new Set(SHARES.map((p) => draws[Math.floor(p * N)]))];
  const [lower, upper] = [d.cdf(points), d.sf(points)];
  points.forEach((x, i) => {
    expect(lower[i] + upper[i]).toBeCloseTo(1, 7);
    const copies = draws.lastIndexOf(x) - draws.indexOf(x) + 1;
    expect(Math.abs((draws.lastIndexOf(x) + 1) / N - lower[i])).toBeLessThan(GAP);
    if (d.discrete) expect(Math.abs(copies / N - d.pdf(x))).toBeLessThan(2 * GAP);
    // An atom is found again exactly. The top one is left out, as an infinite support goes on past a cdf of 1.
    if (copies > 1 && upper[i] > 1e-9) expect([d.quantile(lower[i]) - x + 0, d.isf(upper[i]) - x + 0]).toEqual([0, 0]);
  });
  d.quantile(SHARES).forEach((x, i) => {
    const step = 1e-9 * (1 + Math.abs(x));
    expect(d.cdf(x + step)).toBeGreaterThan(SHARES[i] - 1e-7);
    expect(d.cdf(x - step)).toBeLessThan(SHARES[i] + 1e-7);
  });

  const seen = moments(draws);
  expect(Math.abs(seen.mean - d.mean)).toBeLessThanOrEqual(6 * Math.sqrt(d.variance / N) + 1e-9);
  const squares = moments(draws.map((x) => (x - d.mean) ** 2));
  expect(Math.abs(squares.mean - d.variance)).toBeLessThanOrEqual(
    6 * Math.sqrt(squares.variance / N) + 0.1 * d.variance + 1e-12,
  );
}

test("the draws, tails, quantiles, support and moments of any nest agree", () => {
  fc.assert(
    fc.property(nest, (plan) => expectAgreement(build(plan))),
    { seed: 12, numRuns: 60 },
  );
});

test("a nest whose cdf is that of another is caught", () => {
  const d = v.truncated(v.poisson({ lambda: 4 }), { min: 2 });
  Object.defineProperty(d, "cdf", { value: v.poisson({ lambda: 4 }).cdf });
  expect(() => expectAgreement(d)).toThrow();
});
