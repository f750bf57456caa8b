import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { expectClose, expectFit, expectJointMoments, expectShare, grid, rowsOf } from "../../../../support/stats.js";

const times = [0, 0.01, 0.5, 0.5, 2, 7];
const reverting = { times, start: 0.3, mean: 1, rate: 0.8, volatility: 0.6 };
const sample = (process, n = 40000) => v.createRng(1).sample(process, n);
const lastOf = (process) => rowsOf(sample(process), process.dimension).map((row) => row.at(-1));

const PROCESSES = {
  brownianMotion: v.brownianMotion({ times, start: 1, drift: -0.5, volatility: 2 }),
  geometricBrownianMotion: v.geometricBrownianMotion({ times, start: 100, drift: 0.05, volatility: 0.2 }),
  ornsteinUhlenbeck: v.ornsteinUhlenbeck(reverting),
  "ornsteinUhlenbeck that forgets": v.ornsteinUhlenbeck({ ...reverting, rate: 1e4 }),
  coxIngersollRoss: v.coxIngersollRoss(reverting),
  "coxIngersollRoss that touches 0": v.coxIngersollRoss({ ...reverting, volatility: 2.5 }),
  "coxIngersollRoss at rate 0": v.coxIngersollRoss({ ...reverting, rate: 0 }),
  poissonProcess: v.poissonProcess({ times, rate: 3 }),
  "poissonProcess with a changing rate": v.poissonProcess({ times, rate: (t) => 2 + 2 * t }),
  markovChain: v.markovChain({
    transitions: [
      [0.5, 0.5, 0],
      [0, 0.2, 0.8],
      [0.7, 0, 0.3],
    ],
    start: 2,
    steps: 6,
  }),
};

describe.each(Object.entries(PROCESSES))("%s", (name, process) => {
  test("has its mean and covariance", () => expectJointMoments(sample(process), process.mean, process.covariance));

  if (name.startsWith("cox")) return;
  test("has them under sobol too", () => {
    const { draws, n } = v.simulate(process, { n: 2 ** 14, rng: v.createRng(1), sobol: true });
    expectJointMoments(
      Float64Array.from({ length: 6 * n }, (_, i) => draws[i % 6][Math.floor(i / 6)]),
      process.mean,
      process.covariance,
    );
  });
});

test("transitions are exact, in one step or in many", () => {
  const [decay, scale] = [Math.exp(-0.8 * 2), (volatility) => (volatility ** 2 * -Math.expm1(-0.8 * 2)) / 3.2];
  const squareRoot = (volatility) =>
    v.transform(v.noncentralChiSquared({ df: 3.2 / volatility ** 2, lambda: (0.3 * decay) / scale(volatility) }), {
      scale: scale(volatility),
    });
  for (const own of [[2], grid(0, 2, 9).concat(2)]) {
    for (const [process, law] of [
      [
        v.geometricBrownianMotion({ times: own, start: 3, drift: 0.1, volatility: 1 }),
        v.logNormal({ mu: Math.log(3) - 0.8, sigma: Math.SQRT2 }),
      ],
      [
        v.ornsteinUhlenbeck({ ...reverting, times: own }),
        v.normal({ mean: 1 - 0.7 * decay, sd: Math.sqrt((0.36 * (1 - decay ** 2)) / 1.6) }),
      ],
      ...[0.6, 3].map((volatility) => [
        v.coxIngersollRoss({ ...reverting, times: own, volatility }),
        squareRoot(volatility),
      ]),
      [v.poissonProcess({ times: own, rate: 3 }), v.poisson({ lambda: 6 })],
    ])
      expectFit(lastOf(process), [...new Set(law.quantile(grid(0, 1)))], law.cdf);
  }
});

test.each([0, 1e-12, 1e-300])("a rate of %d is no reversion", (rate) => {
  expectClose(
    sample(v.ornsteinUhlenbeck({ ...reverting, rate }), 99),
    sample(v.brownianMotion({ times, start: 0.3, volatility: 0.6 }), 99),
    0,
    1e-10,
  );
  // Feller's diffusion has died out by time t with the chance exp(−2x / σ²t).
  expectShare(lastOf(v.coxIngersollRoss({ ...reverting, rate })), (x) => x < 1e-100, Math.exp(-0.6 / (0.36 * 7)));
});

