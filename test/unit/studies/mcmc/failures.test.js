// A log density that fails far from the mass is only rejected there. Near the mass, that is an error.

import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { readPart } from "../../../../src/studies/mcmc/sample.ts";
import { expectClose, expectSame } from "../../../support/stats.js";

const plain = (fn, params) => (values) => fn(values, params);
const fit = (parameters, logDensity) => v.mcmc({ parameters, logDensity, n: 1e4, rng: v.createRng(1) });

const x = Array.from({ length: 21 }, (_, i) => i - 10),
  k = [0, 0, 1, 0, 0, 2, 1, 1, 2, 1, 3, 2, 5, 4, 7, 6, 10, 12, 13, 17, 19];

function regression({ a, b }, { x, k, poisson }) {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += poisson({ lambda: Math.exp(a + b * x[i]) }).logPdf(k[i]);
  return sum;
}

/** The posterior means of the regression, summed over a grid. */
function meansOnGrid() {
  let [total, aSum, bSum] = [0, 0, 0];
  for (let a = 0; a < 2; a += 0.01) {
    for (let b = 0; b < 0.5; b += 0.002) {
      const level = x.reduce((sum, at, i) => sum + k[i] * (a + b * at) - Math.exp(a + b * at), -(a * a + b * b) / 200);
      [total, aSum, bSum] = [total + Math.exp(level), aSum + a * Math.exp(level), bSum + b * Math.exp(level)];
    }
  }
  return { a: aSum / total, b: bSum / total };
}

test("a Poisson regression whose rate overflows far away converges, plain or compiled", async () => {
  const priors = { a: v.normal({ sd: 10 }), b: v.normal({ sd: 10 }) },
    means = meansOnGrid();
  for (const prepare of [plain, compile]) {
    const result = await fit(priors, prepare(regression, { x, k, poisson: v.poisson }));
    expect([result.converged, result.warnings, result.failures > 0]).toEqual([true, [], true]);
    expect(String(result)).toMatch(/logDensity failed at [\d,]+ points far from the mass/);
    for (const name of ["a", "b"])
      expectClose(result.summary[name].mean, means[name], 0, 5 * result.summary[name].standardError);
  }
});

describe.each([
  ["plain", plain],
  ["compiled", compile],
])("%s", (_, prepare) => {
  const families = { normal: v.normal, uniform: v.uniform };

  test.each([
    ["NaN", ({ t }) => -((t - 50) ** 2) / 2 + 0 * Math.sqrt(t)],
    ["a parameter out of range", ({ t }, { normal }) => -((t - 50) ** 2) / 2 + 0 * normal({ sd: t }).cdf(1)],
    ["parameters in conflict", ({ t }, { uniform }) => -((t - 50) ** 2) / 2 + 0 * uniform({ min: 0, max: t }).cdf(1)],
  ])("%s far away gives the draws that -Infinity there would", async (_, logDensity) => {
    const result = await fit({ t: {} }, prepare(logDensity, families)),
      walled = await fit({ t: {} }, ({ t }) => (t > 0 ? -((t - 50) ** 2) / 2 : -Infinity));
    expect([result.failures > 0, walled.failures]).toEqual([true, 0]);
    expectSame(result.draws.t, walled.draws.t);
  });

  test.each([
    [({ t }) => Math.log(t) - t, /got NaN at \{ t: -/],
    [({ t }) => -(t * t) / 2 + 0 * Math.sqrt(4 - t), /got NaN at \{ t: /],
    [({ t }) => -(t * t) / 2 + (t > 0.5 && t < 0.51 ? NaN : 0), /got NaN at \{ t: 0\.50/],
    [({ t }, { normal }) => normal({ sd: 2 + t }).logPdf(0) - t * t, /threw at \{ t: -.*: normal: sd must be/],
    [({ t }) => t * NaN, /got NaN at \{ t: /],
    [({ t }) => (t > 20 ? Infinity : -t * t), /got Infinity at \{ t: /],
  ])("near the mass, everywhere, or as +Infinity, it is an error: %#", async (logDensity, message) => {
    await expect(fit({ t: {} }, prepare(logDensity, families))).rejects.toThrow(message);
  });
});

test("any other throw is an error wherever it is", async () => {
  await expect(fit({ t: {} }, ({ t }) => (t > 20 ? null.field : -t * t))).rejects.toThrow(/threw at \{ t: .*null/);
});

test("the count travels with an ensemble's draws", () => {
  const draws = new Float64Array(32 * 64).fill(2);
  expect(readPart(draws, 100, 1)).toEqual({ draws, failures: 0 });
  expect(readPart(Float64Array.of(...draws, 7), 100, 1)).toEqual({ draws, failures: 7 });
  expect(readPart(draws.subarray(1), 100, 1)).toBe(undefined);
});
