import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose, expectMean, expectMoments, expectSame, expectShare } from "../../../support/stats.js";
import { PARAMETERS } from "../../../support/zoo.js";

const N = 2e4;
const sample = (trial, n = N) => v.createRng(3).sample(v.simulation(trial), n);
const FAMILIES = Object.keys(v.createDraw(v.createRng(1))).filter((name) => name !== "choice");

test("every family of numbers has a draw", () => {
  const numeric = v.catalogue().filter(({ name, create }) => "sf" in create(PARAMETERS[name]));
  expect(numeric.map(({ name }) => name).filter((name) => !FAMILIES.includes(name))).toEqual([
    "empirical",
    "piecewiseLinear",
  ]);
});

test.each(FAMILIES)("draw.%s fits, in batches and as a first draw", (name) => {
  const params = PARAMETERS[name],
    law = v[name](params);
  expect(
    v.chiSquareTest(
      sample((draw) => draw[name](params), 4e4),
      law,
    ).pValue,
  ).toBeGreaterThan(1e-5);
  const rng = v.createRng(4);
  const firsts = Array.from({ length: 300 }, () => v.createDraw(rng)[name](params));
  expect(v.ksTest(firsts, law).pValue).toBeGreaterThan(1e-5);
});

test.each([
  ["gamma", (u) => ({ shape: 0.2 + 9 * u, rate: 1 + u })],
  ["beta", (u) => ({ alpha: 0.3 + 5 * u, beta: 4 - 3 * u })],
  ["binomial", (u) => ({ n: 1 + Math.floor(300 * u), p: u })],
  ["poisson", (u) => ({ lambda: 60 * u })],
  ["poisson", (u) => ({ lambda: 1 + Math.floor(400 * u) })],
  ["logNormal", (u) => ({ mu: u, sigma: 1 + u })],
  ["normal", (u) => ({ sd: 1 + u })],
  ["normal", (u) => ({ mean: u })],
  ["normal", (u) => ({ mean: 1e200 * u, sd: 1e200 })],
  ["exponential", (u) => ({ scale: 1 + u })],
  ["exponential", (u) => ({ rate: 1e-200 * (1 + u) })],
  ["uniform", (u) => ({ max: 1 + u })],
  ["bernoulli", (u) => ({ p: u })],
])("draw.%s follows parameters that change at every call", (name, paramsAt) => {
  const ranks = sample((draw) => {
    const params = paramsAt(draw.uniform()),
      law = v[name](params),
      x = draw[name](params);
    return law.cdf(x) - (law.discrete ? draw.uniform() * law.pdf(x) : 0);
  });
  expect(v.ksTest(ranks, v.uniform()).pValue).toBeGreaterThan(1e-5);
});

test("draws are independent of each other and of the next trial's", () => {
  const wrapped = v.truncated(v.normal(), { min: -9 });
  const rows = sample((draw) => [draw.normal(), draw(v.normal()), draw(wrapped), draw.logistic(), draw.laplace()], 1e5);
  const { covariance } = v.covariance(rows, { dimension: 10 });
  const correlations = covariance.map((c, i) =>
    i % 11 ? c / Math.sqrt(covariance[11 * (i % 10)] * covariance[11 * Math.floor(i / 10)]) : 0,
  );
  expect(Math.max(...correlations.map(Math.abs))).toBeLessThan(5 / Math.sqrt(5e4));
});

test("a family's member that is made anew draws as a kept one does", () => {
  const kept = v.gamma({ shape: 2 });
  expectSame(
    sample((draw) => draw(v.gamma({ shape: 2 }))),
    sample((draw) => draw(kept)),
  );
});

// A distribution's own draws take no shortcut. The first two settings share one, and the others lie on both sides of 32 bits.
test.each([
  [
    { min: 0, max: 300 },
    { min: 1, max: 43 },
  ],
  [
    { min: 2 ** 31 - 9, max: 2 ** 31 - 1 },
    { min: 2 ** 31 - 9, max: 2 ** 31 + 9 },
  ],
  [
    { min: -(2 ** 31), max: -0 },
    { min: -(2 ** 31) - 9, max: 9 - 2 ** 31 },
  ],
  [
    { min: 0, max: 5 },
    { min: 0, max: 2 ** 32 + 5 },
  ],
])("integers of %j and %j in turn are those of their distributions", (...settings) => {
  const sampleOf = (trial) => v.createRng(1).sample(v.simulation(trial), 3000),
    kept = settings.map((params) => v.integers(params));
  expect(sampleOf((draw) => settings.map((params) => draw.integers(params)))).toEqual(
    sampleOf((draw) => kept.map((distribution) => draw(distribution))),
  );
});

