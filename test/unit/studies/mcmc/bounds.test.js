// Doubles cannot follow a bounded parameter all the way to its bound, nor finely far from one.

import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { expectClose } from "../../../support/stats.js";

const fit = (x, text) => v.mcmc({ parameters: { x }, logDensity: compile(text), n: 2e4, rng: v.createRng(1) });
const NEAR_ONE = "({ x }) => -((x - 1) ** 2) / 2";

test.each([
  [{ min: -1e15, max: 1e15 }, /bounds of x, -1000000000000000 and 1000000000000000, lie so far/],
  [{ min: -1e100, max: 1e100 }, /bounds of x, -1.00000e\+100 and 1.00000e\+100, lie so far/],
  [{ max: 1e14 }, /bounds of x, -Infinity and 100000000000000, lie so far/],
  [v.uniform({ min: -1e16, max: 3e16 }), /bounds of x, -1.00000e\+16 and 3.00000e\+16, lie so far/],
])("bounds so far away that they round the draws are refused: %#", async (x, message) => {
  await expect(fit(x, NEAR_ONE)).rejects.toThrow(message);
});

test.each([
  ["far bounds that round finely enough", { min: -1e12, max: 1e12 }, NEAR_ONE, 1],
  ["one far bound beside a near one", { min: -1e30, max: 9 }, NEAR_ONE, 1],
  ["a pole at an upper bound", v.beta({ alpha: 1.1, beta: 0.2 }), "() => 0", 11 / 13],
  ["a pole at a lower bound", v.beta({ alpha: 0.2, beta: 1.1 }), "() => 0", 2 / 13],
  ["a pole at a bound that is not 0", { min: 3 }, "({ x }) => -0.75 * Math.log(x - 3) - x", 3.25],
  ["a parameter that is huge", v.normal({ mean: 1e70, sd: 1e69 }), "() => 0", 1e70],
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
  [{ min: 0, max: 1 }, "({ x }) => -Math.log(1 - x)", /density is improper/],
  [{ min: 0, max: 1 }, "({ x }) => -2 * Math.log(1 - x)", /density is improper/],
  [{ min: 0, max: 1 }, "({ x }) => Math.log(1 + 0.01 / (1 - x))", /density is improper/],
  [v.beta({ alpha: 1.1, beta: 0.1 }), "() => 0", /mass of x lies within rounding of the bound 1 /],
])("a pole that has no end, or hides too much, is refused: %#", async (x, text, message) => {
  await expect(fit(x, text)).rejects.toThrow(message);
});

test.each([
  "-Math.log1p(Math.exp(-x))",
  "-Math.log1p(Math.abs(x))",
  "-0.25 * Math.log1p(x * x)",
  "Math.log(Math.exp(-x * x) + 1e-9)",
])("the density %s has no end, and is refused however slowly the walkers leave", async (text) => {
  await expect(fit({}, `({ x }) => ${text}`)).rejects.toThrow(/draws of x run off .* give it a proper prior/);
});

test("a model is refused as the call is, with a listener too", async () => {
  const model = v.mcmc.model({ parameters: { x: {} }, logDensity: compile("({ x }) => -Math.log1p(Math.exp(-x))") });
  await expect(v.estimate(model, { n: 100, rng: v.createRng(1), onProgress() {} })).rejects.toThrow("improper");
});
