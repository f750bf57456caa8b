import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { expectClose } from "../../../support/stats.js";

test("each index comes up its expected number of times, rounded, and a weight of 0 never", () => {
  const weight = fc.oneof(fc.constant(0), fc.double({ min: 1e-3, max: 10, noNaN: true })),
    all = fc.array(weight, { minLength: 1, maxLength: 40 }).filter((weights) => weights.some((each) => each > 0));
  const property = fc.property(
    all,
    fc.nat(200),
    fc.constantFrom(-1e5, -740, 0, 705),
    fc.boolean(),
    fc.nat(),
    (weights, n, shift, asLogs, seed) => {
      const log = asLogs || shift < 0,
        given = weights.map((each) => (log ? Math.log(each) + shift : each * Math.exp(shift))),
        { indices, logMeanWeight, effectiveSampleSize } = v.createRng(seed).resample(given, { log, n }),
        total = weights.reduce((sum, each) => sum + each);
      expect(indices).toEqual(indices.toSorted());
      expect(indices.length).toBe(n);
      weights.forEach((each, i) =>
        expect(Math.abs(indices.filter((index) => index === i).length - (n * each) / total)).toBeLessThan(1),
      );
      expectClose(logMeanWeight, shift + Math.log(total / weights.length), 1e-12, 1e-12);
      expectClose(effectiveSampleSize, total ** 2 / weights.reduce((sum, each) => sum + each * each, 0), 1e-9);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("it refuses bad weights, and then takes no stream", () => {
  const rng = v.createRng(1);
  expect(() => rng.resample([0, 0])).toThrow("resample: weights must not all be 0");
  expect(() => rng.resample([-Infinity], { log: true })).toThrow("weights must not all be -Infinity");
  expect(() => rng.resample([1, NaN], { log: true })).toThrow(
    "weights[1] must be a finite number or -Infinity, got NaN",
  );
  expect(() => rng.resample([1, -1])).toThrow("weights[1] must be a non-negative finite number, got -1");
  expect(rng.state()).toEqual(v.createRng(1).state());
  expect(rng.resample(new Float64Array(4e6).fill(1)).indices.at(-1)).toBe(4e6 - 1);
});

test("a particle filter agrees with Kalman's", () => {
  const rng = v.createRng(2),
    draw = v.createDraw(rng);
  let particles = rng.sample(v.normal(), 5e4),
    [state, mean, variance, exact, estimated] = [0, 0, 1, 0, 0];
  for (let step = 0; step < 30; step++) {
    const reading = draw.normal({ mean: (state = draw.normal({ mean: 0.9 * state, sd: 0.5 })) });
    [mean, variance] = [0.9 * mean, 0.81 * variance + 0.25];
    exact += v.normal({ mean, sd: Math.sqrt(variance + 1) }).logPdf(reading);
    [mean, variance] = [mean + (variance * (reading - mean)) / (variance + 1), variance / (variance + 1)];

    const moved = rng.sampleEach(v.normal, { mean: particles.map((x) => 0.9 * x), sd: 0.5 }),
      { indices, logMeanWeight } = rng.resample(v.normal({ mean: reading }).logPdf(moved), { log: true });
    particles = Float64Array.from(indices, (i) => moved[i]);
    estimated += logMeanWeight;
    expectClose([v.summarize(particles).mean, v.summarize(particles).variance], [mean, variance], 0, 0.04);
  }
  expectClose(estimated, exact, 0, 0.1);
});
