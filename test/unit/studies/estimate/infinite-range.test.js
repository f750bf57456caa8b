// An integral over an infinite range finds its integrand, wherever that lies.

import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { fixture } from "../../../support/reference.js";
import { Z_LIMIT } from "../../../support/stats.js";

const { exp, sqrt, PI } = Math;
const bell = (mean, sd) => (x) => exp(-(((x - mean) / sd) ** 2) / 2) / (sd * sqrt(2 * PI));
const far = bell(5e4, 1e4);
const over = (min, max, more) => ({ min, max, n: 4096, rng: v.createRng(1), ...more });

function expectRight({ value, standardError, warnings }, truth) {
  expect(warnings).toEqual([]);
  expect(standardError).toBeGreaterThan(0);
  expect(standardError).toBeLessThan(0.08 * truth);
  expect(Math.abs(value - truth)).toBeLessThan(Z_LIMIT * standardError);
}

test.each([{}, { antithetic: true }, { latinHypercube: true }, { sobol: true }])(
  "far from the end, with %j",
  (design) => {
    expectRight(v.integrate(v.normal({ mean: 5e4, sd: 1e4 }).pdf, over(0, Infinity, design)), 0.9999997133484281);
  },
);

test("a bell of any place and width", () => {
  const property = fc.property(
    fc.integer({ min: -8, max: 11 }),
    fc.integer({ min: -200, max: 200 }),
    (power, place) => {
      expectRight(v.integrate(bell(place * 10 ** power, 10 ** power), over(-Infinity, Infinity)), 1);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 12 });
});

test.each([
  ["two bumps", (x) => exp(-x) + far(x), over(0, Infinity), 2],
  ["a small far bump", (x) => exp(-x) + 0.2 * far(x), over(0, Infinity), 1.2],
  ["both signs", (x) => (x - 4e4) * far(x), over(-Infinity, Infinity), 1e4],
  ["a slow tail", (x) => x ** -1.5, over(1, Infinity), 2],
  ["a far end", (x) => 1e6 / (x * x), over(-Infinity, -1e6), 1],
  ["a pole", (x) => exp(-x) / sqrt(x), over(0, Infinity), sqrt(PI)],
  [
    "a formula that cancels far out",
    (x) => Math.log(2 + x) - Math.log(1 + x) - 1 / (2 + x),
    over(0, Infinity),
    1 - Math.LN2,
  ],
  ["a region", far, over(0, Infinity, { region: (x) => x > 5e4 }), 0.5],
  ["a compiled function", compile((x) => Math.exp(-x / 1e5)), over(0, Infinity), 1e5],
  ["blocks", { block: (xs, out) => out.set(xs.map(far)) }, over(0, Infinity), 1],
  ["a plane", ([x, y]) => far(x) * bell(-300, 20)(y), over([0, -Infinity], [Infinity, Infinity]), 1],
  ["a strip", ([x, y]) => far(x) * 2 * y, over([0, 0], [Infinity, 1]), 1],
  ["a ridge", ([x, y]) => far(x) * bell(x, 1e4)(y), over([-Infinity, -Infinity], [Infinity, Infinity]), 1],
])("%s", (_, fn, options, truth) => {
  expectRight(v.integrate(fn, options), truth);
});

test.each([
  [(x) => 1 / (1 + x), /towards Infinity; pass a finite max/],
  [(x) => x / (1 + x * x), /towards Infinity/],
  [(x) => Math.sin(x) / x, /towards Infinity/],
  [(x) => exp(-x) / x, /near x = 0/],
  [(x) => exp(-x) / (x * x), /near x = 0/],
])("%s diverges", (fn, where) => {
  expect(() => v.integrate(fn, over(0, Infinity))).toThrow(where);
});

test.each([0.5, 1, 2, 7, 1e3, 1e7])("a tail that starts at %d is told to diverge or not, on either side", (end) => {
  for (const range of [over(end, Infinity), over(-Infinity, -end)]) {
    for (const power of [-0.9, -1, -1.01])
      expect(() => v.integrate((x) => Math.abs(x) ** power, range)).toThrow(/diverges, or shrinks too slowly/);
    expectRight(
      v.integrate((x) => Math.abs(x) ** -1.15, range),
      end ** -0.15 / 0.15,
    );
  }
});

test.each([
  [bell(0, 1), over(-1e6, 1e6), /within 1\.\d of x = /],
  [far, over(0, 1e12), /of x = 5\d,?\d{3}/],
  [(x) => exp(-x), over(0, 1e5), /which 4,096 draws from 0 to 100000 cannot find/],
])("a finite range that is too wide for its draws is refused: %#", (fn, options, message) => {
  expect(() => v.integrate(fn, options)).toThrow(message);
});

test("a finite range passes if its integrand is 0, has a mild pole, or is narrow but found", () => {
  expect(v.integrate(() => 0, over(0, 1)).value).toBe(0);
  expect(v.integrate((x) => 1 / sqrt(x), over(0, 1)).value).toBeCloseTo(2, 0);
  expect(v.integrate(bell(0, 1), over(-500, 500)).value).toBeCloseTo(1, 0);
});

test("a checkpoint resumes to the same result", async () => {
  const model = () => v.integrate.model(far, { min: 0, max: Infinity });
  let saved;
  const onProgress = ({ checkpoint }) => (saved ??= checkpoint);
  const whole = await v.estimate(model(), { n: 2e5, rng: v.createRng(1), onProgress });
  expect(await v.estimate(model(), { resume: saved })).toEqual(whole);
});

test("a checkpoint whose draws came from the usual density opens", async () => {
  const model = v.integrate.model(bell(100, 10), { min: 0, max: Infinity });
  const { n, value, standardError } = await v.estimate(model, { resume: fixture("far-integral") });
  expect(n).toBe(4e5);
  expect(standardError).toBeLessThan(0.01);
  expect(Math.abs(value - 1)).toBeLessThan(Z_LIMIT * standardError);
});
