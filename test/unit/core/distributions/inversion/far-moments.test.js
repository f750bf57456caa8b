// What a quantile function or a cdf cannot show directly: the moments of its far tail, and its small atoms.

import * as v from "variates";
import { expect, test } from "vitest";

const error = (value, wanted) => Math.abs(value / wanted - 1);
const paretos = (shape) => [v.fromQuantile((u) => u ** (-1 / shape)), v.fromCdf((x) => 1 - x ** -shape, { min: 1 })];

test.each([1.002, 1.02, 1.2])("a Pareto of shape %f has a mean, and one of twice that a variance", (shape) => {
  const twice = 2 * shape;
  for (const d of paretos(shape)) expect(error(d.mean, shape / (shape - 1))).toBeLessThan(1e-3);
  for (const d of paretos(twice)) expect(error(d.variance, twice / (twice - 1) ** 2 / (twice - 2))).toBeLessThan(1e-3);
});

test("moments that diverge, however barely, are infinite or undefined", () => {
  for (const d of [0.5, 1].flatMap(paretos)) expect([d.mean, d.variance]).toEqual([Infinity, Infinity]);
  for (const d of paretos(2)) expect(d.variance).toBe(Infinity);
  expect(v.fromQuantile(v.cauchy().quantile).mean).toBeNaN();
  expect(v.fromCdf((x) => 0.5 + Math.atan(x) / Math.PI).mean).toBeNaN();
});

test("a moment that rests on a tail out of reach is refused, and the other stands, in wrappers too", () => {
  const d = v.fromQuantile(v.logNormal({ sigma: 4 }).quantile);
  for (const each of [d, v.transform(d, { shift: 0 }), v.mixture({ components: [d, d] })]) {
    expect(error(each.mean, Math.exp(8))).toBeLessThan(1e-4);
    expect(() => each.variance).toThrow("fromQuantile: the variance depends on a tail rarer than 1e-11");
  }
  expect(() => v.fromQuantile((u) => Math.min(1 / u, 1e20)).mean).toThrow("the mean depends on a tail");
});

test("a heavy tail of whole numbers counts beyond the values that can be summed", () => {
  // P(X ≥ k) is k^−2.5, so the moments are ζ(2.5) and 2·ζ(1.5) − ζ(2.5).
  const [zeta25, zeta15] = [1.341487257250917, 2.612375348685488];
  const d = v.fromQuantile((u) => Math.floor(u ** -0.4), { discrete: true });
  expect(error(d.variance, 2 * zeta15 - zeta25 - zeta25 ** 2)).toBeLessThan(1e-3);
});

test("a truncation keeps an atom too small for the grid", () => {
  const floored = v.fromQuantile((u) => Math.max(u, 2e-4));
  expect(v.truncated(floored, { min: 2e-4, max: 0.5 }).cdf(2e-4)).toBeCloseTo(4e-4, 12);
  const capped = v.fromQuantile((u) => Math.min(-Math.log1p(-u), 9));
  expect(v.truncated(capped, { min: 8 }).mean).toBeCloseTo(9 - Math.exp(-1), 8);
});

test("a quantile function that turns is refused", () => {
  expect(() => v.fromQuantile((u) => Math.sin(3 * u))).toThrow(
    "fromQuantile: fn must be monotone, but turns by u = 0.5",
  );
});
