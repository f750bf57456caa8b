import * as v from "variates";
import { describe, expect, test } from "vitest";
import {
  expectClose,
  expectFit,
  expectJointMoments,
  expectMoments,
  expectSame,
  expectTrials,
  grid,
} from "../../../../support/stats.js";

const { exp, sqrt, PI } = Math;
const sample = (d, n = 1e5) => v.createRng(1).sample(d, n);
const halfNormal = (x) => sqrt(2 / PI) * exp((-x * x) / 2);
const gammaPdf = (x) => (2 ** 2.5 * x ** 1.5 * exp(-2 * x)) / (0.75 * sqrt(PI));
const normalAbove = (t, accepts) => {
  const tail = v.normal().sf(t),
    proposal = v.transform(v.exponential({ rate: (t + sqrt(t * t + 4)) / 2 }), { shift: t });
  return [
    `the normal above ${t}`,
    (x) => halfNormal(x) / 2 / tail,
    proposal,
    1 / accepts,
    grid(t, t + 3),
    (x) => 1 - v.normal().sf(x) / tail,
  ];
};
const reciprocal = v.fromQuantile((u) => Math.floor(1 / u), { discrete: true, pdf: (i) => 1 / (i * (i + 1)) });

describe.each([
  ["20x(1−x)³", (x) => 20 * x * (1 - x) ** 3, v.uniform(), 135 / 64, grid(0, 1), (x) => 1 - (1 - x) ** 4 * (1 + 4 * x)],
  ["½ sin x", (x) => Math.sin(x) / 2, v.uniform({ max: PI }), PI / 2, grid(0, PI), (x) => (1 - Math.cos(x)) / 2],
  [
    "a semicircle",
    (x) => sqrt(4 - x * x) / (2 * PI),
    v.uniform({ min: -2, max: 2 }),
    4 / PI,
    grid(-2, 2),
    (x) => 0.5 + (x * sqrt(4 - x * x)) / (4 * PI) + Math.asin(x / 2) / PI,
  ],
  ["the half-normal", halfNormal, v.exponential(), 1.315489, grid(0, 4), (x) => v.halfNormal().cdf(x)],
  normalAbove(0, 0.760173),
  normalAbove(1, 0.876469),
  normalAbove(2, 0.933645),
  ["Binomial(2, ½)", (k) => [0.25, 0.5, 0.25][k], v.integers({ min: 0, max: 2 }), 1.5, [0, 1], (k) => [0.25, 0.75][k]],
  [
    "6/(π²i²)",
    (i) => 6 / (PI * i) ** 2,
    reciprocal,
    12 / PI ** 2,
    [1, 2, 3, 10, 100, 1000],
    (k) => v.zipf({ exponent: 2 }).cdf(k),
  ],
  [
    "a gamma",
    gammaPdf,
    v.exponential({ rate: 0.8 }),
    1.658716,
    grid(0, 5),
    (x) => v.gamma({ shape: 2.5, rate: 2 }).cdf(x),
  ],
])("%s", (_, target, proposal, c, edges, cdf) => {
  test("has its bound found to within 1%, and takes that many trials", () => {
    const d = v.rejection({ target, proposal });
    expect(d.bound / c).toBeGreaterThanOrEqual(1);
    expect(d.bound / c).toBeLessThan(1.01);
    const sampler = v.createRng(1).sampler(d);
    expectFit(sampler.take(2e5), edges, cdf);
    expectTrials(sampler.trials, d.bound);
    expectClose(d.cdf(edges), edges.map(cdf), 0, 1e-9);
  });

  test("is the same times a constant, and in logarithms", () => {
    expectFit(sample(v.rejection({ target: (x) => 1e-200 * target(x), proposal })), edges, cdf);
    expectFit(sample(v.rejection({ logTarget: (x) => 3000 + Math.log(target(x)), proposal })), edges, cdf);
  });

  test("gives the same draws under a squeeze, with fewer calls", () => {
    let calls = 0;
    const params = { target: (x) => (calls++, target(x)), proposal, bound: 1.01 * c };
    const [[plain, plainCalls], [squeezed, fewer]] = [{}, { squeeze: (x) => 0.9 * target(x) }].map((more) => {
      const d = v.rejection({ ...params, ...more });
      calls = 0;
      return [sample(d, 2e4), calls];
    });
    expectSame(squeezed, plain);
    expect(fewer).toBeLessThan(0.65 * plainCalls);
  });
});