test("a count past 32 bits stays whole", () => {
  const { mean } = v.simulate(
    v.simulation((draw) => draw.poisson({ lambda: 2 ** 31 })),
    { n: 1e4, rng: v.createRng(1) },
  ).summary;
  expect(Math.abs(mean - 2 ** 31)).toBeLessThan(5 * Math.sqrt(2 ** 31 / 1e4));
});

test("rows are the trial's own, and items follow their weights", () => {
  const pair = v.dirichlet({ alpha: [1, 3] });
  expectMean(
    sample((draw) => [draw(pair), draw(pair).fill(9)][0][0]),
    0.25,
  );
  expectShare(
    sample((draw) => draw.choice(["a", "b", "c"], [1, 0, 3]) === "c"),
    (x) => x === 1,
    0.75,
  );
  expectMoments(
    sample((draw) => draw.choice(Uint8Array.of(1, 2, 3))),
    2,
    2 / 3,
  );
});

describe.each([0, 100])("after %i good draws, a bad one is refused", (before) => {
  test.each([
    [
      "normal",
      { mean: 0, sd: 1 },
      [
        { mean: 0, sd: -1 },
        { mean: NaN, sd: 1 },
        { mean: 0, sigma: 1 },
        { mu: 0, sd: 1 },
        { mean: "1", sd: 1 },
        { mean: null, sd: 1 },
        { mean: 0, sd: 1, method: "polar" },
        3,
        null,
      ],
    ],
    ["uniform", { min: 0, max: 1 }, [{ min: 1, max: 1 }, { low: 0, max: 1 }, { min: 0, max: Infinity }, 3, null]],
    ["exponential", { rate: 1 }, [{ rate: 0 }, { lambda: 1 }, { rate: 1, scale: 1 }, { scale: NaN }, 3, null]],
    ["bernoulli", { p: 0.5 }, [{ p: 2 }, { p: NaN }, { q: 1 }, undefined, 0.5]],
    ["poisson", { lambda: 1 }, [{ lambda: -1 }, { lambda: "1" }, { mean: 1 }, undefined, 1]],
    ["logNormal", { mu: 0, sigma: 1 }, [{ mu: 0, sigma: -1 }, { mu: 0, sd: 1 }, 1]],
    ["binomial", { n: 3, p: 0.5 }, [{ n: 2.5, p: 0.5 }, { n: 3 }, { n: 3, p: 0.5, q: 1 }]],
    ["choice", [1], [[], "ab", undefined]],
  ])("by draw.%s", (name, good, bad) => {
    const draw = v.createDraw(v.createRng(1));
    for (let i = 0; i < before; i++) draw[name](good);
    for (const params of bad) expect(() => draw[name](params), JSON.stringify(params)).toThrow(new RegExp(`${name}: `));
  });
});

test("createDraw takes one stream, and others may draw between its calls", () => {
  function walk(disturb) {
    const rng = v.createRng(1),
      draw = v.createDraw(rng),
      other = v.createDraw(v.createRng(2));
    const steps = Array.from({ length: 300 }, (_, i) => {
      if (disturb) v.createRng(i).sample(v.gamma({ shape: other.gamma({ shape: 1 + i }) }), 3);
      return draw.normal() + draw.gamma({ shape: 1 + i });
    });
    return [...steps, ...rng.sample(v.uniform(), 1)];
  }
  const rng = v.createRng(1);
  rng.sampler(v.uniform());
  expect(walk(true)).toEqual(walk(false));
  expect(walk(false).at(-1)).toBe(rng.sample(v.uniform(), 1)[0]);
});

describe("fromInterval", () => {
  const names = [
    "normal",
    "logNormal",
    "gamma",
    "weibull",
    "beta",
    "uniform",
    "logistic",
    "gumbel",
    "cauchy",
    "pareto",
  ];
  test.each(names)("finds the %s with equal tails", (name) => {
    for (const [low, high, level] of [
      [0.1, 0.7, undefined],
      [0.5, 0.52, 0.5],
      [1e-4, 0.9, 0.99],
    ]) {
      const member = v.fromInterval(v[name], { low, high, level });
      for (const tail of [member.cdf(low), member.sf(high)]) expectClose(tail, (1 - (level ?? 0.9)) / 2, 1e-6);
    }
  });

  test("refuses what has no answer", () => {
    expect(() => v.fromInterval(v.normal, { low: 2, high: 1 })).toThrow(/low must be below high/);
    expect(() => v.fromInterval(v.logNormal, { low: 0, high: 1 })).toThrow(/low must be/);
    expect(() => v.fromInterval(v.beta, { low: 0.5, high: 2 })).toThrow(/found no beta/);
    expect(() => v.fromInterval(v.poisson, { low: 1, high: 2 })).toThrow(/two parameters/);
  });
});
