// Where a parameter differs between scenarios, their draws are quantiles of the same uniforms.

import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose, expectJointMoments, expectMoments } from "../../../support/stats.js";
import { PARAMETERS } from "../../../support/zoo.js";

const run = (scenarios, n = 300) => v.compare(scenarios, { n, rng: v.createRng(1) });

function runPlain(trial, params, change, n) {
  const first = v.simulation(trial, params);
  return run({ first, later: first.with(change) }, n);
}

/** The furthest that two scenarios' draws are from having a uniform in common. */
function gapInRank(dists, draws) {
  const tops = dists.map((dist, i) => dist.cdf(draws[i]));
  const bottoms = dists.map((dist, i) => (dist.discrete ? dist.cdf(draws[i].map((x) => x - 1)) : tops[i]));
  return Math.max(...tops[0].map((top, i) => Math.max(bottoms[1][i] - top, bottoms[0][i] - tops[1][i])));
}

const FAMILIES = Object.keys(v.createDraw(v.createRng(1))).filter((name) => !["choice", "categorical"].includes(name));

/** A family's usual parameters, and the same with each in turn a little larger. */
function changesOf(name) {
  const params = { ...v[name](PARAMETERS[name]).toJSON().params, ...(name === "zipf" && { n: 500 }) };
  const isWhole = (key) => name === "integers" || ["n", "population", "successes", "draws"].includes(key);
  return Object.entries(params).map(([key, x]) => [params, { ...params, [key]: x + (isWhole(key) ? 1 : 0.01) }]);
}

describe.each([
  ["fixed parameters", (name, p, q) => runPlain((draw, { p }) => draw[name](p), { p }, { p: q }, 60)],
  ["a distribution", (name, p, q) => runPlain((draw, { d }) => draw(d), { d: v[name](p) }, { d: v[name](q) }, 60)],
  [
    "parameters that vary",
    (name, p, q) => {
      const [key] = Object.keys(p).slice(-1);
      function trial(draw, { p }) {
        const step = draw.uniform();
        draw[name]({ ...p, [key]: p[key] + (v[name](p).discrete && p[key] >= 1 ? Math.floor(30 * step) : step / 20) });
        return draw[name](p);
      }
      return runPlain(trial, { p }, { p: q }, 60);
    },
  ],
])("with %s", (_, compare) => {
  test("each family's draws keep their ranks", () => {
    for (const name of FAMILIES) {
      for (const [p, q] of changesOf(name)) {
        const { first, later } = compare(name, p, q).results;
        expect(gapInRank([v[name](p), v[name](q)], [first.draws, later.draws]), name).toBeLessThan(1e-9);
      }
    }
  });
});

// The first draws are exact quantiles, and later ones come from tables.
test("a small change in a draw by rejection has a small error, on both sides of the tables", () => {
  const pert = (mode) => v.pert({ min: 0, mode, max: 10 });
  const { results, differences, warnings } = runPlain(
    (draw, { mode }) => draw(pert(mode)),
    { mode: 1 },
    { mode: 1.01 },
    5e3,
  );
  const { mean, standardError } = differences.later.summary;
  expect(gapInRank([pert(1), pert(1.01)], [results.first.draws, results.later.draws])).toBeLessThan(1e-9);
  expectClose(mean, 0.04 / 6, 0, 4 * standardError);
  expect([standardError < 5e-5, warnings]).toEqual([true, []]);
});

