// Far out, a formula may be nothing but rounding, and a vague prior may have no quantile that a double can hold.

import * as v from "variates";
import { describe, expect, test } from "vitest";
import { logGamma } from "../../../../../src/core/kernel/index.ts";
import { expectClose } from "../../../../support/stats.js";

describe("a ratio of gamma functions, whose difference of logarithms cancels", () => {
  // This is Yule and Simon's distribution, whose mean is (power − 1) / (power − 2).
  const level = (power) => (k) => logGamma(k) - logGamma(k + power);
  const mass = (power) => (k) => Math.exp(level(power)(k));

  test.each([8, 4.5, 3, 2.5])("has its mean at the power %d", (power) => {
    const mean = (power - 1) / (power - 2);
    expectClose(v.fromPmf(mass(power), { min: 1 }).mean, mean, 1e-6);
    expectClose(v.fromLogPmf(level(power), { min: 1 }).mean, mean, 1e-6);
  });

  test("is right with no mean, towards −∞, and as a density", () => {
    expectClose(v.fromPmf(mass(1.5), { min: 1 }).pdf(1), 1 / 3, 1e-8);
    expectClose(v.fromPmf((k) => mass(4.5)(-k), { min: -Infinity, max: -1 }).mean, -1.4, 1e-9);
    // 1 / (x (x + 1) (x + 2)) has the integral ln(4 / 3) / 2 from 1 on.
    expectClose(v.fromPdf(mass(3), { min: 1 }).normalizer, Math.log(4 / 3) / 2, 1e-9);
  });

  test("is still refused where it does diverge", () => {
    expect(() => v.fromPmf(mass(1), { min: 1 })).toThrow(/mass diverges/);
  });
});

test.each([
  [v.inverseGamma({ shape: 1e-5, scale: 1e-5 }), (q) => -500 * Math.log(q) - 3000 / q, 3000.00001 / 499.00001],
  [v.gamma({ shape: 1e-5, rate: 1e-5 }), (q) => 500 * Math.log(q) - 3000 * q, 500.00001 / 3000.00001],
  [v.pareto({ shape: 1e-4 }), (q) => -500 * Math.log(q) - 3000 / q, 3000 / 499.0001],
  [v.geometric({ p: 1e-30 }), (k) => k * Math.log(7) - logGamma(k + 1), 7 / -Math.expm1(-7)],
])("a posterior has its mean under a prior whose median overflows or underflows: %#", (prior, logLikelihood, mean) => {
  expectClose(v.posterior({ prior, logLikelihood }).mean, mean, 1e-8);
});
