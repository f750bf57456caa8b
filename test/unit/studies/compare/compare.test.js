import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../support/stats.js";

const rng = () => v.createRng(1);
const kept = { severity: v.truncated(v.logNormal(), { max: 9 }), shares: v.dirichlet({ alpha: [1, 2] }) };

function retirement(draw, { spending }) {
  let wealth = 1000;
  for (let year = 0; year < 40 && wealth > 0; year++)
    wealth = Math.max(wealth * Math.exp(draw.normal({ mean: 0.03, sd: 0.12 })) - spending, 0);
  return { wealth, ruined: wealth === 0 };
}

describe.each([
  ["plain", (trial, params) => v.simulation(trial, params)],
  ["compiled", (trial, params) => v.simulation(compile(trial, params))],
])("%s trials", (_, make) => {
  test("that draw a varying number of times stay paired", () => {
    const now = make(retirement, { spending: 50 }),
      { results, differences, warnings } = v.compare(
        { now, frugal: now.with({ spending: 45 }) },
        { n: 2e4, rng: rng() },
      );
    expect(differences.frugal.summary.wealth.min).toBe(0);
    expect(differences.frugal.summary.ruined.max).toBe(0);
    expect(differences.frugal.draws.wealth).toEqual(
      results.frugal.draws.wealth.map((x, i) => x - results.now.draws.wealth[i]),
    );
    expect([Object.keys(differences), warnings]).toEqual([["frugal"], []]);
  });

  // Each trial first draws the same in both scenarios, and then goes its own way for a while.
  test("draw alike for as long as they do, whatever earlier trials drew", () => {
    function trial(draw, { length, extra, severity, shares }) {
      const once = () =>
        draw.normal() +
        draw.uniform() +
        draw.exponential() +
        draw.gamma({ shape: 2 }) +
        draw.integers({ min: 1, max: 6 }) +
        draw.poisson({ lambda: 30 * draw.uniform() }) +
        draw(severity) +
        draw(shares)[0] +
        draw.choice([1, 2, 3]) +
        (draw.uniform() < 0.002 ? draw.weibull({ shape: 3 }) : 0);
      let shared = 0;
      for (let k = draw.geometric({ p: 1 / length }); k > 0; k--) shared += once();
      let own = 0;
      for (let k = draw.poisson({ lambda: extra }); k > 0; k--) own += once();
      return { shared, own };
    }
    const property = fc.property(
      fc.constantFrom(1, 3, 80),
      fc.integer({ min: 1, max: 30 }),
      fc.nat(),
      (length, extra, seed) => {
        const first = make(trial, { length, extra: 0.5, ...kept }),
          { differences } = v.compare(
            { first, later: first.with({ extra }) },
            { n: length > 50 ? 300 : 2500, rng: v.createRng(seed) },
          ),
          { shared, own } = differences.later.summary;
        expect([shared.min, shared.max]).toEqual([0, 0]);
        expect(own.mean).toBeGreaterThan(0);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 5 });
  });

  test("differ from themselves by exactly 0, with no warning", () => {
    const plan = make(retirement, { spending: 50 }),
      { differences, warnings } = v.compare({ a: plan, b: plan }, { n: 3000, rng: rng() });
    expect([differences.b.summary.wealth.interval(), warnings]).toEqual([[0, 0], []]);
  });
});

// Each of these raises a false alarm once in 1,000 seeds.
test.each([
  ["a standard draw", (draw) => draw.normal(), () => v.normal()],
  ["a setting that differs", (draw, { a }) => draw.gamma({ shape: a }), (a) => v.gamma({ shape: a })],
  ["a setting that both have", (draw) => draw.weibull({ shape: 2 }), () => v.weibull({ shape: 2 })],
  [
    "settings that change",
    (draw, { a }) => draw.gamma({ shape: a + 1e-12 * draw.uniform() }),
    (a) => v.gamma({ shape: a }),
  ],
  [
    "a distribution made in the trial",
    (draw) => draw(v.truncated(v.normal(), { min: 1 })),
    () => v.truncated(v.normal(), { min: 1 }),
  ],
  [
    "a sum over windows of every level",
    (draw) => {
      const count = draw.uniform() < 0.02 ? 9000 : draw.geometric({ p: 0.2 });
      return Array.from({ length: count }, () => draw.normal()).reduce((sum, x) => sum + x) / Math.sqrt(count);
    },
    () => v.normal(),
  ],
  ["two equal distributions", (draw, { d, e }) => (draw(d) - draw(e)) / Math.SQRT2, () => v.normal()],
])("%s keeps its distribution in paired plain trials", (_, trial, expected) => {
  const [d, e] = [0, 1].map(() => v.fromLogPdf((x) => (-x * x) / 2)),
    first = v.simulation(trial, { a: 2, d, e }),
    { results } = v.compare({ first, later: first.with({ a: 3 }) }, { n: 8000, rng: rng() });
  expect(v.ksTest(results.first.draws, expected(2)).pValue).toBeGreaterThan(0.001);
  expect(v.ksTest(results.later.draws, expected(3)).pValue).toBeGreaterThan(0.001);
});

