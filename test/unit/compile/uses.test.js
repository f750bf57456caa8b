// A compiled function works wherever a function does, and what is built on one is data.

import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { createPool } from "../../../dist/parallel.js";
import * as built from "../../../dist/index.js";
import * as builtCompiler from "../../../dist/compile.js";
import { expectSame } from "../../support/stats.js";

const square = { min: [0, 0], max: [1, 1] };
const viaJson = (value) => v.fromJSON(JSON.parse(JSON.stringify(value)));
const plain = (fn) => fn;

/** Each is given what to pass its functions through. They use only arithmetic, so both ways give the same bits. */
const DISTRIBUTIONS = {
  transform: (c) =>
    v.transform(
      v.normal(),
      c((x) => x * x),
    ),
  "transform of rows": (c) =>
    v.transform(
      v.uniformBox(square),
      c(([x, y]) => [x, y, x * y]),
      { dimension: 3 },
    ),
  rejection: (c) => v.rejection({ target: c((x) => x * (1 - x)), proposal: v.uniform() }),
  "rejection of rows": (c) => v.rejection({ target: c(([x, y]) => x + y), proposal: v.uniformBox(square) }),
  fromPdf: (c) => v.fromPdf(c((x) => 1 / (1 + x * x * x * x))),
  fromLogPdf: (c) =>
    v.fromLogPdf(
      c((x) => -x * x * x * x),
      { min: -Infinity, max: 1 },
    ),
  fromCdf: (c) =>
    v.fromCdf(
      c((x) => x * x * x),
      { min: 0, max: 1 },
    ),
  fromPmf: (c) =>
    v.fromPmf(
      c((k) => 1 / (k * k)),
      { min: 1, max: 500 },
    ),
  fromLogPmf: (c) => v.fromLogPmf(c((k) => -(k * k) / 50)),
  fromQuantile: (c) => v.fromQuantile(c((u) => u * u)),
  posterior: (c) => v.posterior({ prior: v.normal(), logLikelihood: c((x) => -(x - 1) * (x - 1)) }),
  uniformRegion: (c) =>
    v.uniformRegion(
      c(([x, y]) => x < y),
      square,
    ),
  "a nest": (c) =>
    v.mixture({
      components: [
        v.truncated(
          v.fromPdf(
            c((x) => x),
            { min: 0, max: 2 },
          ),
          { min: 1 },
        ),
        v.normal(),
      ],
    }),
  conditionals: (c) =>
    v.conditionals([
      v.uniform(),
      { family: v.poisson, params: { lambda: c(([x]) => 5 * x) } },
      { quantile: c((u, [x]) => u * x) },
    ]),
};

test.each(Object.entries(DISTRIBUTIONS))("%s draws as with a plain function, and survives JSON", (_, make) => {
  const [expected, ...others] = [make(plain), make(compile), viaJson(make(compile))].map((each) =>
    v.createRng(1).sample(each, 3000),
  );
  for (const draws of others) expectSame(draws, expected);
  expect(() => make(plain).toJSON()).toThrow(/unless that is compiled/);
});

const MODELS = {
  expectation: (c) =>
    v.expectation.model(
      v.normal(),
      c((x) => x * x),
      { antithetic: true },
    ),
  controls: (c) =>
    v.expectation.model(
      v.uniform(),
      c((x) => x * x),
      { controls: [{ fn: c((x) => x), mean: 0.5 }] },
    ),
  importance: (c) =>
    v.probability.model(
      v.normal(),
      c((x) => x > 4),
      { proposal: v.normal({ mean: 4 }) },
    ),
  logTarget: (c) =>
    v.expectation.model(
      { logTarget: c((x) => -x * x) },
      c((x) => x * x),
      { proposal: v.normal() },
    ),
  integrate: (c) =>
    v.integrate.model(
      c(([x, y]) => x * y),
      { ...square, region: c(([x, y]) => x < y), latinHypercube: true },
    ),
  "infinite ends": (c) =>
    v.integrate.model(
      c((x) => 1 / (1 + x * x * x * x)),
      { min: 0, max: Infinity },
    ),
  volume: (c) =>
    v.volume.model(
      c(([x, y]) => x * x + y * y < 1),
      square,
    ),
};

test.each(Object.entries(MODELS))("%s estimates as with a plain function, and survives JSON", async (_, make) => {
  const [expected, ...others] = await Promise.all(
    [make(plain), make(compile), viaJson(make(compile))].map((model) =>
      v.estimate(model, { n: 2e4, rng: v.createRng(1) }),
    ),
  );
  expect(others).toEqual([expected, expected]);
});

test("JSON keeps every kind of parameter", () => {
  const params = {
    odd: [NaN, -0, Infinity],
    low: -Infinity,
    text: "Infinity",
    none: undefined,
    on: true,
    law: v.gamma({ shape: 2 }),
    family: v.normal,
    twice: (x) => 2 * x,
    distribution: { family: "mine" },
  };
  const trial = (draw, p) => [
    1 / p.odd[1],
    p.odd[2],
    p.low,
    p.text === "Infinity",
    p.none ?? 4,
    p.on,
    p.twice(draw(p.law)),
    draw(p.family({ mean: 3 })),
    p.distribution.family === "mine",
  ];
  const model = v.simulation(compile(trial), params);
  expectSame(v.createRng(1).sample(viaJson(model), 50), v.createRng(1).sample(model, 50));
  expect([...v.createRng(1).draw(viaJson(model))].slice(0, 6)).toEqual([-Infinity, Infinity, -Infinity, 1, 4, 1]);
});

test("a state tells one compiled function from another", () => {
  const [one, other] = [1, 2].map((k) =>
    v.transform(
      v.normal(),
      compile((x, { k }) => k * x, { k }),
    ),
  );
  expect(() => v.restoreSampler(other, v.createRng(1).sampler(one).state())).toThrow(/different/);
});

test("a pool runs it with no module", async () => {
  const { createRng, estimate, expectation, gamma, normal, simulate, simulation } = built;
  const model = simulation(
    builtCompiler.compile((draw, { law }) => ({ a: draw(law), b: draw.normal() })),
    { law: gamma({ shape: 2 }) },
  );
  const pool = createPool({ workers: 2 });
  try {
    expectSame(await pool.fill(createRng(1).sampler(model), new Float64Array(1e5)), createRng(1).sample(model, 5e4));
    for (const job of [simulate.model(model), expectation.model(normal(), builtCompiler.compile(Math.exp))]) {
      const [shared, alone] = await Promise.all([
        pool.estimate(job, { n: 2e5, rng: createRng(1) }),
        estimate(job, { n: 2e5, rng: createRng(1) }),
      ]);
      expect(JSON.stringify(shared)).toBe(JSON.stringify(alone));
    }
  } finally {
    await pool.close();
  }
});
