// An option that does nothing gets a warning, and changes no value.

import * as v from "variates";
import { expect, test } from "vitest";
import { expectClose } from "../../../support/stats.js";

const options = (n, more) => ({ n, rng: v.createRng(1), ...more });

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

test("draw.choice counts its weights before it reads them", () => {
  const draw = v.createDraw(v.createRng(1));
  expect(() => draw.choice(["a", "b"], [1, 1, -1])).toThrow(/one for each item/);
  expect(() => draw.choice(["a", "b"], null)).toThrow(/weights must be an array of numbers, got null/);
});
