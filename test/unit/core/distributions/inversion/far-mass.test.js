// Mass that lies far from the rest, beyond a gap or on a heavy tail.

import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test, vi } from "vitest";

function poissons(...lambdas) {
  const masses = lambdas.map((lambda) => v.poisson({ lambda }).pdf);
  return (k) => masses.reduce((sum, pdf) => sum + pdf(k), 0);
}

const near = poissons(3);
const pair = poissons(3, 1e5);
const expectNear = (value, wanted) => expect(Math.abs(value / wanted - 1)).toBeLessThan(1e-9);

test.each([
  ["an even mixture", poissons(3, 1e4), {}, 5001.5],
  ["three modes", poissons(3, 2e4, 5e6), {}, 5020003 / 3],
  ["a far max", pair, { max: 1e9 }, 50001.5],
  ["a center in the upper mode", pair, { center: 1e5 }, 50001.5],
  ["negative values", (k) => pair(-k), { min: -Infinity, max: 0 }, -50001.5],
  ["a far min", (k) => pair(k - 1e12), { min: 1e12 }, 1e12 + 50001.5],
  ["a spike", (k) => near(k) + (k === 5e4), {}, 25001.5],
  ["a spike on the end", (k) => near(k) + (k === 123456789), { max: 123456789 }, 61728396],
  ["a plateau", (k) => near(k) + (k > 1e5 && k <= 1.2e5) / 2e4, {}, 55001.75],
  ["every 10,000th value", (k) => (k % 1e4 ? 0 : 0.01 ** (k / 1e4)), {}, 1e4 / 99],
])("fromPmf of %s", (_, fn, options, mean) => expectNear(v.fromPmf(fn, options).mean, mean));

test("a second Poisson is found at any mean and weight, and is drawn", () => {
  const property = fc.property(
    fc.integer({ min: 6000, max: 3e6 }),
    fc.integer({ min: 1, max: 99 }),
    (lambda, percent) => {
      const far = poissons(lambda);
      const d = v.fromPmf((k) => (100 - percent) * near(k) + percent * far(k));
      expectNear(d.sf(100), percent / 100);
      expectNear(d.normalizer, 100);
      // Five standard errors, which one run in a million passes.
      const hits = v
        .createRng(1)
        .sample(d, 1e4)
        .filter((k) => k > 100).length;
      expect(Math.abs(hits - 100 * percent)).toBeLessThan(5 * Math.sqrt(percent * (100 - percent)));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 6 });
});

test("fromLogPmf finds it at any scale", () => {
  expectNear(v.fromLogPmf((k) => Math.log(pair(k)) - 5000).mean, 50001.5);
});

test.each([
  ["a Poisson", poissons(1234567)],
  ["a spike", (k) => Number(k === 3e6)],
])("%s on a heavy tail", (_, peak) => {
  // Half of the mass, and half of the power law's tail 6 / (π²·k).
  expect(v.fromPmf((k) => 6 / (Math.PI * k) ** 2 + peak(k), { min: 1 }).sf(1e6)).toBeCloseTo(0.5 + 3.0396e-7, 9);
});

test("too many separate parts are refused", () => {
  expect(() => v.fromPmf((k) => (k % 1e4 ? 0 : 0.99 ** (k / 1e4)))).toThrow("the mass has over 200 separate parts");
});

test("no Poisson up to a mean of 5 million falls between the numbers that are tried", () => {
  for (const lambda of [110000, 990000, 1025000, 2050000, 4950000]) {
    const far = poissons(lambda);
    expectNear(v.fromPmf((k) => 99 * near(k) + far(k)).sf(100), 0.01);
  }
});

test("a center finds mass that is farther out, and the mass near 0 with it", () => {
  expectNear(v.fromPmf(poissons(3, 1e8), { center: 1e8 }).mean, 50000001.5);
});

test("the search reads no clock", () => {
  const clocks = [vi.spyOn(performance, "now"), vi.spyOn(Date, "now")];
  v.fromPmf(pair);
  const readings = clocks.map((clock) => clock.mock.calls.length);
  vi.restoreAllMocks();
  expect(readings).toEqual([0, 0]);
});

describe("a function that loops up to k", () => {
  const { logPdf } = v.poisson({ lambda: 3 });

  test.each([
    ["fromPmf", near, {}, 3],
    ["fromPmf", near, { max: 1e15 }, 3],
    ["fromPmf", poissons(3, 1e4), {}, 5001.5],
    ["fromLogPmf", logPdf, {}, 3],
  ])("takes a bounded number of steps in %s, case %#", (name, fn, options, mean) => {
    let steps = 0;
    function counted(k) {
      steps += k;
      return fn(k);
    }
    expectNear(v[name](counted, options).mean, mean);
    expect(steps).toBeLessThan(mean === 3 ? 2.1e8 : 4e8);
  });

  test("is left alone once it has overflowed", () => {
    let farthest = 0;
    function mass(k) {
      farthest = Math.max(farthest, k);
      let factorial = 1;
      for (let i = 2; i <= k; i++) factorial *= i;
      return 3 ** k / factorial;
    }
    expectNear(v.fromPmf(mass).mean, 3);
    expect(farthest).toBeLessThan(1000);
  });

  test("may overflow the stack far from its mass", () => {
    const factorial = (k) => (k < 2 ? 1 : k * factorial(k - 1));
    expectNear(v.fromPmf((k) => 0.5 ** k / factorial(k)).mean, 0.5);
  });
});

test.each([
  [700, 1e-3],
  [1e5, 1],
  [-2.5e6, 3],
  [0.3, 1e-7],
])("fromPdf finds a peak at %f, of sd %f", (mean, sd) => {
  const { pdf } = v.mixture({ components: [v.normal(), v.normal({ mean, sd })] });
  expectNear(v.fromPdf(pdf).mean, mean / 2);
});
