// Parameters over their whole exponent range give values in the support, or a clear refusal.

import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { familiesOf } from "../support/zoo.js";

const RUNS = Number(process.env.SWEEP_RUNS ?? 150);
const magnitude = (limit) =>
  fc
    .tuple(fc.integer({ min: -limit, max: limit }), fc.integer({ min: 100, max: 999 }))
    .map(([e, m]) => Number(`${m / 100}e${e}`));
const number = fc.oneof(
  magnitude(320),
  magnitude(100),
  magnitude(16),
  magnitude(3),
  magnitude(16).map(Math.round),
  magnitude(16).map((x) => 1 - Math.min(x, 1)),
  magnitude(300).map((x) => -x),
  fc.constantFrom(0, 0.5, 1, 2, Infinity, Number.MAX_SAFE_INTEGER, Number.MIN_VALUE),
);
const PROBABILITIES = [1e-300, 1e-12, 0.3, 0.5, 0.9];

function checkDistribution(d, seed, each) {
  const { min, max } = d.support;
  const rng = v.createRng(seed),
    sampler = rng.sampler(d);
  const draws = [rng.draw(d), ...each, ...sampler.take(64)];
  sampler.seek(1e9);
  draws.push(...sampler.take(2048));
  expect(
    draws.find((x) => !(x >= min && x <= max && Number.isFinite(x)) || (d.discrete && !Number.isInteger(x))),
  ).toBeUndefined();

  const quantiles = [...d.quantile(PROBABILITIES), ...d.isf(PROBABILITIES)];
  expect(quantiles.find((x) => !(x >= min && x <= max))).toBeUndefined();
  const xs = [...quantiles, ...draws.slice(0, 4), min, max, 0, 1, 1e-300, 1e300, -1e300];
  expect(
    xs.find((x) => !(d.pdf(x) >= 0) || Number.isNaN(d.logPdf(x)) || !(Math.abs(d.cdf(x) + d.sf(x) - 1) < 1e-6)),
  ).toBeUndefined();
  expect(d.variance < 0).toBe(false);
}

const families = familiesOf(v);

test.each(families)("$name", ({ name, parameters, create }) => {
  const names = parameters.map((parameter) => parameter.name).filter((each) => each !== "terms");
  const requiredKeys = parameters.filter(({ required }) => required).map((parameter) => parameter.name);
  let accepted = 0;
  const property = fc.property(
    fc.record(Object.fromEntries(names.map((each) => [each, number])), { requiredKeys }),
    fc.nat(),
    (params, seed) => {
      let d;
      try {
        d = create(params);
      } catch (error) {
        expect(error.message).toMatch(new RegExp(`^${name}: .*(got|not both)`));
        fc.pre(false);
      }
      accepted++;
      checkDistribution(d, seed, v.createRng(seed).sampleEach(v[name], params, new Float64Array(63)));
    },
  );
  fc.assert(property, { seed: 11, numRuns: RUNS, maxSkipsPerRun: 1000, endOnFailure: true });
  expect(accepted).toBe(RUNS);
});
