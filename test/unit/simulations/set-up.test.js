// An option or a name that does nothing gets a warning, and changes no value.

import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose, expectSame } from "../../support/stats.js";

const options = (n, more) => ({ n, rng: v.createRng(1), ...more });

describe("a name that a draw ignores", () => {
  const CASES = [
    ["normal", { mean: 1, sd: 2 }, "min"],
    ["uniform", { min: 0, max: 9 }, "integer"],
    ["exponential", { rate: 2 }, "shift"],
    ["exponential", { scale: 2 }, "max"],
    ["bernoulli", { p: 0.5 }, "n"],
    ["logNormal", { mu: 0, sigma: 0.3 }, "mean"],
    ["poisson", { lambda: 3 }, "max"],
  ];

  test.each(CASES)("draw.%s of %j with %s", (family, params, name) => {
    const [clean, stray] = [params, { ...params, [name]: 0 }].map((given) =>
      v.simulate(
        v.simulation((draw) => draw[family](given)),
        options(5000),
      ),
    );
    expect([clean.warnings, stray.warnings]).toEqual([
      [],
      [expect.stringContaining(`draw.${family} ignores "${name}"`)],
    ]);
    expectSame(stray.draws, clean.draws);
  });

  const bounded = (draw) => draw.normal({ mean: 1, sd: 2, min: 0 });
  const WARNED = [expect.stringMatching(/draw.normal ignores "min", as its parameters are \{ mean, sd \}/)];

  test("is found in a rare branch, a helper and an inner simulation, by every run and every estimator", async () => {
    const rare = v.simulation((draw) => (draw.uniform() < 0.01 ? bounded(draw) : draw.normal())),
      inner = v.simulation(bounded);
    for (let run = 0; run < 2; run++) expect(v.simulate(rare, options(1e4)).warnings).toEqual(WARNED);
    expect(
      v.simulate(
        v.simulation((draw) => draw(inner)),
        options(1e3),
      ).warnings,
    ).toEqual(WARNED);
    expect(v.expectation(v.simulation(bounded), (x) => x, options(1e4)).warnings).toEqual(WARNED);
    expect((await v.estimate(v.simulate.model(v.simulation(bounded)), options(1e4))).warnings).toEqual(WARNED);
  });

  test("is found where no trial ran on this thread", () => {
    expect(v.simulation(bounded).warningsAfter(1e4)).toEqual(WARNED);
  });

  test("costs no trial more than the run has", () => {
    let calls = 0;
    v.simulate(
      v.simulation((draw) => (calls++, bounded(draw))),
      options(3000),
    );
    expect(calls).toBe(3001);
  });
});

test.each([
  ["latinHypercube", 64, /Each hypercube had only 1 point, .* Raise n to 64 or more/],
  ["sobol", 32, /Each scrambling had only 1 point, .* Raise n to 32 or more/],
])("%s warns under %i draws, where it does nothing", (design, least, warning) => {
  const runs = (n) => [
    v.simulate(v.uniform(), options(n, { [design]: true })),
    v.expectation(v.uniform(), (x) => x, options(n, { [design]: true })),
  ];
  for (const { warnings } of runs(least - 1)) expect(warnings).toEqual([expect.stringMatching(warning)]);
  for (const { warnings } of runs(least)) expect(warnings).toEqual([]);
});

test("a proposal on a rare event has a small effective size, a right value and no warning", () => {
  const shifted = v.independent(new Array(10).fill(v.normal({ mean: 5.2 / Math.sqrt(10) }))),
    sum = (row) => row.reduce((total, x) => total + x);
  const { value, standardError, effectiveSampleSize, warnings } = v.probability(
    v.independent(new Array(10).fill(v.normal())),
    (row) => sum(row) > 5.2 * Math.sqrt(10),
    options(1e5, { proposal: shifted }),
  );
  expect([effectiveSampleSize < 30, warnings, standardError < 0.01 * value]).toEqual([true, [], true]);
  expectClose(value, 9.964426e-8, 0, 5 * standardError);
});

test.each([
  ["gamma", { shape: 2, scale: 3 }, { shape: 2, sclae: 3 }],
  ["normal", { sd: 2 }, { men: 1, sd: 3 }],
  ["binomial", { n: 3, p: 0.5 }, { n: 9, p: 0.5, min: 1 }],
])("a strange name in a rare call of draw.%s is an error, long after the audit", (name, usual, rare) => {
  let trials = 0;
  const trial = new Function("next", `return (draw) => draw.${name}(next())`)(() =>
    ++trials === 30000 ? rare : usual,
  );
  expect(() => v.simulate(v.simulation(trial), { n: 4e4 })).toThrow(new RegExp(`trial 29998 threw: ${name}: `));
});
