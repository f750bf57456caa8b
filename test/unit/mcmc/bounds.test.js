// Doubles cannot follow a bounded parameter all the way to its bound, nor finely far from one.

import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { expectClose } from "../../support/stats.js";

const fit = (x, text) => v.mcmc({ parameters: { x }, logDensity: compile(text), n: 2e4, rng: v.createRng(1) });
const NEAR_ONE = "({ x }) => -((x - 1) ** 2) / 2";

test.each([
  [{ min: -1e15, max: 1e15 }, /bounds of x, -1000000000000000 and 1000000000000000, lie so far/],
  [{ min: -1e100, max: 1e100 }, /bounds of x, -1e\+100 and 1e\+100, lie so far/],
  [{ max: 1e14 }, /bounds of x, -Infinity and 100000000000000, lie so far/],
  [v.uniform({ min: -1e16, max: 3e16 }), /bounds of x, -1.00000e\+16 and 3.00000e\+16, lie so far/],
])("bounds so far away that they round the draws are named: %#", async (x, warning) => {
  expect(await fit(x, NEAR_ONE)).toMatchObject({ converged: false, warnings: [expect.stringMatching(warning)] });
});

test.each([
  ["far bounds that round finely enough", { min: -1e12, max: 1e12 }, NEAR_ONE, 1],
  ["one far bound beside a near one", { min: -1e30, max: 9 }, NEAR_ONE, 1],
  ["a pole at an upper bound", v.beta({ alpha: 1.1, beta: 0.2 }), "() => 0", 11 / 13],
  ["a pole at a lower bound", v.beta({ alpha: 0.2, beta: 1.1 }), "() => 0", 2 / 13],
  ["a pole at a bound that is not 0", { min: 3 }, "({ x }) => -0.75 * Math.log(x - 3) - x", 3.25],
  ["a steep pole at 0", v.beta({ alpha: 0.02, beta: 1 }), "() => 0", 1 / 51],
  [
    "a prior whose quantiles overflow",
    v.inverseGamma({ shape: 1e-5, scale: 1e-5 }),
    "({ x }) => -500 * Math.log(x) - 3000 / x",
    6.012024,
  ],
])("%s converges to its mean", async (_, x, text, mean) => {
  const { converged, warnings, summary } = await fit(x, text);
  expect([converged, warnings]).toEqual([true, []]);
  expectClose(summary.x.mean, mean, 0, 5 * summary.x.standardError);
});

test.each([
  [{ min: 0, max: 1 }, "({ x }) => -Math.log(1 - x)", /probably improper/],
  [{ min: 0, max: 1 }, "({ x }) => -2 * Math.log(1 - x)", /probably improper/],
  [{ min: 0, max: 1 }, "({ x }) => Math.log(1 + 0.01 / (1 - x))", /probably improper/],
  [v.beta({ alpha: 1.1, beta: 0.1 }), "() => 0", /mass of x lies within rounding of the bound 1 /],
])("a pole that has no end, or hides too much, gets a warning: %#", async (x, text, warning) => {
  expect(await fit(x, text)).toMatchObject({ converged: false, warnings: [expect.stringMatching(warning)] });
});
