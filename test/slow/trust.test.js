// An estimate is right, or says why it may not be.

import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { TAME, combinationsOf, measureCell, problemsOf } from "../support/coverage.js";
import { fixture } from "../support/reference.js";
import { Z_LIMIT, expectClose } from "../support/stats.js";

const { exp, sqrt, PI } = Math;
const rng = (seed = 1) => v.createRng(seed);
const normal = v.normal();

function expectRight({ value, standardError, warnings }, truth, mostError) {
  expect(warnings).toEqual([]);
  expect(standardError).toBeGreaterThan(0);
  expect(standardError).toBeLessThan(mostError);
  expect(Math.abs(value - truth)).toBeLessThan(Z_LIMIT * standardError);
}

function coverage(run, truth, seeds = 300) {
  const intervals = Array.from({ length: seeds }, (_, seed) => run(rng(seed)).interval());
  return intervals.filter(([low, high]) => low <= truth && truth <= high).length / seeds;
}

describe("options in combination", () => {
  test.each([0.05, 1e-9, 1000.1, -3])("a control that pairing makes constant is dropped, at the mean %d", (mean) => {
    const options = () => ({ n: 1e5, rng: rng(), antithetic: true });
    const run = (more) => v.expectation(v.normal({ mean }), (x) => (x - mean) ** 2, { ...options(), ...more });
    const controls = [
      { fn: (x) => x, mean },
      { fn: (x) => (x - mean) ** 3, mean: 0 },
    ];
    expectRight(run({ controls }), 1, 0.01);
    expect(run({ controls })).toEqual(run());
  });

  test.each([{ latinHypercube: true }, { antithetic: true }])("the effective size counts draws, with %j", (design) => {
    const options = { n: 2e5, rng: rng(), proposal: v.normal({ sd: 7 }), ...design };
    const { effectiveSampleSize } = v.expectation(v.normal({ sd: 0.01 }), (x) => x * x, options);
    expectClose(effectiveSampleSize, (2e5 * sqrt(2) * 0.01) / 7, 0.25);
  });

  test("a control whose mean is wrong is named", () => {
    const controls = [
      { fn: (x) => x * x, mean: 1 },
      { fn: (x) => x, mean: 0.5 },
    ];
    expect(() => v.expectation(normal, Math.cos, { n: 1e4, rng: rng(), controls })).toThrow(
      /controls\[1\] \d+ standard errors away from 0.5/,
    );
  });
});

describe("a target error", () => {
  test("does not stop before a narrow peak is seen", () => {
    const peak = v.normal({ mean: 800 });
    const result = v.integrate((x) => x * peak.pdf(x), { min: -1e4, max: 1e4, n: 1e6, absoluteError: 1, rng: rng() });
    expect(result.stoppedBy).toBe("n");
    expectRight(result, 800, 100);
  });

  test("does not stop on pairs that cancel", () => {
    const options = { n: 1e7, antithetic: true, absoluteError: 0.01, rng: rng() };
    const result = v.expectation(v.normal({ mean: 0.1 }), (x) => x + 1000 * (x > 3.8), options);
    expect(result.stoppedBy).toBe("error");
    expectRight(result, 0.2078, 0.01);
  });

  test("still stops on no hits, where the interval holds", () => {
    const result = v.probability(normal, (z) => z > 9, { n: 1e6, absoluteError: 0.01, rng: rng() });
    expect(result).toMatchObject({
      n: 1024,
      stoppedBy: "error",
      warnings: [expect.stringMatching(/^None of the 1024/)],
    });
  });
});

describe("an interval", () => {
  test.each([
    [
      "inside one stratum",
      (o) => v.probability(v.uniform(), (u) => u < 0.5001, { n: 10240, latinHypercube: true, ...o }),
      0.5001,
    ],
    [
      "among few discordant pairs",
      (o) => v.probability(normal, (z) => z > 0.001, { n: 1000, antithetic: true, ...o }),
      0.49960106,
    ],
    [
      "that hits in pairs",
      (o) => v.probability(normal, (z) => Math.abs(z) > 3.5, { n: 1e4, antithetic: true, ...o }),
      4.6525816e-4,
    ],
    [
      "that a control nearly is",
      (o) => v.probability(normal, (z) => z > 0.001, { n: 1000, controls: [{ fn: (z) => +(z > 0), mean: 0.5 }], ...o }),
      0.49960106,
    ],
  ])("covers an event %s", (_, run, truth) => {
    expect(coverage((rng) => run({ rng }), truth)).toBeGreaterThan(0.93);
  });

  test("of a probability is ordered and within [0, 1]", () => {
    const options = fc.record({
      antithetic: fc.boolean(),
      selfNormalized: fc.boolean(),
      n: fc.integer({ min: 4, max: 1000 }),
    });
    const property = fc.property(fc.nat(), fc.integer({ min: -5, max: 5 }), options, (seed, cut, more) => {
      const [low, high] = v
        .probability(normal, (z) => z < cut, { ...more, proposal: v.normal({ sd: 2 }), rng: rng(seed) })
        .interval();
      expect(0 <= low && low < high && high <= 1).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 300, examples: [[11, 4, { n: 1000 }]] });
  });
});

