// Inputs whose draws would be wrong.

import * as v from "variates";
import { expect, test } from "vitest";

test.each([
  ["gamma", { shape: 0.001, scale: 1e300 }],
  ["gamma", { shape: 0.01, rate: 1e-29 }],
  ["weibull", { shape: 0.001, scale: 1e-300 }],
  ["pareto", { shape: 0.001, scale: 1e-300 }],
  ["inverseGamma", { shape: 0.01, scale: 1e-100 }],
  ["studentT", { df: 0.01, scale: 1e-100 }],
  ["generalizedPareto", { shape: 100, scale: 1e-100 }],
])("%s of %j, whose standard variable leaves the range of a double", (name, params) => {
  expect(() => v[name](params)).toThrow("must be from 1e-28 to 1e28 where the tails are this extreme");
});

test("a vague prior, and an extreme scale of an ordinary shape, are kept", () => {
  expect(v.gamma({ shape: 0.001, rate: 0.001 }).mean).toBe(1);
  expect(v.gamma({ shape: 0.1, scale: 1e300 }).mean / 1e299).toBeCloseTo(1, 12);
  expect(v.studentT({ df: 1, location: 1e10, scale: 1e-300 }).quantile(0.5)).toBe(1e10);
  expect(v.multivariateT({ df: 1e-50, scale: [1] }).dimension).toBe(1);
});

test("a squeeze that accepts every proposal", () => {
  const target = (x) => 2 * x;
  expect(() => v.rejection({ target, proposal: v.uniform(), bound: 2, squeeze: () => 2 })).toThrow(
    "squeeze must return at most the target",
  );
  const proposal = v.uniformBox({ min: [0], max: [1] });
  expect(() => v.rejection({ target: ([x]) => x, proposal, bound: 1, squeeze: () => 1 })).toThrow(
    "squeeze must return at most the target",
  );
});

test("a map with randomness of its own, to numbers or to rows", () => {
  const { random } = v.createRng(2);
  const sample = (...map) => v.createRng(1).sample(v.transform(v.normal(), ...map), 10);
  expect(() => sample((x) => x + random())).toThrow("transform: fn does not repeat");
  expect(() => sample((x) => [x, random()], { dimension: 2 })).toThrow("transform: fn does not repeat");
});

test("a sampler of trials that do not repeat goes on, but cannot seek or be saved", () => {
  let count = 0;
  const sampler = v.createRng(1).sampler(v.simulation(() => count++, {}, { repeatable: false }));
  const first = sampler.next();
  expect([...sampler.take(40)]).toEqual(Array.from({ length: 40 }, (_, i) => first + 1 + i));
  sampler.seek(41);
  expect(() => sampler.seek(0)).toThrow("seek: this needs trials that repeat");
  expect(sampler.state).toThrow("state: this needs trials that repeat");
});
