import * as v from "variates";
import { expect, test } from "vitest";

const inputs = { a: v.normal(), b: v.normal() };
const growth = ({ a, b }) => Math.exp((a + b) / 2);

test("sobolIndices refuses too few points for an interval", () => {
  expect(() => v.sobolIndices(inputs, growth, { n: 63 })).toThrow(/^sobolIndices: n must be .*64/);
});

test("sobolIndices covers from its least n on, with no warning", () => {
  // Each factor has the relative variance r, and their product (1 + r)² − 1.
  const r = Math.expm1(1 / 4);
  const truths = { first: 1 / (2 + r), total: (1 + r) / (2 + r) };
  const runs = Array.from({ length: 100 }, (_, seed) =>
    v.sobolIndices(inputs, growth, { n: 64, rng: v.createRng(seed) }),
  );
  for (const [kind, truth] of Object.entries(truths)) {
    const intervals = runs.map(({ indices }) => indices.a[kind].interval());
    // At a coverage of 94%, fewer than 85 of 100 have a chance of 4e-4.
    expect(intervals.filter(([low, high]) => low <= truth && truth <= high).length).toBeGreaterThanOrEqual(85);
  }
  expect(runs.filter(({ warnings }) => warnings.length > 0).length).toBeLessThan(5);
});

test("sobolIndices warns of an input that hardly ever changes, at a small n too", () => {
  const { warnings } = v.sobolIndices({ ...inputs, a: v.bernoulli({ p: 1e-3 }) }, growth, {
    n: 64,
    rng: v.createRng(1),
  });
  expect(warnings).toEqual([expect.stringMatching(/^Nearly every point has the same value of a/)]);
});