describe("draws that share a setting", () => {
  const tasks = (draw, { ends }) => ends.map((max) => draw.pert({ min: 10, mode: 15, max }));
  const pert = (max) => v.pert({ min: 10, mode: 15, max });

  function expectPairedInTurn({ results }, before, after) {
    before.forEach((max, i) => {
      const draws = [results.first.draws[i], results.later.draws[i]];
      if (max === after[i]) expect(draws[1]).toEqual(draws[0]);
      else expect(gapInRank([pert(max), pert(after[i])], draws)).toBeLessThan(1e-9);
    });
  }

  test("stay paired, whichever of them change", () => {
    const end = fc.constantFrom(30, 31, 32);
    const property = fc.property(fc.array(fc.tuple(end, end), { minLength: 1, maxLength: 6 }), (pairs) => {
      const [before, after] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
      expectPairedInTurn(runPlain(tasks, { ends: before }, { ends: after }, 40), before, after);
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
    expectPairedInTurn(runPlain(tasks, { ends: [30, 30, 30] }, { ends: [31, 30, 30] }), [30, 30, 30], [31, 30, 30]);
  });

  // Up to 32 settings take turns in a channel.
  test.each([32, 33])("stay paired in a chain of %d, where each becomes the next", (length) => {
    const [before, after] = [30, 31].map((least) => Array.from({ length }, (_, i) => least + i));
    expectPairedInTurn(runPlain(tasks, { ends: before }, { ends: after }, 20), before, after);
  });

  test("stay paired as other distributions, and in three scenarios", () => {
    const [d, e] = [30, 31].map((max) => v.truncated(pert(max), { min: 11 }));
    const first = v.simulation((draw, { each }) => each.map((dist) => draw(dist)), { each: [d, d, d] });
    const { differences } = run({ first, b: first.with({ each: [e, d, d] }), c: first.with({ each: [d, e, d] }) });
    const isSame = ({ summary }) => summary.map(({ sd }) => (sd === 0 ? "same" : sd < 0.5 ? "near" : "apart"));
    expect([isSame(differences.b), isSame(differences.c)]).toEqual([
      ["near", "same", "same"],
      ["same", "near", "same"],
    ]);
  });

  test("stay independent within a trial, through windows of every level", () => {
    function trial(draw, { shape }) {
      const count = draw.uniform() < 0.02 ? 700 : draw.geometric({ p: 0.3 });
      let sum = 0;
      for (let i = 0; i < count; i++)
        sum += (draw.gamma({ shape }) - shape) / Math.sqrt(shape) + (draw.gamma({ shape: 2 }) - 2) / Math.SQRT2;
      return sum / Math.sqrt(2 * count);
    }
    const { results, differences } = runPlain(trial, { shape: 2 }, { shape: 2.01 }, 6000);
    for (const { draws } of Object.values(results)) expectMoments(draws, 0, 1);
    expect(differences.later.summary.sd).toBeLessThan(0.002);
  });

  test("leave another setting paired after a loop whose length differs", () => {
    function trial(draw, { rate, shape }) {
      for (let k = draw.poisson({ lambda: rate }); k > 0; k--) draw.gamma({ shape });
      return draw.gamma({ shape: 5 });
    }
    const { summary } = runPlain(trial, { rate: 3, shape: 2 }, { rate: 4, shape: 2.5 }).differences.later;
    expect([summary.min, summary.max]).toEqual([0, 0]);
  });
});

describe("distributions with no quantile", () => {
  const mixed = (x) => v.compound(v.gamma, { shape: v.uniform({ min: x, max: x + 2 }) });
  const shares = (x) => v.dirichlet({ alpha: [x, 0.5, 3] });
  const columnsOf = ({ draws }) => (Array.isArray(draws) ? draws : [draws]);
  const asScenarios = (d, e, n) => run({ first: d, later: e }, n);
  const inTrials = (d, e, n) => runPlain((draw, { d }) => draw(d), { d }, { d: e }, n);

  describe.each([
    ["as scenarios", asScenarios],
    ["in trials", inTrials],
  ])("%s", (_, compare) => {
    // Each has the mean and the variance of its first column at x = 2.
    test.each([
      ["compound", mixed, 3, 3 + 1 / 3],
      ["dirichlet", shares, shares(2).mean[0], shares(2).covariance[0]],
      ["transform", (x) => v.transform(v.gamma({ shape: x }), (y) => 2 * y), 4, 8],
      ["scaled", (x) => v.transform(mixed(x), { scale: 2, shift: 1 }), 7, 40 / 3],
      ["rows", (x) => v.transform(mixed(x), (y) => [y, 1], { dimension: 2 }), 3, 10 / 3],
      ["independent", (x) => v.independent([mixed(x), shares(x)]), 3, 10 / 3],
      ["mixture", (x) => v.mixture({ components: [0, mixed(x)] }), 1.5, 37 / 6 - 2.25],
      ["spherical", (x) => v.spherical({ dimension: 2, radius: v.gamma({ shape: x }) }), 0, 3],
      ["multivariateT", (x) => v.multivariateT({ df: 12, location: [x], scale: [[1]] }), 2, 1.2],
      ["uniformBall", (x) => v.uniformBall({ dimension: 2, radius: x }), 0, 1],
      ["simulation", (x) => v.independent([v.simulation((draw) => draw.gamma({ shape: x }) - draw.normal())]), 2, 3],
    ])("%s moves a little in every trial", (_, make, mean, variance) => {
      const { results, differences } = compare(make(2), make(2.01), 3000);
      expectMoments(columnsOf(results.first)[0], mean, variance);
      for (const column of columnsOf(differences.later)) expect(Math.max(...column.map(Math.abs))).toBeLessThan(0.1);
    });

    test("a multinomial keeps its distribution, and seldom moves", () => {
      const counts = (p) => v.multinomial({ n: 60, p: [p, 0, 0.3, 0.7 - p, 0] });
      const { results, differences } = compare(counts(0.4), counts(0.401), 3000);
      const columns = results.first.draws;
      const rows = Float64Array.from({ length: 15000 }, (_, i) => columns[i % 5][Math.floor(i / 5)]);
      expectJointMoments(rows, counts(0.4).mean, counts(0.4).covariance);
      expect([differences.later.summary[0].min, differences.later.summary[0].max]).toEqual([0, 1]);
    });

    test.each([
      ["multivariateT", (df) => v.multivariateT({ df, scale: [[1]] })],
      ["conditionals", (x) => v.conditionals([{ family: v.gamma, params: { shape: () => x } }])],
    ])("%s draws independently where its sampler would flip, and alike where it is the same", (_, make) => {
      const d = make(12);
      const { results, differences } = compare(d, make(12.01), 3000);
      expectClose(differences.later.summary[0].sd, Math.SQRT2 * results.first.summary[0].sd, 0.1);
      expect(compare(d, d).differences.later.summary[0].sd).toBe(0);
    });
  });

  test("a path whose start differs stays paired", () => {
    const path = (start) => v.coxIngersollRoss({ times: [0.5, 1], start, mean: 0.04, rate: 2, volatility: 0.3 });
    expect(asScenarios(path(0.04), path(0.0401)).differences.later.summary[1].sd).toBeLessThan(1e-4);
  });

  test("a distribution is paired with a transform of itself", () => {
    const d = v.gamma({ shape: 2 });
    const { min, max } = asScenarios(
      d,
      v.transform(d, (x) => x + 1),
    ).differences.later.summary;
    expectClose([min, max], [1, 1], 1e-12);
  });
});

describe("an exact shift", () => {
  test.each([1, 0.1, 19.99, 1e6])("of %d gets no warning", (shift) => {
    const trials = [
      (draw, { by }) => draw.normal() + by,
      (draw, { by }) => draw.logNormal({ sigma: 0.5 }) + by,
      (draw, { by }) => draw.pert({ min: by, mode: by + 1, max: by + 5 }),
      (draw, { by }) => Array.from({ length: 50 }, () => draw.exponential()).reduce((sum, x) => sum + x, by),
    ];
    for (const trial of trials) expect(runPlain(trial, { by: 0 }, { by: shift }, 4000).warnings).toEqual([]);
    expect(run({ a: v.normal(), b: v.normal({ mean: shift }) }, 4000).warnings).toEqual([]);
  });

  test("does not hide a small change with a heavy tail", () => {
    const { warnings } = runPlain(
      (draw, { by }) => 1e3 + by * draw.cauchy() + draw.normal(),
      { by: 0 },
      { by: 1e-6 },
      4000,
    );
    expect(warnings).toEqual([expect.stringMatching(/^In later less first: A few values decide/)]);
  });
});
