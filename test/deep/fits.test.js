// The coverage of fits' errors under censoring, and the size of the test on rounded values. No warning counts as covering.
// docs/quality.md has the figures that this prints.

import * as v from "variates";
import { expect, test } from "vitest";
import { TRUTHS } from "../support/fits.js";

const SIZE = 300;
const SEEDS = 200;
/** The limits at which each value is censored. */
const SCHEMES = {
  "the top half": (d) => new Float64Array(SIZE).fill(d.quantile(0.5) + Number(d.discrete)),
  "the top 90%": (d) => new Float64Array(SIZE).fill(d.quantile(0.1) + Number(d.discrete)),
  "at random": (d, rng) => rng.sample(d, SIZE),
};
/** An extreme value decides these. It is off by an exponential gap, so its 95% interval is three errors long. */
const EDGES = { uniform: "min", logUniform: "min", pareto: "scale", generalizedPareto: "location" };

/** The fit, or nothing if it is refused. */
function fitCensored(name, truth, fixed, scheme, rng) {
  const d = v[name](truth);
  const lives = rng.sample(d, SIZE);
  const limits = SCHEMES[scheme](d, rng);
  const data = lives.map((x, i) => Math.min(x, limits[i]));
  try {
    return v.fit(v[name], data, { fixed, censored: lives.map((x, i) => x >= limits[i]) });
  } catch (error) {
    expect(error.message).toMatch(/^fit: found no (single )?maximum/);
    return undefined;
  }
}

/** For each parameter, the share of its intervals that cover. A parameter at a limit has none. */
function coverageOf(name, truth, fits) {
  return Object.keys(fits[0].standardErrors).map((each) => {
    const scores = fits
      .map(({ parameters, standardErrors }) => Math.abs(parameters[each] - truth[each]) / standardErrors[each])
      .filter((score) => !Number.isNaN(score));
    expect(scores.length).toBeGreaterThan(0.25 * fits.length);
    return scores.filter((score) => score <= (EDGES[name] === each ? 3 : 1.96)).length / scores.length;
  });
}

const CASES = Object.keys(TRUTHS)
  .filter((name) => name !== "vonMises" && name !== "integers")
  .flatMap((name) => Object.keys(SCHEMES).map((scheme) => [name, scheme]));

// A coverage of 92% falls below the bar about once in 2,000 tries, and one of 95% next to never.
test.each(CASES)("the errors of %s cover, with values censored: %s", (name, scheme) => {
  const { fixed: held = [], ...truth } = TRUTHS[name][name.startsWith("generalized") ? 3 : 0];
  const fixed = Object.fromEntries(held.map((each) => [each, truth[each]]));
  const rng = v.createRng(name + scheme);
  // Each of its fits takes half a second.
  const seeds = name === "noncentralF" ? SEEDS / 4 : SEEDS;
  const fits = Array.from({ length: seeds }, () => fitCensored(name, truth, fixed, scheme, rng)).filter(Boolean);
  if (name === "triangular" && scheme === "the top 90%") {
    expect(fits.length).toBeLessThan(0.03 * SEEDS);
    return;
  }
  const coverage = coverageOf(name, truth, fits);
  console.log(`| ${name} | ${scheme} | ${fits.length} | ${coverage.map((share) => share.toFixed(3)).join(", ")} |`);
  expect(fits.length).toBeGreaterThan((name === "triangular" ? 0.3 : 0.95) * seeds);
  expect(Math.min(...coverage)).toBeGreaterThan(0.85);
});

test.each([
  ["triangular", { min: 0, mode: 1, max: 4 }, 30],
  ["triangular", { min: 0, mode: 1, max: 4 }, SIZE],
  ["semicircle", { radius: 2 }, 30],
  ["semicircle", { radius: 2 }, SIZE],
  ["pert", { min: 0, mode: 1, max: 4 }, SIZE],
])("the errors of %s(%j), whose ends move, cover on %d values", (name, truth, size) => {
  const rng = v.createRng(name + size);
  const fits = Array.from({ length: SEEDS }, () => v.fit(v[name], rng.sample(v[name](truth), size)));
  const coverage = coverageOf(name, truth, fits);
  console.log(`| ${name} | none, of ${size} | ${fits.length} | ${coverage.join(", ")} |`);
  expect(Math.min(...coverage)).toBeGreaterThan(0.9);
});

test("the errors of a skew normal cover where there is no skew", () => {
  const truth = { shape: 0, location: 1, scale: 2 };
  const rng = v.createRng("no skew");
  const fits = Array.from({ length: 2 * SEEDS }, () => v.fit(v.skewNormal, rng.sample(v.skewNormal(truth), 5000)));
  const coverage = coverageOf("skewNormal", truth, fits);
  console.log(`| skewNormal | none, and no skew | ${fits.length} | ${coverage.join(", ")} |`);
  expect(Math.min(...coverage)).toBeGreaterThan(0.9);
  expect(Math.max(...coverage)).toBeLessThan(0.99);
});

// A size of 5% falls outside these bounds about once in 2,000 tries.
test.each([
  ["normal", { mean: 20, sd: 2 }, 1],
  ["normal", { mean: 20, sd: 2 }, 4],
  ["exponential", { rate: 0.3 }, 1],
  ["weibull", { shape: 4, scale: 30 }, 2],
  ["logistic", { location: 0.3, scale: 1 }, 1],
])("goodnessOfFit rejects 5%% of %s(%j) rounded to steps of %d", (name, truth, step) => {
  const rng = v.createRng(name + step);
  const pValues = Array.from({ length: 1000 }, () => {
    const data = rng.sample(v[name](truth), SIZE).map((x) => step * Math.round(x / step));
    return v.goodnessOfFit(v[name], data, { n: 19, rng }).pValue;
  });
  const size = pValues.filter((p) => p <= 0.05).length / pValues.length;
  console.log(`| ${name} | steps of ${step} | ${size} |`);
  expect(Math.abs(size - 0.05)).toBeLessThan(0.024);
});
