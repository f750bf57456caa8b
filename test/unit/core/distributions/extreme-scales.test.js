// A draw that has left a double's range cannot be scaled back into it, so every way to draw refuses to try.

import * as v from "variates";
import { expect, test } from "vitest";

const REFUSAL = "must be from 1e-28 to 1e28 where the tails are this extreme";
const rng = v.createRng(1);

const WAYS = {
  sampleEach: (name, params) => rng.sampleEach(v[name], params, new Float64Array(3)),
  "sampleEach, in its last element"(name, params) {
    const columns = Object.entries(params).map(([key, value]) => [key, [1, 1, value]]);
    return rng.sampleEach(v[name], Object.fromEntries(columns));
  },
  createDraw: (name, params) => v.createDraw(rng)[name](params),
  "a design": (name, params) =>
    v.simulate(
      v.simulation((draw) => Math.atan(draw[name](params))),
      { n: 256, rng, sobol: true },
    ),
};

test.each(Object.keys(WAYS))("%s refuses an extreme scale only with an extreme shape", (way) => {
  expect(() => WAYS[way]("gamma", { shape: 0.002, scale: 1e200 })).toThrow(REFUSAL);
  expect(() => WAYS[way]("gamma", { shape: 0.002, rate: 1e-200 })).toThrow(REFUSAL);
  expect(() => WAYS[way]("pareto", { shape: 0.002, scale: 1e-200 })).toThrow(REFUSAL);
  expect(() => WAYS[way]("studentT", { df: 0.002, location: -1, scale: 1e-200 })).toThrow(REFUSAL);
  expect(() => WAYS[way]("gamma", { shape: 2, scale: 1e200 })).not.toThrow();
  expect(() => WAYS[way]("gamma", { shape: 0.002, scale: 1e20 })).not.toThrow();
});
