import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { withQuickQuantile } from "../../../../../src/core/distributions/inversion/tabulated.ts";
import { applyToCopy } from "../../../../../src/core/kernel/index.ts";
import { expectClose, expectFit, grid, rowsOf } from "../../../../support/stats.js";
import { PARAMETERS, familiesOf } from "../../../../support/zoo.js";

const uniforms = v.createRng(1).sample(v.uniform(), 1500);
const PROBABILITIES = [
  0,
  5e-324,
  1e-20,
  2 ** -15,
  0.25,
  0.5,
  0.75,
  1 - 2 ** -53,
  1,
  ...uniforms,
  ...uniforms.map((u) => u ** 9),
];

const AWKWARD = {
  "a gap": v.mixture({ components: [v.uniform(), v.uniform({ min: 3, max: 4 })], weights: [1, 2] }),
  "an atom": v.mixture({ components: [0, v.logNormal()], weights: [0.3, 0.7] }),
  "a narrow spike": v.mixture({ components: [v.normal(), v.normal({ mean: 1, sd: 1e-6 })], weights: [1, 1e-6] }),
  poles: v.beta({ alpha: 0.05, beta: 0.5 }),
  "many small steps": v.poisson({ lambda: 1e6 }),
  "a constant": v.normal({ mean: 2, sd: 0 }),
  "a density": v.fromPdf(Math.sin, { min: 0, max: Math.PI }),
  halves: v.transform(v.poisson({ lambda: 20 }), { scale: -0.5 }),
};
const ALL = [...familiesOf(v).map(({ name }) => [name, v[name](PARAMETERS[name])]), ...Object.entries(AWKWARD)];

test.each(ALL)("the table of %s is within its tolerance", (_, exact) => {
  const table = v.tabulated(exact),
    slack = exact.discrete ? 0 : 1e-10;
  const ps = exact.discrete
    ? [...PROBABILITIES, ...exact.cdf(exact.quantile(grid(0, 1))), ...exact.sf(exact.quantile(grid(0, 1)))]
    : PROBABILITIES;
  for (const name of ["quantile", "isf"]) {
    const [low, high] = [-slack, slack].map((shift) => exact[name](ps.map((p) => Math.min(Math.max(p + shift, 0), 1))));
    const strays = [...table[name](ps)].filter((x, i) => {
      const rounding = slack && 1e-15 * Math.abs(x);
      return (
        x !== low[i] &&
        x !== high[i] &&
        !(x >= Math.min(low[i], high[i]) - rounding && x <= Math.max(low[i], high[i]) + rounding)
      );
    });
    expect(strays).toEqual([]);
  }
});

test("the tolerance is the user's, and far tails are exact", () => {
  const exact = v.gamma({ shape: 2 });
  const worst = (tolerance) =>
    Math.max(
      ...exact.cdf(v.tabulated(exact, { tolerance }).quantile(uniforms)).map((p, i) => Math.abs(p - uniforms[i])),
    );
  expect([worst(1e-13) < 1e-13, worst(1e-4) > 1e-10, worst(1e-4) < 1e-4]).toEqual([true, true, true]);
  expect(v.tabulated(exact).isf(1e-200)).toBe(exact.isf(1e-200));
});

test("it is the same distribution in all else, and composes", () => {
  const exact = v.pert({ min: 1, mode: 2, max: 5 }),
    table = v.tabulated(exact);
  expect([table.mean, table.variance, table.support, table.pdf(2), table.sf(3)]).toEqual([
    exact.mean,
    exact.variance,
    exact.support,
    exact.pdf(2),
    exact.sf(3),
  ]);
  expectFit(v.createRng(1).sample(table, 1e5), grid(1, 5), exact.cdf);
  expectClose(v.truncated(table, { min: 4 }).quantile(0.3), v.truncated(exact, { min: 4 }).quantile(0.3), 1e-8);
  expect(() => v.tabulated(v.transform(exact, Math.sin))).toThrow(/can only be sampled/);
});

test("a copula and the designs give the values of the exact marginals, to the tolerance", () => {
  const marginals = [v.pert({ min: 1, mode: 2, max: 5 }), v.poisson({ lambda: 30 }), v.logNormal()],
    correlation = [1, 0.5, 0, 0.5, 1, -0.3, 0, -0.3, 1];
  const [exact, quick] = [marginals, marginals.map((each) => v.tabulated(each))].map((each) =>
    v.gaussianCopula({ correlation, marginals: each }),
  );
  expectClose(v.createRng(1).sample(quick, 3e4), v.createRng(1).sample(exact, 3e4), 1e-6);
  for (const design of ["antithetic", "latinHypercube"]) {
    const [got, expected] = [quick, exact].map(
      (each) => v.expectation(each, ([x, y, z]) => x * y + z, { n: 4096, rng: v.createRng(1), [design]: true }).value,
    );
    expectClose(got, expected, 1e-8);
  }
});

function spearman(copula) {
  const { sensitivity } = v.simulate(copula, { n: 2e5, rng: v.createRng(1) });
  return sensitivity("[0]")[0].correlation;
}

test("rankCorrelation is Spearman's correlation of the result, with ties too", () => {
  const marginals = fc.constantFrom(
    v.exponential(),
    v.cauchy(),
    v.poisson({ lambda: 1 }),
    v.bernoulli({ p: 0.4 }),
    AWKWARD["an atom"],
  );
  fc.assert(
    fc.property(fc.integer({ min: -14, max: 14 }), marginals, marginals, (twentieths, ...pair) => {
      const r = twentieths / 22;
      expect(Math.abs(spearman(v.gaussianCopula({ rankCorrelation: [1, r, r, 1], marginals: pair })) - r)).toBeLessThan(
        0.01,
      );
    }),
    { seed: 1, numRuns: 14 },
  );
  const together = v
    .createRng(1)
    .sample(v.gaussianCopula({ rankCorrelation: [1, -1, -1, 1], marginals: [v.uniform(), v.uniform()] }), 50);
  for (const [x, y] of rowsOf(together, 2)) expectClose(x + y, 1, 1e-12);
});

test("an impossible rankCorrelation says which matrix failed", () => {
  const make = (r) => () =>
    v.gaussianCopula({ rankCorrelation: [1, r, r, r, 1, r, r, r, 1], marginals: [v.normal(), v.normal(), v.normal()] });
  expect(make(-0.6)).toThrow(/^gaussianCopula: rankCorrelation must be positive semi-definite/);
  expect(make(-0.495)).toThrow(
    /the correlation of the normal scores that rankCorrelation calls for must be positive semi-definite/,
  );
  expect(() =>
    v.gaussianCopula({ rankCorrelation: [1, 0.9, 0.9, 1], marginals: [v.normal(), v.bernoulli({ p: 0.1 })] }),
  ).toThrow(/rankCorrelation\[0\]\[1\] is 0.9, but the ties of these marginals allow only about 0.5/);
});

test("a design's stand-in for a uniform has the bits of its quantile, and keeps to its span", () => {
  const end = fc.double({ min: -1e300, max: 1e300, noNaN: true }),
    probabilities = [...PROBABILITIES.filter((p) => p < 1), 1 - 2 ** -53];
  fc.assert(
    fc.property(end, end, (min, max) => {
      fc.pre(min < max);
      const distribution = v.uniform({ min, max }),
        found = applyToCopy([...probabilities, 7], (values) =>
          distribution.invert(values.slice(0, probabilities.length), withQuickQuantile),
        );
      expect([...found]).toEqual([...distribution.quantile(probabilities), 7]);
    }),
    { seed: 1, numRuns: 50 },
  );
});