test("any parameters give finite paths from the start", () => {
  const size = fc.oneof(
    fc.constant(0),
    fc.integer({ min: -60, max: 49 }).map((power) => 10 ** power),
  );
  fc.assert(
    fc.property(size, size, size, size, size, (t, start, mean, rate, volatility) => {
      const params = { times: [0, t, 2 * t], start, mean, rate, volatility };
      for (const process of [
        v.ornsteinUhlenbeck(params),
        v.coxIngersollRoss(params),
        v.geometricBrownianMotion({ times: params.times, start: start || 1, drift: mean, volatility }),
      ]) {
        const paths = sample(process, 20);
        expect([paths[0], paths.every(Number.isFinite)]).toEqual([process.mean[0], true]);
      }
    }),
    { seed: 1, numRuns: 400 },
  );
});

test.each([
  ["a cycle that touches 0", (t) => 1 + Math.sin(2 * Math.PI * t), 3650, 3650],
  ["a jump", (t) => (t < Math.PI ? 0 : 5), 10, 5 * (10 - Math.PI)],
  ["an hour in a year", (t) => (t > 100.3 && t < 100.3 + 1 / 24 ? 2400 : 1), 365, 465 - 1 / 24],
  ["a pole", (t) => 1 / Math.sqrt(t), 4, 4],
  ["nothing", () => 0, 4, 0],
])("a rate with %s is integrated", (_, rate, end, total) => {
  expectClose(v.poissonProcess({ times: [end], rate }).mean[0], total, 1e-8);
});

test.each([
  [
    () => v.poissonProcess({ times: [2], rate: (t) => 1 - t }),
    /rate must return a non-negative finite number, got -.* at x = 1\./,
  ],
  [() => v.poissonProcess({ times: [2], rate: (t) => 1 / t }), /rate/],
  [() => v.poissonProcess({ times: [2], rate: 1e15 }), /at most 1000000000000000 events/],
  [() => v.brownianMotion({ times: [1, 0.5] }), /times\[1\] is 0.5 after 1/],
  [() => v.brownianMotion({ times: [-1] }), /times\[0\] must be a non-negative/],
  [() => v.ornsteinUhlenbeck({ ...reverting, rate: undefined }), /rate must be/],
  [() => v.markovChain({ transitions: [0.5, 0.4, 0, 1], start: 0, steps: 2 }), /row 0 adds up to 0.9/],
  [() => v.markovChain({ transitions: [1], start: 1, steps: 2 }), /start must be at most 0/],
])("bad input is refused: %#", (make, message) => expect(make).toThrow(message));

test("a compiled rate survives JSON", () => {
  const process = v.poissonProcess({ times: [1, 2], rate: compile((t) => 2 * t) });
  expectClose(v.fromJSON(JSON.parse(JSON.stringify(process))).mean, [1, 4], 1e-10);
});

test("under sobol, the first coordinate decides the end of a Gaussian path", () => {
  const path = v.brownianMotion({ times: grid(0, 1, 99).concat(1) });
  const ends = v.simulate(path, { n: 4096, rng: v.createRng(1), sobol: true }).draws[99].subarray(0, 256);
  expect(
    new Set(
      v
        .normal()
        .cdf(ends)
        .map((u) => Math.floor(256 * u)),
    ).size,
  ).toBe(256);
});

test("the published price of a geometric Asian call", () => {
  const prices = v.geometricBrownianMotion({
    times: grid(0, 1, 9).concat(1),
    start: 100,
    drift: 0.03,
    volatility: 0.2,
  });
  const payoff = (path) => Math.exp(-0.06) * Math.max(path.reduce((product, x) => product * x) ** 0.1 - 100, 0);
  const { value, standardError } = v.expectation(prices, payoff, { n: 2 ** 19, rng: v.createRng(1), sobol: true });
  expect(standardError).toBeLessThan(3e-4);
  expect(Math.abs(value - 5.3425606635)).toBeLessThan(5 * standardError);
});
