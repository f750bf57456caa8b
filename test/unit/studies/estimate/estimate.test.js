import * as v from "variates";
import { describe, expect, test } from "vitest";
import { Z_LIMIT, expectClose, moments } from "../../../support/stats.js";

const { exp, sqrt, PI, E } = Math;
const rng = () => v.createRng(1);
const square = { min: [-1, -1], max: [1, 1] };
const inDisc = ([x, y]) => x * x + y * y <= 1;
const uniform = v.uniform(),
  normal = v.normal();
const controls = [
  { fn: (u) => u, mean: 0.5 },
  { fn: (u) => 2 * u, mean: 1 },
];

// Coverage has a standard deviation of 0.0069 over 1,000 seeds, and the limits are 4.3 of those away.
test.each([
  ["expectation", (o) => v.expectation(normal, (z) => Math.max(z, 0), o), 1 / sqrt(2 * PI)],
  ["an interval", (o) => v.integrate(Math.sin, { min: 0, max: PI, ...o }), 2],
  ["a box", (o) => v.integrate(([x, y]) => x * x + y, { ...square, ...o }), 4 / 3],
  ["a region", (o) => v.integrate(([x]) => x * x, { ...square, region: inDisc, ...o }), PI / 4],
  ["volume", (o) => v.volume(inDisc, { ...square, ...o }), PI],
  ["probability", (o) => v.probability(normal, (z) => z > 1, o), 0.15865525393145707],
  ["antithetic by reflection", (o) => v.expectation(uniform, exp, { ...o, antithetic: true }), E - 1],
  ["antithetic by quantile", (o) => v.expectation(v.exponential(), sqrt, { ...o, antithetic: true }), sqrt(PI) / 2],
  ["controls", (o) => v.expectation(uniform, exp, { ...o, controls }), E - 1],
  [
    "antithetic controls",
    (o) => v.expectation(uniform, exp, { ...o, antithetic: true, controls: [{ fn: (u) => u * u, mean: 1 / 3 }] }),
    E - 1,
  ],
  [
    "importance",
    (o) => v.probability(normal, (z) => z > 4, { ...o, proposal: v.normal({ mean: 4 }) }),
    3.167124183311986e-5,
  ],
  [
    "self-normalised",
    (o) => v.expectation(normal, (z) => z * z, { ...o, proposal: v.laplace(), selfNormalized: true }),
    1,
  ],
  [
    "a log target",
    (o) => v.expectation({ logTarget: (x) => 4000 - (x - 1) ** 2 / 2 }, (x) => x, { ...o, proposal: v.cauchy() }),
    1,
  ],
  [
    "Latin hypercubes",
    (o) => v.integrate(([x, y]) => exp(x + y), { ...square, ...o, latinHypercube: true }),
    (E - 1 / E) ** 2,
  ],
  ["a target error", (o) => v.expectation(uniform, exp, { ...o, n: 1e6, absoluteError: 0.01 }), E - 1],
])("the 95%% interval of %s covers as often as it should", (_, run, truth) => {
  const results = Array.from({ length: 1000 }, (_, seed) => run({ n: 2048, rng: v.createRng(seed) }));
  const covered = results
    .map((result) => result.interval())
    .filter(([low, high]) => low <= truth && truth <= high).length;
  expect(covered).toBeGreaterThanOrEqual(920);
  expect(covered).toBeLessThanOrEqual(980);
  const stated = moments(results.map(({ standardError }) => standardError ** 2)).mean;
  expectClose(moments(results.map(({ value }) => value)).variance / stated, 1, Z_LIMIT * sqrt(2 / 1000));
});

test.each([{}, { antithetic: true }, { latinHypercube: true }, { proposal: v.normal({ sd: 1.1 }) }])(
  "a rare event's interval stays honest with %j",
  (options) => {
    const results = Array.from({ length: 1000 }, (_, seed) =>
      v.probability(normal, (z) => z > 3, { n: 1024, rng: v.createRng(seed), ...options }),
    );
    expect(results.filter(({ value }) => value === 0).length).toBeGreaterThan(10);
    expect(
      results.map((result) => result.interval()).filter(([low, high]) => low <= 0.0013499 && high >= 0.0013499).length,
    ).toBeGreaterThan(940);
  },
);

test("788 hits in 1,000 give 3.152 ± 0.0517, and none give the rule of three", () => {
  const points = rng().sample(v.uniformBox(square), 1000);
  const cut = points.filter((_, i) => i % 2 === 0).sort()[788];
  const { value, standardError, n } = v.volume(([x]) => x < cut, { ...square, n: 1000, rng: rng() });
  expectClose([value, standardError, n], [3.152, 0.0517, 1000], 1e-4);
  expectClose(v.probability(normal, () => false, { n: 1000 }).interval(0.9), [0, 1 - 0.05 ** 0.001], 1e-12);
});

