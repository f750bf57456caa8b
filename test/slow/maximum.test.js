// A fit is at least as likely as the truth, and as what SciPy finds.

import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { TRUTHS, dataOf, fitCases, sumOf } from "../support/fits.js";
import { fixture } from "../support/reference.js";
import { expectClose } from "../support/stats.js";
import { familiesOf } from "../support/zoo.js";

const SCIPY = fixture("fits");
const slack = (height) => 1e-6 + 1e-9 * Math.abs(height);

function likelihood(d, data, { censored = [], weights } = {}) {
  const termOf = (x, i) => (censored[i] ? Math.log(d.sf(d.discrete ? x - 1 : x)) : d.logPdf(x));
  return sumOf(Array.from(data, (x, i) => (weights?.[i] === 0 ? 0 : (weights?.[i] ?? 1) * termOf(x, i))));
}

test("the sweep has every family but the one that is refused, and SciPy has fitted most of it", () => {
  expect([...Object.keys(TRUTHS), "hypergeometric"].sort()).toEqual(
    familiesOf(v)
      .map(({ name }) => name)
      .sort(),
  );
  expect(fitCases().filter(({ title }) => title in SCIPY).length).toBeGreaterThan(500);
});

test.each(Object.keys(TRUTHS))("%s, at each size, scale and offset", (name) => {
  for (const each of fitCases().filter(({ family }) => family === name)) {
    const data = dataOf(v, each),
      { distribution, parameters, logLikelihood, standardErrors, warnings } = v.fit(v[name], data, {
        fixed: each.fixed,
      });
    const bar = Math.max(likelihood(v[name](each.truth), data), SCIPY[each.title] ?? -Infinity);
    expect(logLikelihood, each.title).toBeGreaterThan(bar - slack(bar));
    if (name !== "vonMises") expectClose(likelihood(distribution, data), logLikelihood, 1e-8, 1e-6);
    expect(String(v[name](parameters))).toBe(String(distribution));
    if (warnings.length === 0) for (const error of Object.values(standardErrors)) expect(error).toBeGreaterThan(0);
  }
});

describe("with fixed, censored and weights together", () => {
  const names = Object.keys(TRUTHS).filter((name) => !["vonMises", "integers"].includes(name));

  test.each(names)("%s reaches the truth, and no neighbour is more likely", (name) => {
    const { fixed: needed = [], ...truth } = TRUTHS[name][0],
      d = v[name](truth);
    const property = fc.property(
      fc.nat(),
      fc.subarray(Object.keys(truth)),
      fc.boolean(),
      fc.boolean(),
      (seed, held, cuts, weighs) => {
        const rng = v.createRng(seed),
          limits = rng.sample(v.truncated(d, { min: d.quantile(0.5) }), 60),
          lives = rng.sample(d, 60),
          data = cuts ? lives.map((x, i) => Math.min(x, limits[i])) : lives;
        const options = {
          fixed: Object.fromEntries([...needed, ...held].map((each) => [each, truth[each]])),
          censored: cuts ? Array.from(lives, (x, i) => x > limits[i]) : undefined,
          weights: weighs ? rng.sample(v.integers({ min: 0, max: 3 }), 60) : undefined,
        };
        const { parameters, logLikelihood, standardErrors, aic } = v.fit(v[name], data, options);
        expect(parameters).toMatchObject(options.fixed);
        expect(aic).toBe(2 * Object.keys(standardErrors).length - 2 * logLikelihood);
        expectClose(likelihood(v[name](parameters), data, options), logLikelihood, 1e-9, 1e-7);
        expect(logLikelihood).toBeGreaterThan(likelihood(d, data, options) - 1e-6);
        for (const [each, error] of Object.entries(standardErrors).filter(([, error]) => error > 0)) {
          for (const step of [-0.02, 0.02]) {
            let neighbour;
            try {
              neighbour = v[name]({ ...parameters, [each]: parameters[each] + step * error });
            } catch {
              continue;
            }
            expect(likelihood(neighbour, data, options), each).toBeLessThan(logLikelihood + 1e-6);
          }
        }
      },
    );
    fc.assert(property, { seed: 5, numRuns: Number(process.env.SWEEP_RUNS ?? 8), endOnFailure: true });
  });
});

