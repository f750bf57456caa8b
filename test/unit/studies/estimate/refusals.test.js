// An estimate that is known to be wrong is refused, and a mean that is known to be infinite has no end on that side.

import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";

const normal = v.normal();
const run = (more) => ({ n: 4096, rng: v.createRng(1), ...more });
const DESIGNS = [{}, { antithetic: true }, { latinHypercube: true }, { sobol: true }];

function expectCovers({ interval, warnings }, truth) {
  const [low, high] = interval(0.9999);
  expect(warnings).toEqual([]);
  expect(low).toBeLessThan(truth);
  expect(high).toBeGreaterThan(truth);
}

describe("a proposal", () => {
  const narrow = v.uniform({ min: -1, max: 1 });

  test.each([...DESIGNS, { selfNormalized: true }, { absoluteError: 0.01 }])("that is too narrow, with %j", (more) => {
    expect(() => v.expectation(normal, (x) => x * x, run({ proposal: narrow, ...more }))).toThrow(
      /^expectation: the proposal rarely or never draws .* use a wider proposal$/,
    );
  });

  test.each([
    ["light tails", normal, (x) => x * x, v.normal({ sd: 0.3 })],
    ["one side of a rare event", normal, (z) => +(Math.abs(z) > 4), v.normal({ mean: 4 })],
    ["too few counts", v.poisson({ lambda: 3 }), (k) => k, v.binomial({ n: 5, p: 0.5 })],
    ["a part of a plane", v.independent([normal, normal]), ([x]) => x * x, v.independent([narrow, normal])],
  ])("with %s is refused", (_, target, fn, proposal) => {
    expect(() => v.expectation(target, fn, run({ proposal }))).toThrow(/wider proposal/);
  });

  test("that misses an integrand is refused, also in slices", async () => {
    const model = v.integrate.model(Math.exp, { min: 0, max: 3, proposal: v.uniform() });
    await expect(v.estimate(model, run())).rejects.toThrow(/worth about 1[78], .*wider proposal/);
  });

  test("is held to all of a logTarget, which ends where it is -Infinity or not defined", () => {
    const meanOf = (logTarget, proposal) => v.expectation({ logTarget }, (x) => x * x, run({ proposal }));
    const bell = (x) => 900 - (x * x) / 2;
    for (const logTarget of [bell, (x) => (Math.abs(x) < 2 ? 0 : -Infinity)])
      expect(() => meanOf(logTarget, narrow)).toThrow(/return -Infinity where the target has no mass, or use a wider/);
    expectCovers(meanOf(bell, v.uniform({ min: -6, max: 6 })), 1);
    expectCovers(
      meanOf((x) => (x < 0 ? -Infinity : bell(x)), v.exponential()),
      1,
    );
    expectCovers(
      meanOf((x) => Math.log(x) - x, v.exponential({ rate: 0.3 })),
      6,
    );
  });

  test.each([
    ["a line", (x) => -x, v.exponential({ rate: 0.5 }), 1],
    ["a polynomial", (x) => Math.log(x * (1 - x) ** 2), v.uniform(), 0.4],
    ["a constant", () => 0, v.beta({ alpha: 0.9, beta: 0.9 }), 0.5],
  ])("ends a logTarget whose mass beyond it would be infinite: %s", (_, logTarget, proposal, mean) => {
    expectCovers(
      v.expectation({ logTarget }, (x) => x, run({ proposal })),
      mean,
    );
  });

  test("is still held to the other side of such a logTarget", () => {
    const options = run({ proposal: v.uniform() });
    expect(() => v.expectation({ logTarget: (x) => -x }, (x) => x, options)).toThrow(/wider proposal/);
  });

  test.each([20, 100, 1000])("that is ideal, so that every weighted value is the answer, passes with %i draws", (n) => {
    const tilted = v.expectation(normal, Math.exp, run({ n, proposal: v.normal({ mean: 1 }) }));
    expect(tilted.value).toBeCloseTo(Math.exp(0.5), 12);
    const biased = v.expectation(v.exponential(), (x) => x * x, run({ n, proposal: v.gamma({ shape: 3 }) }));
    expect(biased.value).toBeCloseTo(2, 12);
    const area = v.integrate((x) => Math.exp(-x), run({ n, min: 0, max: Infinity, proposal: v.exponential() }));
    expect(area.value).toBeCloseTo(1, 12);
  });

  test("that is a little narrow, or is moved onto an event, passes", () => {
    expectCovers(v.expectation(normal, Math.abs, run({ proposal: v.normal({ sd: 0.9 }) })), Math.sqrt(2 / Math.PI));
    expectCovers(
      v.probability(normal, (z) => z > 6, run({ proposal: v.normal({ mean: 6 }) })),
      9.865876450377e-10,
    );
  });
});