describe("a warning", () => {
  test("comes with an interval that covers, when a few weights decide", () => {
    const run = (rng) =>
      v.expectation({ logTarget: (m) => -2500 * (m - 3.7) ** 2 }, (m) => m, {
        n: 1000,
        proposal: v.normal({ sd: 100 }),
        rng,
      });
    expect(run(rng()).warnings).toEqual([expect.stringMatching(/^A few weights decide.*Use a proposal/)]);
    expect(coverage(run, 3.7, 100)).toBe(1);
  });

  test.each([v.logNormal({ sigma: 3 }), v.pareto({ shape: 1.2 }), v.cauchy()])("comes with the mean of %j", (heavy) => {
    const runs = Array.from({ length: 100 }, (_, seed) => v.expectation(heavy, (x) => x, { n: 5000, rng: rng(seed) }));
    expect(
      runs.filter(({ warnings }) => /^A few values decide.*(Raise n|no finite mean)/.test(warnings[0])).length,
    ).toBeGreaterThan(96);
  });

  test("comes when nothing varies", () => {
    expect(v.expectation(normal, (z) => z, { n: 1e4, antithetic: true }).warnings[0]).toMatch(
      /no spread.*without antithetic/,
    );
    const spikeAt = (place) => v.integrate((x) => +(Math.abs(x - place) < 1e-12), { min: 0, max: 1, n: 100 });
    expect(spikeAt(0.3).warnings[0]).toMatch(/no spread.*raise n/);
    // A search finds one at an end, so that the value is known to be wrong.
    expect(() => spikeAt(1)).toThrow(/100 draws from 0 to 1 cannot find/);
  });

  test.each([
    [(x) => x * x, v.uniform({ min: -1, max: 1 })],
    [(x) => +(x > 4), v.transform(v.exponential({ rate: 4 }), { shift: 4.2 })],
  ])("gives way to an error when a proposal leaves out what %s needs", (fn, proposal) => {
    expect(() => v.expectation(normal, fn, { n: 1e4, proposal, rng: rng() })).toThrow(/wider proposal/);
  });

  test("does not come when a proposal leaves out only what is 0", () => {
    const proposal = v.transform(v.exponential({ rate: 4 }), { shift: 4 });
    expectRight(
      v.probability(normal, (z) => z > 4, { n: 1e4, proposal, rng: rng() }),
      3.16712418e-5,
      1e-7,
    );
  });

  test("is the same in slices and after a checkpoint", async () => {
    const model = v.expectation.model(v.cauchy(), (x) => x);
    const checkpoints = [];
    const onProgress = ({ checkpoint }) => checkpoints.push(checkpoint);
    const expected = v.expectation(v.cauchy(), (x) => x, { n: 5e6, rng: rng() });
    expect(expected.warnings.length).toBe(1);
    expect(await v.estimate(model, { n: 5e6, rng: rng(), onProgress })).toEqual(expected);
    expect(await v.estimate(model, { resume: checkpoints[0] })).toEqual(expected);
  });

  test("does not come from a checkpoint that holds only sums", async () => {
    const model = v.expectation.model(
      v.gamma({ shape: 2.5 }),
      { block: (xs, out) => xs.forEach((x, i) => (out[i] = x * x)) },
      { controls: [{ fn: (x) => x, mean: 2.5 }] },
    );
    expectRight(await v.estimate(model, { resume: fixture("saved")["estimate: with a control"].saved }), 8.75, 0.01);
  });
});