test.each(["weibull", "studentT", "triangular", "negativeBinomial"])("weights of %s count as repeats", (name) => {
  const rng = v.createRng(2),
    data = rng.sample(v[name](TRUTHS[name][0]), 80),
    weights = rng.sample(v.integers({ min: 0, max: 4 }), 80);
  const weighted = v.fit(v[name], data, { weights }),
    repeated = v.fit(
      v[name],
      Array.from(data).flatMap((x, i) => Array(weights[i]).fill(x)),
    );
  expectClose(Object.values(weighted.parameters), Object.values(repeated.parameters), 1e-5);
  expectClose(Object.values(weighted.standardErrors), Object.values(repeated.standardErrors), 1e-2);
});

// Sorting changes at 600 values, thinning begins past 240, a triangle's modes change at 40 and 5,000, and 3e5 need a spare instance.
test.each([
  ...[40, 41, 240, 241, 600, 601, 4999, 5000].map((n) => ["triangular", n]),
  ...[240, 241].map((n) => ["generalizedExtremeValue", n]),
  ["weibull", 3e5],
])("%s of %d values is as likely as its fit with any parameter held at the truth", (name, n) => {
  const truth = TRUTHS[name][name === "generalizedExtremeValue" ? 3 : 0],
    data = v.createRng(n).sample(v[name](truth), n),
    { logLikelihood } = v.fit(v[name], data);
  for (const each of Object.keys(truth))
    expect(logLikelihood).toBeGreaterThan(
      v.fit(v[name], data, { fixed: { [each]: truth[each] } }).logLikelihood - 1e-6,
    );
});

test.each(Object.keys(TRUTHS).filter((name) => !["vonMises", "integers", "zipf"].includes(name)))(
  "the closed form of %s agrees with the search, which a censored value with no weight in the likelihood calls for",
  (name) => {
    const { fixed: held = [], ...truth } = TRUTHS[name][0],
      fixed = Object.fromEntries(held.map((each) => [each, truth[each]])),
      data = Array.from(v.createRng(4).sample(v[name](truth), 90)),
      plain = v.fit(v[name], data, { fixed });
    const searched = v.fit(v[name], [...data, data.toSorted((a, b) => a - b)[20]], {
      fixed,
      censored: [...data.map(() => false), true],
      weights: [...data.map(() => 1), 1e-9],
    });
    expectClose(searched.logLikelihood, plain.logLikelihood, 0, 1e-6);
    if (plain.warnings.length === 0)
      expectClose(Object.values(searched.standardErrors), Object.values(plain.standardErrors), 1e-3);
  },
);

// With 300 fits, a coverage of 95% falls outside these bounds about once in 10,000 tries.
const REGULAR = Object.keys(TRUTHS).filter(
  (name) => !/uniform|pareto|semicircle|triangular|pert|integers|noncentralF/i.test(name),
);
test.each(REGULAR)("the standard errors of %s cover", (name) => {
  const { fixed: held = [], ...truth } = TRUTHS[name][name === "generalizedExtremeValue" ? 3 : 0],
    fixed = Object.fromEntries(held.map((each) => [each, truth[each]])),
    runs = /skew|noncentral|Extreme|studentT|fisherF/.test(name) ? 100 : 300,
    rng = v.createRng(name);
  const fits = Array.from({ length: runs }, () => v.fit(v[name], rng.sample(v[name](truth), 400), { fixed }));
  expect(fits.flatMap(({ warnings }) => warnings)).toEqual([]);
  for (const each of Object.keys(fits[0].standardErrors)) {
    const scores = fits.map(
      ({ parameters, standardErrors }) => (parameters[each] - truth[each]) / standardErrors[each],
    );
    expect(scores.filter((z) => Math.abs(z) < 1.96).length / runs, each).toBeGreaterThan(0.95 - 0.87 / Math.sqrt(runs));
    expect(Math.abs(v.summarize(scores).sd - 1), each).toBeLessThan(3 / Math.sqrt(runs));
  }
});

// So many values get an instance of their own, with just the room that a fit asks for. These families need the most.
test.each(["weibull", "inverseGamma", "fisherF", "laplace", "generalizedPareto"])(
  "%s has room for 2e5 values that are weighted and censored",
  (name) => {
    const truth = TRUTHS[name][name === "generalizedPareto" ? 3 : 0];
    const lives = v.createRng(1).sample(v[name](truth), 2e5);
    const { parameters, standardErrors } = v.fit(
      v[name],
      lives.map((x, i) => (i % 4 === 0 ? Math.min(x, lives[i + 1]) : x)),
      { censored: lives.map((x, i) => i % 4 === 0 && x > lives[i + 1]), weights: lives.map((_, i) => Math.min(i, 1)) },
    );
    for (const each in truth) expect(Math.abs(parameters[each] - truth[each])).toBeLessThan(5 * standardErrors[each]);
  },
);
