import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { bootstrapProblems, meanOf, measureBootstrap, quantileAt } from "../../../support/bootstraps.js";
import { expectClose } from "../../../support/stats.js";

const run = (data, statistic, n = 999) => v.bootstrap(data, statistic, { n, rng: v.createRng(1) });
const sample = (d, n) => v.createRng(2).sample(d, n);
const hits = (count, size) => Float64Array.from({ length: size }, (_, i) => Number(i < count));

describe("resamples that tie with the statistic but for rounding", () => {
  // The hits of a resample are binomial(60, 8 / 60), whose BCa levels fall at 4 hits, and just where 14 give way to 15.
  test("count as ties, in any order of the data", () => {
    const data = Array.from(hits(8, 60), (hit) => (hit ? 0.2 : 0.1));
    for (const ordered of [data, data.toReversed(), v.createRng(1).shuffle(data.slice())]) {
      const [low, high] = run(ordered, (x) => x.reduce((sum, each) => sum + each) / 60, 9999).interval();
      expectClose(low, 6.4 / 60, 1e-12);
      expect([7.4, 7.5]).toContain(Number((60 * high).toFixed(9)));
    }
  });

  test("give the interval that whole numbers do, at any step and offset", () => {
    const steps = fc.constantFrom(0.1, 0.7, 1e-30, 1 / 3);
    const offsets = fc.constantFrom(0, 1, -3, 1e4, 1e9);
    const property = fc.property(
      fc.integer({ min: 5, max: 30 }),
      steps,
      offsets,
      fc.boolean(),
      (count, step, offset, centres) => {
        const whole = hits(count, 60);
        const data = whole.map((x) => step * (x + offset));
        const centre = centres ? meanOf(data) : 0;
        const ends = run(data, (x) => meanOf(x) - centre).interval();
        const inSteps = ends.map((end) => (end + centre) / step - offset);
        expectClose(inSteps, run(whole, meanOf).interval(), 0, 1e-4);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

describe("an end that resampling cannot find is infinite", () => {
  const data = sample(v.uniform(), 100);
  const [maxOf, minOf] = [quantileAt(1), quantileAt(0)];

  test.each([
    ["a maximum", data, maxOf, [true, false]],
    ["a minimum", data, minOf, [false, true]],
    ["a range", data, (x) => maxOf(x) - minOf(x), [true, false]],
    ["a 99% point", data, quantileAt(0.99), [true, false]],
    ["a count of different values", data, (x) => new Set(x).size, [false, false]],
    ["a mean of 5", data.slice(0, 5), meanOf, [false, false]],
    ["but not a mean of 6", data.slice(0, 6), meanOf, [true, true]],
    ["nor a share with one hit", hits(1, 100), meanOf, [true, true]],
    [
      "nor a median of counts",
      sample(v.poisson({ lambda: 3 }), 200),
      (x) => v.summarize(x).quantile(0.5),
      [true, true],
    ],
  ])("%s", (_, values, statistic, finite) => {
    const { interval, warnings } = run(values, statistic);
    expect(interval().map(Number.isFinite)).toEqual(finite);
    expect(warnings).not.toEqual([]);
  });

  test("as is one that needs more resamples", () => {
    expect(run(data, meanOf, 38).interval()).toEqual([-Infinity, Infinity]);
    expect(run(data, meanOf, 40).interval().every(Number.isFinite)).toBe(true);
  });
});

test.each([10, 14, 15])("the interval of %d values is Student's, or from 15 on the normal's", (size) => {
  const scores = v.normal().quantile(Array.from({ length: size }, (_, i) => (i + 0.5) / size));
  const { sd, interval } = v.summarize(scores);
  const reach = size < 15 ? interval()[1] : (1.96 * sd * Math.sqrt(size - 1)) / size;
  expectClose(run(scores, meanOf, 2e4).interval(), [-reach, reach], 0.04);
});

describe("warnings", () => {
  const problems = new Map(bootstrapProblems(v).map((problem) => [problem.name, problem]));

  // At a true rate of 3%, more than 6 of 40 warn once in 6,000 tries.
  test.each(["a 5% share of 200", "an sd of 30", "an sd of 50"])("are rare for %s", (name) => {
    expect(measureBootstrap(v, problems.get(name), 40).warns).toBeLessThanOrEqual(6 / 40);
  });

  test("spare a share whose jackknife leaves out groups", () => {
    for (const count of [15, 25]) expect(run(hits(count, 2500), meanOf, 199).warnings).toEqual([]);
  });

  test.each([
    ["a heavy tail", sample(v.pareto({ shape: 1.3 }), 200), meanOf],
    ["a heavy function of normal values", sample(v.normal(), 200), (x) => meanOf(x.map((z) => Math.exp(3 * z)))],
    ["one large loss among small ones", hits(9, 200).with(0, 1000), meanOf],
  ])("tell of %s", (_, data, statistic) =>
    expect(run(data, statistic, 199).warnings.join()).toMatch(/A few values decide/),
  );
});

test("a compiled statistic gives the plain one's draws", () => {
  const data = sample(v.exponential(), 5000);
  expect(run(data, compile(meanOf), 3).draws).toEqual(run(data, meanOf, 3).draws);
});

test("a statistic that does not repeat, or is mostly NaN, is refused", () => {
  const data = sample(v.normal(), 20);
  const rng = v.createRng(1);
  let total = 0;
  expect(() => run(data, (x) => (total += meanOf(x)))).toThrow("bootstrap: statistic does not repeat");
  expect(() => run(data, (x) => meanOf(x) + rng.random())).toThrow("bootstrap: statistic does not repeat");
  expect(() => run(data, (x) => (new Set(x).size < 15 ? NaN : 1))).toThrow("must return a number for most resamples");
});