test("each reduction lowers the error", () => {
  const error = (options) => v.expectation(uniform, exp, { n: 1e5, rng: rng(), ...options }).standardError;
  for (const options of [{ antithetic: true }, { controls }, { latinHypercube: true }])
    expect(error(options)).toBeLessThan(error({}) / 5);
  const { effectiveSampleSize } = v.expectation(normal, exp, { n: 1e6, rng: rng(), proposal: v.normal({ mean: 0.5 }) });
  expectClose(effectiveSampleSize, 1e6 * exp(-0.25), 0.01);
});

test("an estimate is the mean of its stream, stable around a huge offset, and the same in block form", () => {
  const { mean, variance } = moments(rng().sample(normal, 2e5));
  const result = v.expectation(normal, (z) => 1e9 + z, { n: 2e5, rng: rng() });
  expectClose([result.value - 1e9, result.standardError], [mean, sqrt(variance / 2e5)], 1e-6, 1e-6);
  const block = (draws, out) => out.forEach((_, i) => (out[i] = draws[2 * i] * draws[2 * i + 1]));
  const options = () => ({ ...square, n: 1e4, rng: rng() });
  expect(v.integrate({ block }, options())).toEqual(v.integrate(([x, y]) => x * y, options()));
});

test("a run says whether its target or its budget ended it", () => {
  const reached = v.expectation(uniform, exp, { n: 1e9, relativeError: 1e-3, rng: rng() });
  expect([reached.stoppedBy, reached.standardError / reached.value < 1e-3, reached.n < 2e5]).toEqual([
    "error",
    true,
    true,
  ]);
  expect(v.expectation(uniform, exp, { n: 5000, absoluteError: 1e-9 })).toMatchObject({ stoppedBy: "n", n: 5000 });
  expect(v.probability(normal, (z) => z > 9, { n: 1e5, relativeError: 0.5 })).toMatchObject({
    stoppedBy: "n",
    value: 0,
  });
});

test.each([
  [() => v.expectation(normal, Math.log, { n: 100 }), /fn must return a finite number, got NaN at x = -/],
  [() => v.integrate(() => Infinity, { ...square, n: 100 }), /got Infinity at x = \[/],
  [() => v.expectation(normal, { block() {} }, { n: 100 }), /got NaN at x/],
  [() => v.probability(normal, (z) => z, { n: 100 }), /true or false/],
  [
    () => v.expectation(v.dirichlet({ alpha: [1, 1] }), ([x]) => x, { n: 100, antithetic: true }),
    /needs a distribution with a quantile/,
  ],
  [() => v.expectation(normal, exp, { n: 100, proposal: v.poisson({ lambda: 1 }) }), /be discrete only if/],
])("%s is an error that shows why", (call, message) => expect(call).toThrow(message));

describe("the asynchronous form", () => {
  const wide = v.independent(new Array(40).fill(v.exponential()));

  test.each([{}, { antithetic: true }, { latinHypercube: true }])("gives the same bits, with %j", async (options) => {
    for (const [d, fn] of [
      [normal, exp],
      [wide, ([x, y]) => x * y],
    ]) {
      const expected = v.expectation(d, fn, { n: 70001, rng: rng(), ...options });
      expect(await v.estimate(v.expectation.model(d, fn, options), { n: 70001, rng: rng() })).toEqual(expected);
    }
  });

  test("lets timers run, stops on a signal, and resumes to the same result", async () => {
    const model = v.expectation.model(normal, exp),
      controller = new AbortController();
    let last;
    const onProgress = (progress) => {
      last = progress;
      setTimeout(() => controller.abort(new Error("enough")));
    };
    await expect(v.estimate(model, { n: 2e7, rng: rng(), signal: controller.signal, onProgress })).rejects.toThrow(
      "enough",
    );
    expect(last.done).toBeLessThan(last.total);
    const resume = JSON.parse(JSON.stringify(last.checkpoint));
    expect(await v.estimate(model, { resume })).toEqual(v.expectation(normal, exp, { n: 2e7, rng: rng() }));
    await expect(v.estimate(v.expectation.model(uniform, exp), { resume })).rejects.toThrow(/different model/);
    await expect(v.estimate(model, { resume: { ...resume, rows: 0 } })).rejects.toThrow(/edited/);
  });
});
