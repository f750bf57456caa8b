import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { charts } from "variates/report";
import { describe, expect, test } from "vitest";
import { rangeOfZero, zeroOf } from "../../../../src/studies/sweep/interpolation.js";

const Z = v.normal();
const sweepOf = (trial, x, n = 4000) => v.sweep(v.simulation(trial, { x: 0 }), { x }, { n, rng: v.createRng(1) });

function shifted(draw, { x }) {
  const z = draw.normal({ mean: x });
  return { z, over: z > 2, excess: z > 2 ? z - 2 : null, side: z > 2 ? "high" : "low" };
}

describe.each([
  ["plain", shifted],
  ["compiled", compile(shifted)],
])("a sweep of %s trials", (_, trial) => {
  const curve = sweepOf(trial, [2, -1, 0, 1, 3]);

  test("is the comparison of its values, in their order", () => {
    const sim = v.simulation(trial, { x: 0 });
    const scenarios = Object.fromEntries(curve.values.map((x) => [`at ${x}`, sim.with({ x })]));
    expect(curve.values).toEqual([2, -1, 0, 1, 3]);
    expect(curve.results).toEqual(Object.values(v.compare(scenarios, { n: 4000, rng: v.createRng(1) }).results));
  });

  test.each([
    [{ field: "z", equals: 0.4 }, 0.4],
    [{ field: "z", quantile: 0.9, equals: 1.7 }, 1.7 - Z.quantile(0.9)],
    [{ field: "over", equals: 0.05 }, 2 + Z.quantile(0.05)],
    [{ field: "has excess", equals: 0.05 }, 2 + Z.quantile(0.05)],
    [{ field: "side.low", equals: 0.95 }, 2 + Z.quantile(0.05)],
  ])("crosses %o where it should", (level, truth) => {
    const crossing = curve.crossing(level);
    const [low, high] = crossing.interval(0.999);
    expect([low < truth, truth < high, high - low < 0.4]).toEqual([true, true, true]);
    expect(crossing.standardError).toBeGreaterThan(0.01);
    expect(crossing.warnings).toEqual([]);
  });

  test("prints its curves, and draws them", () => {
    expect(String(curve)).toMatch(/\nx +z +over +excess +has excess\n[^]*side\.low/);
    const titles = charts(curve).map(({ title }) => title);
    expect(titles).toEqual(expect.arrayContaining(["z: percentiles by x", "over: chance by x", "side: shares by x"]));
    expect(charts(curve.crossing({ field: "z", equals: 0.4 }))).toHaveLength(2);
  });
});

describe("a crossing", () => {
  test("of a curve that bends one way lies in its range, and the guess does too", () => {
    const steps = fc.array(fc.double({ min: 0.1, max: 2, noNaN: true }), { minLength: 1, maxLength: 5 });
    const property = fc.property(
      steps,
      fc.integer({ min: 1, max: 99 }),
      fc.constantFrom(-3, -1, 1, 3),
      (gaps, share, bend) => {
        const xs = [0, ...gaps].map((_, i, all) => all.slice(0, i + 1).reduce((a, b) => a + b));
        const truth = (share / 100) * xs.at(-1);
        const points = xs.map((x) => [x, Math.expm1(bend * (x - truth)) / bend]);
        const index = points.findLastIndex(([, y]) => y < 0);
        const [low, high] = rangeOfZero(points, index);
        for (const x of [truth, zeroOf(points, index)]) expect(x >= low - 1e-9 && x <= high + 1e-9).toBe(true);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("holds the whole step between two values, and none on a straight line with no noise", () => {
    const line = (_, { x }) => 10 - 2 * x;
    expect(sweepOf(line, [0, 4], 10).crossing({ equals: 7 }).interval()).toEqual([0, 4]);
    const [low, high] = sweepOf(line, [0, 1, 2, 4], 10).crossing({ equals: 7 }).interval();
    expect([low, high].map((x) => x.toFixed(9))).toEqual(["1.500000000", "1.500000000"]);
  });

  test("has no end on a side where it may lie beyond the values", () => {
    const curve = sweepOf(shifted, [0, 1, 2]);
    const crossing = curve.crossing({ field: "z", equals: curve.results[0].summary.z.mean + 0.001 });
    expect(crossing.interval()[0]).toBe(-Infinity);
    expect(crossing.warnings[0]).toMatch(/may lie beyond the values of x/);
  });

  test.each([
    [{ equals: 2 }, "the mean of the result crosses 2 twice, with x between -2 and -1, between 1 and 2; sweep a range"],
    [{ equals: 9 }, /never crosses 9: it stays between .* as x goes from -2 to 2/],
    [{ field: "y", equals: 2 }, 'field must be one of the result, got "y"'],
    [{ equal: 2 }, /unknown parameter "equal"/],
    [{ quantile: 5, equals: 2 }, /quantile must be/],
  ])("refuses %o", (level, message) => {
    expect(() => sweepOf((d, { x }) => x * x + d.normal(), [-2, -1, 0, 1, 2], 500).crossing(level)).toThrow(message);
  });
});

test.each([
  [{ y: [1, 2] }, /unknown parameter "y"/],
  [{ x: [1] }, /at least 2 values/],
  [{ x: [1, 2, 1] }, /got 1 twice/],
  [{ x: [1, NaN] }, /x\[1\] must be/],
  [{ x: 5 }, /an array of numbers/],
  [{ x: new Float64Array(1001) }, /at most 1000/],
  [{ x: [1, 2], y: [1, 2] }, /one parameter, got 2/],
])("a sweep refuses %o", (values, message) => {
  expect(() => v.sweep.model(v.simulation(shifted, { x: 0 }), values)).toThrow(message);
});

test("a sweep names the value at which a trial fails, and takes paths that grow", () => {
  expect(() => sweepOf((_, { x }) => Math.sqrt(x), [1, -1])).toThrow(
    /^sweep: at x = -1, simulation: a trial returned NaN/,
  );
  const { results } = sweepOf((d, { x }) => Array.from({ length: x }, () => d.normal()), [1, 40], 600);
  expect(results[1].summary).toHaveLength(40);
  expect(results[0].draws[0]).toEqual(results[1].draws[0]);
});

test("a name's curve is its share of all trials, those with no name too", () => {
  const curve = sweepOf((d, { x }) => (d.uniform() < x ? "fire" : null), [0, 0.2, 0.4, 0.6]);
  expect(curve.crossing({ field: "fire", equals: 0.3 }).value).toBeCloseTo(0.3, 1);
  expect(String(curve)).toMatch(/fire +has result\n0 +0 ± 0 +0 ± 0\n0\.2 +0\.(19|20)/);
});