test.each([
  ["constant", (draw, { rate }) => draw.poisson({ lambda: 20 * rate }) + draw.gamma({ shape: rate })],
  ["changing", (draw, { rate }) => draw.poisson({ lambda: rate * draw.uniform() })],
])("a larger %s rate never gives a smaller draw", (_, trial) => {
  const low = v.simulation(trial, { rate: 4 }),
    { summary } = v.compare({ low, high: low.with({ rate: 5 }) }, { n: 5000, rng: rng() }).differences.high;
  expect([summary.min >= 0, summary.mean > 0]).toEqual([true, true]);
});

test("a comparison leaves a simulation's own stream as it was", () => {
  const plan = v.simulation((draw) => draw.normal() + draw.gamma({ shape: 2 }) + draw(kept.severity)),
    before = rng().sample(plan, 3000);
  v.compare({ a: plan, b: plan }, { n: 3000, rng: rng() });
  expect(rng().sample(plan, 3000)).toEqual(before);
});

test("distributions are paired by their quantiles, and equal infinities differ by 0", () => {
  const { differences } = v.compare({ a: v.normal(), b: v.normal({ mean: 2 }) }, { n: 100, rng: rng() });
  expectClose([differences.b.summary.min, differences.b.summary.max], [2, 2], 1e-7);
  const wait = v.simulation((draw, { most }) => (draw.uniform() < 0.5 ? Infinity : most), { most: 1 });
  expect(v.compare({ a: wait, b: wait.with({ most: 3 }) }, { n: 100 }).differences.b.summary).toMatchObject({
    min: 0,
    max: 2,
  });
});

test("fields may come in another order, and some must be in common", () => {
  const [a, b, c] = [
    (d) => ({ x: d.normal(), y: 1 }),
    (d) => ({ y: 3, x: d.normal() }),
    (d) => ({ x: d.normal() }),
  ].map((trial) => v.simulation(trial));
  const { x, y } = v.compare({ a, b }, { n: 50 }).differences.b.summary;
  expect([x.max, y.mean]).toEqual([0, 2]);
  const fewer = v.compare({ a, c }, { n: 50 }).differences.c;
  expect([fewer.summary.x.n, fewer.summary.y.n]).toEqual([50, 0]);
  expect(fewer.warnings).toContainEqual(expect.stringMatching(/^No trial had a value for y in both scenarios/));
  expect(() => v.compare({ a, z: v.simulation((d) => ({ z: d.normal() })) }, { n: 50 })).toThrow(
    'scenarios must have a field in common, but "a" gives x, y, and "z" gives z',
  );
  expect(() => v.compare({ a }, { n: 50 })).toThrow("scenarios must have from 2 to 100 entries, got 1");
});

test("it names the scenario that fails, warns of what it cannot pair or see, and prints tables", () => {
  const root = v.simulation((draw, { mean }) => Math.sqrt(draw.normal({ mean })), { mean: 50 });
  expect(() => v.compare({ a: root, b: root.with({ mean: 0 }) }, { n: 99 })).toThrow(/^compare: in "b", .*NaN/);
  const plain = v.simulation(retirement, { spending: 50 }),
    mixed = v.compare(
      { plain, compiled: v.simulation(compile(retirement, { spending: 50 })) },
      { n: 5000, rng: rng() },
    );
  expect(mixed.warnings[0]).toMatch(/are not paired/);
  expect(String(mixed)).toMatch(/^5,000 paired trials\n\nplain\n +mean[^]*\ncompiled less plain\n/);
  const event = v.simulation((draw, { p }) => draw.uniform() < p, { p: 0.5 });
  expect(v.compare({ a: event, b: event.with({ p: 0.5 + 1e-9 }) }, { n: 999, rng: rng() }).warnings).toEqual([
    expect.stringMatching(/^In b less a: No trial differed/),
  ]);
});

test("a difference has no end where only one scenario's mean has none", () => {
  const [wild, tame] = [v.pareto({ shape: 0.9 }), v.exponential()];
  const intervalOf = (a, b) => v.compare({ a, b }, { n: 2000, rng: rng() }).differences.b.summary.interval();
  expect(intervalOf(tame, wild)).toEqual([expect.toSatisfy(Number.isFinite), Infinity]);
  expect(intervalOf(wild, tame)).toEqual([-Infinity, expect.toSatisfy(Number.isFinite)]);
  expect(intervalOf(tame, v.cauchy())).toEqual([-Infinity, Infinity]);
  expectClose(intervalOf(v.cauchy(), v.cauchy({ location: 2 })), [2, 2], 1e-9);
});