describe("scale", () => {
  test.each([{}, { antithetic: true }, { latinHypercube: true }])(
    "a ratio far from 0 keeps its error, with %j",
    (design) => {
      const run = (centre) =>
        v.expectation({ logTarget: (x) => -2 * (x - centre - 0.3) ** 2 }, (x) => x, {
          n: 4e4,
          proposal: v.normal({ mean: centre }),
          rng: rng(),
          ...design,
        });
      expectClose(run(1.7e9).standardError, run(0).standardError, 0.05);
    },
  );

  test("a power of two on the function changes no digit", () => {
    const options = fc.constantFrom(
      {},
      { antithetic: true },
      { latinHypercube: true },
      { proposal: v.laplace() },
      { proposal: v.laplace(), selfNormalized: true },
      { controls: [{ fn: (x) => x, mean: 0 }] },
    );
    const property = fc.property(fc.integer({ min: -900, max: 900 }), options, (power, more) => {
      const run = (factor) =>
        v.expectation(normal, (z) => factor * Math.max(z - 1, 0), { n: 3000, rng: rng(), ...more });
      const [plain, scaled] = [run(1), run(2 ** power)];
      expect([scaled.value, scaled.standardError, scaled.warnings]).toEqual([
        plain.value * 2 ** power,
        plain.standardError * 2 ** power,
        plain.warnings,
      ]);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test.each([
    [28, 8.1238694696594e-173],
    [37, 5.7255712225246e-300],
  ])("P(z > %d) has an error", (cut, truth) => {
    expectRight(
      v.probability(normal, (z) => z > cut, { n: 1e5, proposal: v.normal({ mean: cut }), rng: rng() }),
      truth,
      0.03 * truth,
    );
  });

  test("a value that no double holds says so", () => {
    const options = { n: 1e4, proposal: v.normal({ mean: 45 }), rng: rng() };
    expect(() => v.probability(normal, (z) => z > 45, options)).toThrow(/too small for a double/);
    expect(() => v.integrate(() => 1e300, { min: 0, max: 1e100, n: 10 })).toThrow(/too large for a double/);
  });

  test.each([-800, 800, -1e6])("a log target of %d that a pilot misses", (offset) => {
    const run = (shift) =>
      v.expectation({ logTarget: (x) => (x > 3.9 ? shift - (x * x) / 2 : -Infinity) }, (x) => x, {
        n: 1e6,
        proposal: normal,
        rng: rng(),
      });
    expectClose(run(offset).value, 4.13, 0.04);
    expectClose(run(offset).value, run(0).value, 1e-9);
  });
});

describe("supports", () => {
  test("no function is called where the weight is 0", () => {
    const options = {
      n: 1e5,
      proposal: v.studentT({ df: 1 }),
      rng: rng(),
      controls: [{ fn: sqrt, mean: 1.6616754852239213 }],
    };
    expectRight(v.expectation(v.gamma({ shape: 3 }), Math.log, options), 0.9227843351, 0.01);
    expectRight(v.expectation(normal, exp, { n: 1e5, proposal: v.cauchy(), rng: rng() }), exp(0.5), 0.02);
  });

  test("draws that round onto a pole keep their weight", () => {
    const options = { n: 1e5, proposal: v.beta({ alpha: 1, beta: 0.1 }), rng: rng() };
    expectRight(
      v.expectation(v.beta({ alpha: 2, beta: 0.1 }), (x) => x, options),
      2 / 2.1,
      0.01,
    );
  });

  test.each([
    [v.independent([v.exponential(), normal]), v.independent([v.poisson({ lambda: 1 }), normal])],
    [v.categorical({ weights: [1, 1], values: [0.5, 1.5] }), normal],
    [v.jointTable({ rows: [[0.5, 1]] }), v.independent([normal, normal])],
  ])("a proposal of another measure is refused: %j", (target, proposal) => {
    expect(() => v.expectation(target, () => 1, { n: 100, proposal })).toThrow(/discrete only if that is/);
  });

  test.each([
    [(x) => exp(-x * x), 0, Infinity, sqrt(PI) / 2],
    [exp, -Infinity, 2, exp(2)],
    [(x) => 1 / (1 + x ** 4), -Infinity, Infinity, PI / sqrt(2)],
    [([x, y, z]) => x * exp(-y - z * z), [0, 0, -Infinity], [2, Infinity, Infinity], 2 * sqrt(PI)],
  ])("%s from %j to %j", (fn, min, max, truth) => {
    for (const design of [{}, { antithetic: true }, { latinHypercube: true }])
      expectRight(v.integrate(fn, { min, max, n: 4e4, rng: rng(), ...design }), truth, 0.01 * truth);
  });

  test("an infinite range takes a region and a proposal, and no control", () => {
    const options = { min: 0, max: Infinity, n: 1e4, rng: rng() };
    expectRight(
      v.integrate((x) => exp(-x), { ...options, region: (x) => x > 1, proposal: v.cauchy() }),
      exp(-1),
      0.02,
    );
    expect(() => v.integrate(exp, { ...options, controls: [{ fn: exp, mean: 1 }] })).toThrow(/need finite ends/);
    expect(() => v.integrate((x) => 1 / (1 + x), options)).toThrow(/diverges/);
  });
});

// At 95%, the share of 100 runs has a standard deviation of 0.022, and the limit is 4.6 of those away.
describe.each(problemsOf(v).map((problem, i) => [problem.name, problem, i]))(
  "a slice of the coverage matrix: %s",
  (_, problem, i) => {
    const combinations = combinationsOf(problem);
    test.each([0, 1].map((k) => [combinations[(7 * i + 17 * k) % combinations.length]]))("with %j", (names) => {
      const { holds, warns } = measureCell(v, problem, names, 100);
      expect(holds).toBeGreaterThanOrEqual(0.85);
      if (TAME.includes(problem.kind)) expect(warns).toBeLessThan(0.05);
    });
  },
);
