// The correlation that is asked for is the one that is drawn and reported.

import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { scoreCorrelation } from "../../../../../src/core/distributions/vectors/rank-correlation.ts";

const pairOf = (r) => [1, r, r, 1];
const gaussian = (r, a, b = a) => v.gaussianCopula({ correlation: pairOf(r), marginals: [a, b] });
const student = (df, r, a) => v.studentTCopula({ df, correlation: pairOf(r), marginals: [a, a] });

/** The covariance of two events of chance p, by Sheppard's integral of the bivariate normal density over its correlation. */
function covarianceOfEvents(p, rho) {
  const z = v.normal().isf(p);
  const step = Math.asin(rho) / 2000;
  let sum = 0;
  for (let i = 0.5; i < 2000; i++) sum += Math.exp((-z * z) / (1 + Math.sin(i * step)));
  return (sum * step) / (2 * Math.PI);
}

test("two events have the rank correlation that is asked for, and the covariance that is reported", () => {
  const chances = fc.constantFrom(0.5, 0.3, 0.01, 1e-4);
  const property = fc.property(chances, fc.integer({ min: 1, max: 100 }), (p, percent) => {
    const event = v.bernoulli({ p });
    const [, rho] = scoreCorrelation("", Float64Array.from(pairOf(percent / 100)), [event, event]);
    expect(covarianceOfEvents(p, rho) / (p * (1 - p))).toBeCloseTo(percent / 100, 4);
    expect(gaussian(rho, event).covariance[1] / covarianceOfEvents(p, rho)).toBeCloseTo(1, 4);
  });
  const examples = [
    [0.01, 95],
    [1e-4, 90],
    [0.3, 100],
  ];
  fc.assert(property, { seed: 1, numRuns: 12, examples });
});

test.each([
  ["opposite events", () => gaussian(-1, v.bernoulli({ p: 0.3 }), v.bernoulli({ p: 0.7 })), -0.21],
  ["an atom and a density", () => gaussian(1, v.mixture({ components: [0, v.exponential()] })), 0.75],
  ["wide log-normals", () => gaussian(0.9, v.logNormal({ sigma: 4 })), Math.exp(16) * Math.expm1(14.4)],
  ["a Pareto with itself", () => gaussian(1, v.pareto({ shape: 2.2 })), 2.2 / 1.44 / 0.2],
  ["an event with itself under a t", () => student(4, 1, v.bernoulli({ p: 0.3 })), 0.21],
])("the covariance of %s", (_, make, wanted) => expect(make().covariance[1] / wanted).toBeCloseTo(1, 4));

test("a covariance that rests on tails out of reach is refused", () => {
  expect(() => gaussian(0.9, v.pareto({ shape: 2.01 })).covariance).toThrow("depends on tails too rare to integrate");
});

test("correlated takes what can only be sampled if it is standardised, and refuses it if not", () => {
  const mixed = (fn) => v.correlated(v.transform(v.normal(), fn), { covariance: pairOf(0.5) });
  expect(mixed(Math.sign).dimension).toBe(2);
  expect(mixed((x) => (x * x - 1) / Math.SQRT2).dimension).toBe(2);
  for (const fn of [(x) => 1.05 * x, (x) => x + 0.05, () => 0])
    expect(() => mixed(fn)).toThrow("so it must have a mean of 0 and a variance of 1");
});

test("samplers of one Sobol sequence that take turns keep their own points", () => {
  const points = v.sobol({ dimension: 2 });
  const rng = v.createRng(1);
  const samplers = Array.from({ length: 40 }, () => rng.sampler(points));
  const firsts = samplers.map((sampler) => sampler.take(16));
  const twin = v.createRng(1);
  samplers.forEach((sampler, i) => {
    expect([...firsts[i], ...sampler.take(16)]).toEqual([...twin.sample(v.sobol({ dimension: 2 }), 32)]);
  });
});
