// The intervals of a summary, for events and for values that depend on each other.

import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { cycleWithDrift, reverting, stickyTrial } from "../../../support/series.js";
import { expectClose } from "../../../support/stats.js";

const rng = (seed = 1) => v.createRng(seed);
const hitsAmong = (hits, n, [low, high] = [0, 1]) => new Float64Array(n).fill(low).fill(high, 0, hits);
const median = (values) => v.summarize(values).quantile(0.5);

describe("an event", () => {
  // From SciPy's binomtest.
  test.each([
    [3, 6.187148574832521e-5, 8.764745225646691e-4],
    [0, 0, 3.688199146187622e-4],
    [10000, 0.9996311800853812, 1],
  ])("with %d hits in 10,000 has the exact interval", (hits, low, high) => {
    const interval = v.summarize(hitsAmong(hits, 1e4)).interval();
    [low, high].forEach((end, i) => expect(interval[i]).toBeCloseTo(end, 11));
  });

  test("has the interval that probability gives", () => {
    const property = fc.property(fc.constantFrom(1e-9, 3e-4, 0.3, 0.999), fc.integer({ min: 2, max: 2e4 }), (p, n) => {
      const trial = v.simulation((draw) => draw.uniform() < p);
      const { interval } = v.probability(trial, (hit) => hit, { n, rng: rng() });
      expect(v.simulate(trial, { n, rng: rng() }).summary.interval(0.9)).toEqual(interval(0.9));
      expect(v.summarize(rng().sampler(trial), { n }).interval()).toEqual(interval());
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test("warns only where probability does", () => {
    const results = Array.from({ length: 30 }, (_, seed) =>
      v.simulate(v.bernoulli({ p: 1e-3 }), { n: 1e4, rng: rng(seed) }),
    );
    const areFew = results.map(({ summary }) => Math.round(summary.mean * 1e4) < 10);
    expect(results.map(({ warnings }) => /Read the interval, which holds/.test(warnings.join()))).toEqual(areFew);
    expect(results.map(({ warnings }) => warnings.length)).toEqual(areFew.map(Number));
    expect(new Set(areFew).size).toBe(2);
  });

  test("that costs a fixed amount has that interval, scaled", () => {
    const shares = v.summarize(hitsAmong(3, 1e4)).interval();
    const costs = v.summarize(hitsAmong(3, 1e4, [5, 1005])).interval();
    costs.forEach((cost, i) => expectClose(cost, 5 + 1000 * shares[i], 1e-12));
  });

  test("is not seen in two numbers, or once a third value comes", () => {
    expectClose(v.summarize([3, 5]).interval()[1], 4 + 12.706204736174694, 1e-12);
    const summary = v.createSummary();
    summary.add(hitsAmong(3, 1000));
    summary.add([0.5]);
    const [low, high] = summary.interval();
    expectClose((low + high) / 2, summary.mean, 1e-12);
  });

  test.each([{ sobol: true }, { latinHypercube: true }])("stays within [0, 1], and above 0, with %j", (design) => {
    for (const p of [1e-9, 3e-4]) {
      const [low, high] = v.simulate(v.bernoulli({ p }), { n: 8192, rng: rng(), ...design }).summary.interval();
      expect(low).toBeGreaterThanOrEqual(0);
      expect(high).toBeGreaterThan(4e-4);
    }
  });
});

describe("one long run", () => {
  const summaries = (series, count) =>
    Array.from({ length: count }, (_, seed) => v.summarize(series(rng(seed)), { dependent: true }));

  // A coverage of 93% falls below 80% of 60 runs once in 5,000 tries.
  test.each([
    [24, 8760, 0.998, 0.519],
    [7, 3650, 0.995, 0.322],
  ])("with a cycle of %d shows the slow drift under it", (period, length, memory, error) => {
    const runs = summaries((rng) => cycleWithDrift(v, rng, { period, length, memory }), 60);
    expectClose(median(runs.map(({ standardError }) => standardError)), error, 0.2);
    expect(runs.filter(({ interval }) => interval()[0] < 0 && interval()[1] > 0).length).toBeGreaterThanOrEqual(48);
  });

  test("whose values alternate does not warn, and has about the right error", () => {
    const runs = summaries((rng) => reverting(v, rng, 4000, -0.99), 40);
    expect(runs.flatMap(({ warnings }) => warnings)).toEqual([]);
    const ratio = median(runs.map(({ standardError }) => standardError)) * 1.99 * Math.sqrt(4000);
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(1.7);
  });

  test("that is short says why it warns", () => {
    const warningsOf = (values) => v.summarize(values, { dependent: true }).warnings;
    expect(warningsOf(rng().sample(v.normal(), 50))).toEqual([expect.stringMatching(/^The 50 values are too few/)]);
    expect(warningsOf(reverting(v, rng(), 1000, 0.995))).toEqual([expect.stringMatching(/worth only about \d+ indep/)]);
  });
});

describe("trials that do not repeat", () => {
  const n = 4e4;
  const sticky = () => stickyTrial(v, 0.95);
  /** The standard error of the mean of such trials. */
  const ERROR = 1 / (0.05 * Math.sqrt(n));

  test.each([
    ["simulate", () => v.simulate(sticky(), { n, rng: rng() }).summary],
    ["a transform", () => v.simulate(v.transform(sticky(), { shift: 1e9 }), { n, rng: rng() }).summary],
    ["summarize", () => v.summarize(rng().sampler(sticky()), { n })],
    ["expectation", () => v.expectation(sticky(), (x) => x, { n, rng: rng() })],
  ])("have the error of one long run in %s", (_, job) => {
    expectClose(job().standardError, ERROR, 0.2);
  });

  test("widen the interval of an event, and of a quantile", () => {
    const width = ([low, high]) => high - low;
    const event = v.probability(sticky(), (x) => x > 0, { n, rng: rng() });
    const { summary } = v.simulate(sticky(), { n, rng: rng() });
    // By Sheppard's formula, the signs have a memory of 27.1 trials.
    expectClose(width(event.interval()), 2 * 1.96 * Math.sqrt((0.25 * 27.1) / n), 0.2);
    expectClose(width(summary.quantileInterval(0.5)), (width(event.interval()) * 3.2) / 0.399, 0.2);
  });

  test("meet a target only with that error", () => {
    const simulated = v.simulate(sticky(), { n: 1e6, rng: rng(), until: { absoluteError: ERROR } });
    const estimated = v.expectation(sticky(), (x) => x, { n: 1e6, rng: rng(), absoluteError: ERROR });
    for (const result of [simulated, estimated]) {
      expect(result.stoppedBy).toBe("error");
      expect(result.n).toBeGreaterThan(0.7 * n);
    }
  });

  test("warn, and meet no target, while their state drifts", () => {
    const options = () => ({ n: 1e4, rng: rng() });
    const results = [
      v.simulate(stickyTrial(v, 1), { ...options(), until: { absoluteError: 1e3 } }),
      v.expectation(stickyTrial(v, 1), (x) => x, { ...options(), absoluteError: 1e3 }),
    ];
    for (const result of results)
      expect(result).toMatchObject({ stoppedBy: "n", warnings: [expect.stringMatching(/^The trials are too few/)] });
  });

  test.each([{ sobol: true }, { latinHypercube: true }, { controls: [{ fn: (x) => x, mean: 0 }] }])(
    "refuse %j",
    (more) => {
      expect(() => v.expectation(sticky(), Math.abs, { n, ...more })).toThrow(/needs trials that repeat/);
    },
  );
});