describe("a control", () => {
  test.each([{}, { n: 100 }, { latinHypercube: true }, { sobol: true }])(
    "with a wrong mean is refused, with %j",
    (more) => {
      expect(() =>
        v.expectation(v.uniform(), Math.exp, run({ controls: [{ fn: (x) => x, mean: 0 }], ...more })),
      ).toThrow(/the mean of controls\[0\] \d+ standard errors away from 0, at 0\.[45]\d*; correct that mean/);
    },
  );

  test("with a wrong mean is refused beside a function with a heavy tail", () => {
    const controls = [{ fn: (z) => z, mean: 1 }];
    expect(() => v.expectation(normal, (z) => Math.exp(3 * z), run({ controls }))).toThrow(/controls\[0\]/);
  });

  test("that is mostly 0 is refused for a wrong mean, and not for the right one", () => {
    const withMean = (mean, options) =>
      v.expectation(normal, (z) => z, { ...options, controls: [{ fn: (z) => Math.max(z - 2, 0), mean }] });
    const rng = v.createRng(1);
    for (let i = 0; i < 300; i++) expect(withMean(0.00849070261683, { n: 100, rng }).n).toBe(100);
    expect(() => withMean(0.5, run())).toThrow(/correct that mean/);
  });

  test.each(DESIGNS)("that few draws reach, or none, leaves an honest interval, with %j", (design) => {
    const controls = [{ fn: (z) => Math.max(z - 3, 0), mean: 3.82154317e-4 }];
    const options = { n: 1000, rng: v.createRng(1), controls, ...design };
    const intervals = Array.from({ length: 150 }, () => v.expectation(normal, Math.abs, options).interval());
    const truth = Math.sqrt(2 / Math.PI);
    // Intervals that cover 95% of the time would fail this once in 1,000 seeds.
    expect(intervals.filter(([low, high]) => low < truth && truth < high).length).toBeGreaterThanOrEqual(133);
  });

  test("whose heavy tail the draws have missed is not refused", () => {
    const controls = [{ fn: (x) => x, mean: 21 }];
    for (let seed = 0; seed < 50; seed++) {
      const options = { n: 1000, rng: v.createRng(seed), controls };
      const { value } = v.expectation(v.pareto({ shape: 1.05 }), (x) => x + 1 / x, options);
      expect(Math.abs(value - 21 - 1.05 / 2.05)).toBeLessThan(1);
    }
  });
});

test("a value is refused once a double has lost its digits", () => {
  const beyond = (cut) => v.probability(normal, (z) => z > cut, run({ proposal: v.normal({ mean: cut }) }));
  expectCovers(beyond(38), 2.8854283510039645e-316);
  expect(() => beyond(45)).toThrow(/too small for a double/);
});