test("½ sin x has its variance, and an exact bound is accepted", () => {
  const d = v.rejection({ target: (x) => Math.sin(x) / 2, proposal: v.uniform({ max: PI }), bound: PI / 2 });
  expectMoments(sample(d), PI / 2, PI ** 2 / 4 - 2);
  expectClose([d.variance, d.pdf(1), d.bound], [PI ** 2 / 4 - 2, Math.sin(1) / 2, PI / 2], 1e-8);
});

test("the best exponential for Gamma(2.5, rate 2) has rate 0.8", () => {
  const best = v.bestProposal({ target: gammaPdf, family: (rate) => v.exponential({ rate }), min: 0.01, max: 10 });
  expectClose([best.parameter, best.bound, best.proposal.mean], [0.8, 1.658716, 1.25], 2e-3);
});

test("a proposal may be a user's own", () => {
  const d = v.rejection({ target: (x) => x ** 3, proposal: v.fromPdf((x) => x, { min: 0, max: 1 }) });
  expectFit(sample(d), grid(0, 1), (x) => x ** 4);
});

test("x + y on the unit square takes two trials", () => {
  const d = v.rejection({ target: ([x, y]) => x + y, proposal: v.uniformBox({ min: [0, 0], max: [1, 1] }) });
  expectClose(d.bound, 2.01, 0.005);
  expectJointMoments(sample(d), [7 / 12, 7 / 12], [11 / 144, -1 / 144, -1 / 144, 11 / 144]);
});

const uniform = v.uniform();
const square = v.uniformBox({ min: [0, 0], max: [1, 1] });
const plane = v.independent([v.normal(), v.normal()]);

test.each([
  [
    () => v.rejection({ target: halfNormal, proposal: v.exponential(), bound: 1.3 }),
    /at x = (0\.99|1\.00).*at least 1\.31548.*got 1\.3$/,
  ],
  [() => v.rejection({ target: (x) => exp(-x) / sqrt(x), proposal: v.exponential({ rate: 0.5 }) }), /no bound exists/],
  [() => v.rejection({ target: (x) => 1 / (1 + x * x), proposal: v.normal() }), /no bound exists/],
  [() => v.rejection({ target: (x) => exp(-x * x * 0.49), proposal: v.normal() }), /no bound exists/],
  [() => v.rejection({ target: (x) => 1 / sqrt(Math.abs(x - 0.3)), proposal: uniform }), /no bound exists/],
  [() => v.rejection({ target: (x) => 1 / sqrt(1 - x), proposal: uniform }), /no bound exists/],
  [() => v.rejection({ target: (k) => 1 / k ** 2, proposal: v.geometric({ p: 0.1 }) }), /no bound exists/],
  [() => v.rejection({ target: ([x, y]) => 1 / (1 + x * x + y * y) ** 2, proposal: plane }), /no bound exists/],
  [() => v.rejection({ target: () => 0, proposal: uniform }), /target is 0 wherever/],
  [() => v.rejection({ target: (x) => x - 0.5, proposal: uniform }), /non-negative.*at x = /],
  [
    () => sample(v.rejection({ target: (x) => (Math.abs(x - 0.4002) < 1e-4 ? 9 : 1), proposal: uniform, bound: 2 })),
    /at x = 0\.400.*at least 9/,
  ],
  [
    () => sample(v.rejection({ target: ([x, y]) => x + y, proposal: square, bound: 1.9 })),
    /above the envelope at x = \[/,
  ],
  [
    () => sample(v.rejection({ target: (x) => x, proposal: uniform, squeeze: (x) => 1.2 * x })),
    /squeeze must return at most the target/,
  ],
  [
    () => sample(v.rejection({ target: (x) => x, proposal: uniform, bound: 1e12 })),
    /only 0 of \d+ proposals were accepted, a rate of/,
  ],
  [() => v.rejection({ target: (x) => x, proposal: v.transform(uniform, sqrt) }), /must have a density/],
])("%s is refused", (call, message) => expect(call).toThrow(message));