describe("a field that is read from a row", () => {
  const trial = (draw) => ({ days: draw.uniform(), loss: draw.normal(), path: [draw.uniform()] });
  const year = v.simulation(trial);

  test.each([
    ["a test", year, (t) => t.loss > 0],
    ["a pattern", year, ({ loss }) => loss > 0],
    ["a rare branch", year, (t) => t[0] < 0.5 || (t[0] > 0.995 && t.loss > 0)],
    ["a compiled trial", v.simulation(compile(trial)), (t) => t.loss > 0],
  ])("is an error in %s", (_, simulation, event) => {
    expect(() => v.probability(simulation, event, run())).toThrow(/gets a row of numbers.* loss is row\[1\]/);
  });

  test.each([
    [
      "a compiled test",
      () =>
        v.probability(
          year,
          compile((t) => t.loss > 0),
          run(),
        ),
    ],
    ["a mean", () => v.expectation(year, (t) => (t.path ? 1 : 0), run())],
    [
      "a control",
      () => v.expectation(year, (t) => t[1], run({ controls: [{ fn: (t) => +(t.days > 0.5), mean: 0.5 }] })),
    ],
    [
      "a mixture",
      () => v.probability(v.mixture({ components: [year, year], weights: [1, 1] }), (t) => t.loss > 0, run()),
    ],
    ["a row that is taken for a number", () => v.probability(year, (loss) => loss > 0, run())],
    ["a name that no field has", () => v.probability(year, (t) => !(t.lost > 0), run())],
    [
      "an array of objects",
      () =>
        v.probability(
          v.simulation((d) => [{ a: d.normal() }]),
          (t) => t[0].a > 0,
          run(),
        ),
    ],
    ["a box", () => v.volume(({ x, y }) => x * x + y * y < 1, run({ min: [0, 0], max: [1, 1] }))],
    ["a region", () => v.integrate(() => 1, run({ min: [0, 0], max: [1, 1], region: (p) => p.x < p.y }))],
  ])("is an error in %s", (_, job) => {
    expect(job).toThrow(/gets a row of numbers, not an object/);
  });

  test("is no error by its number, and the row stays a Float64Array", () => {
    expectCovers(
      v.probability(year, (t) => t instanceof Float64Array && t.slice(1)[0] > 0, run()),
      0.5,
    );
    expect(v.probability(year, (t) => !t.isMatrix && t[1] > 9, run()).value).toBe(0);
  });
});

describe("a mean that is known to be infinite", () => {
  const ends = ({ interval }) => interval().map((end) => (Number.isFinite(end) ? "finite" : end));
  const heavy = v.pareto({ shape: 0.9 });

  test.each([
    ["Pareto's", heavy, (x) => x, ["finite", Infinity]],
    ["minus a square", v.pareto({ shape: 1.5 }), (x) => -x * x, [-Infinity, "finite"]],
    ["Cauchy's", v.cauchy(), (x) => x, [-Infinity, Infinity]],
    ["a pole's", v.uniform(), (u) => 1 / (1 - u), ["finite", Infinity]],
  ])("leaves an estimate's interval open: %s", (_, distribution, fn, expected) => {
    for (const design of DESIGNS) {
      const result = v.expectation(distribution, fn, run(design));
      expect([ends(result), result.standardError]).toEqual([expected, Infinity]);
      expect(result.warnings).toEqual([expect.stringMatching(/no finite mean/)]);
    }
  });

  test.each([Math.log, (x) => Math.min(x, 1e20), (x) => x ** 0.85])("is not that of %s", (fn) => {
    expect(ends(v.expectation(heavy, fn, run()))).toEqual(["finite", "finite"]);
  });

  test.each([
    heavy,
    v.truncated(heavy, { min: 3 }),
    v.mixture({ components: [normal, heavy], weights: [1, 1e-5] }),
    v.zipf({ exponent: 1.5 }),
  ])("leaves a summary's interval open: %s", (distribution) => {
    const { summary, warnings } = v.simulate(distribution, run());
    expect([ends(summary), summary.standardError]).toEqual([["finite", Infinity], Infinity]);
    expect(summary.interval()[0]).toBeGreaterThanOrEqual(summary.min);
    expect(warnings).toEqual([expect.stringMatching(/no finite mean/)]);
    expect(ends(v.summarize(v.createRng(1).sampler(distribution), { n: 10 }))).toEqual(["finite", Infinity]);
  });

  test("is known for each column", () => {
    const columns = v.independent([normal, v.cauchy(), v.transform(heavy, { scale: -1 }), v.pareto({ shape: 1.1 })]);
    expect(v.simulate(columns, run()).summary.map(ends)).toEqual([
      ["finite", "finite"],
      [-Infinity, Infinity],
      [-Infinity, "finite"],
      ["finite", "finite"],
    ]);
  });
});
