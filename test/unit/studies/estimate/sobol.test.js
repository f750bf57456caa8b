import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { createPool } from "../../../../dist/parallel.js";
import * as built from "../../../../dist/index.js";
import * as models from "../../../support/models.js";
import { expectFit, expectJointMoments, grid } from "../../../support/stats.js";

const run = (n, more) => ({ n, rng: v.createRng(1), sobol: true, ...more });
const cube = (dimension) => ({ min: new Array(dimension).fill(0), max: new Array(dimension).fill(1) });

function expectNear({ value, mean = value, standardError, warnings = [] }, truth) {
  expect(Math.abs(mean - truth)).toBeLessThan(6 * standardError);
  expect(warnings).toEqual([]);
}

test.each([1, 2, 4, 6])(
  "in %i dimensions, the error of a smooth integral is 100 times below plain sampling's",
  (dimension) => {
    const fn = compile((row) => {
      let sum = 0;
      for (const x of row) sum += x;
      return Math.exp(sum / 2);
    });
    const [plain, quasi] = [false, true].map((sobol) =>
      v.integrate(fn, { ...cube(dimension), ...run(2 ** 20, { sobol }) }),
    );
    expectNear(quasi, (2 * Math.expm1(0.5)) ** dimension);
    expect(quasi.standardError).toBeLessThan(plain.standardError / 100);
  },
);

test("n is rounded down to 16 powers of two", () => {
  expect([16, 31, 1000, 1e5].map((n) => v.expectation(v.uniform(), Math.exp, run(n)).n)).toEqual([16, 16, 512, 65536]);
  expect(() => v.expectation(v.uniform(), Math.exp, run(15))).toThrow(/n must be a whole number of 16 or more/);
});

test("a target error stops it after a whole round, at the value of that n", () => {
  const stopped = v.expectation(v.normal(), Math.cos, run(1e12, { absoluteError: 3e-6 }));
  expectNear(stopped, Math.exp(-0.5));
  expect(stopped.n).toBeLessThan(1e7);
  expect(stopped).toEqual({ ...v.expectation(v.normal(), Math.cos, run(stopped.n)), stoppedBy: "error" });
});

test("slices, a checkpoint and a pool give the same bits", async () => {
  const options = () => ({ n: 3e6, rng: built.createRng(1) }),
    checkpoints = [],
    pool = createPool({ workers: 2 });
  const expected = built.expectation(built.gamma({ shape: 2.5 }), (x) => x * x, { ...options(), sobol: true });
  const module = new URL("../../../support/models.js", import.meta.url);
  const shared = await pool.estimate(
    { module, name: "scrambled" },
    { ...options(), onProgress: ({ checkpoint }) => checkpoints.push(checkpoint) },
  );
  await pool.close();
  const resumed = await built.estimate(models.scrambled(built), { resume: checkpoints[checkpoints.length >> 1] });
  expect([shared, resumed, await built.estimate(models.scrambled(built), options())]).toEqual([
    expected,
    expected,
    expected,
  ]);
});

test("Sobol points as the distribution get the error of scramblings", () => {
  const fn = ([x, y]) => x * y;
  expect(v.expectation(v.sobol({ dimension: 2 }), fn, run(4096, { sobol: undefined }))).toEqual(
    v.integrate(fn, { ...cube(2), ...run(4096) }),
  );
});

test("past 1,024 dimensions, plain uniforms follow", () => {
  expectNear(
    v.integrate((row) => row[0] + 4 * row[1024] * row[1029], { ...cube(1030), ...run(4096) }),
    1.5,
  );
});

test("what it cannot drive is refused", () => {
  expect(() => v.expectation(v.normal(), Math.cos, run(100, { antithetic: true }))).toThrow(
    /antithetic or sobol, not both/,
  );
  expect(() => v.simulate(v.dirichlet({ alpha: [1, 2] }), run(100))).toThrow(
    /sobol needs a distribution with a quantile/,
  );
});

describe.each([
  ["plain", (trial) => trial],
  ["compiled", compile],
])("a %s trial", (_, prepare) => {
  const params = {
    task: v.pert({ min: 1, mode: 2, max: 5 }),
    path: v.brownianMotion({ times: [1, 2, 3] }),
    shares: v.dirichlet({ alpha: [1, 3] }),
  };
  const everything = v.simulation(
    prepare((draw, { task, path, shares }) => {
      let sum = 0;
      for (let k = draw.poisson({ lambda: 2 }); k > 0; k--) sum += draw.exponential({ rate: 2 });
      return [
        sum,
        draw(shares)[0],
        draw(task),
        draw(path)[1],
        draw.choice([0, 1], [1, 3]),
        draw.gamma({ shape: 1 + draw.uniform() }),
        draw.logNormal({ sigma: 0.5 }),
      ];
    }),
    params,
  );

  test.each(["sobol", "latinHypercube"])("keeps its joint distribution under %s", (design) => {
    const { draws, n } = v.simulate(everything, { n: 2 ** 15, rng: v.createRng(1), [design]: true });
    const variances = [1, 3 / 80, params.task.variance, 2, 3 / 16, 1.5 + 1 / 12, Math.exp(0.25) * Math.expm1(0.25)];
    const rows = Float64Array.from({ length: 7 * n }, (_, i) => draws[i % 7][Math.floor(i / 7)]);
    expectJointMoments(
      rows,
      [1, 0.25, params.task.mean, 0, 0.75, 1.5, Math.exp(0.125)],
      variances.flatMap((x, i) => variances.map((_, j) => (i === j ? x : 0))),
    );
    expectFit(draws[2], grid(1, 5), params.task.cdf);
  });

  test("gains from it, and its summary has the error of the design", () => {
    const cost = v.simulation(
      prepare((draw, { task }) => draw(task) * draw.normal({ mean: 2 }) + draw.gamma({ shape: 3 })),
      params,
    );
    const [plain, cubes, quasi] = [{}, { latinHypercube: true }, { sobol: true }].map(
      (design) => v.simulate(cost, { n: 2 ** 16, rng: v.createRng(1), ...design }).summary,
    );
    for (const summary of [cubes, quasi, v.expectation(cost, (x) => x, run(2 ** 16))])
      expectNear(summary, 2 * params.task.mean + 3);
    expect(cubes.standardError).toBeLessThan(plain.standardError / 3);
    expect(quasi.standardError).toBeLessThan(plain.standardError / 20);
    expect(quasi.interval()[1] - quasi.mean).toBeLessThan(4 * quasi.standardError);
  });

  test("goes on with plain draws after 256", () => {
    const long = v.simulation(
      prepare((draw) => {
        let sum = 0;
        for (let k = 0; k < 254; k++) sum += draw.uniform();
        return [sum, draw.uniform(), draw.uniform(), draw.uniform(), draw.normal()];
      }),
    );
    const { draws, summary } = v.simulate(long, run(4096));
    const strata = (values) => new Set(values.subarray(0, 256).map((u) => Math.floor(256 * u))).size;
    expect([strata(draws[2]) === 256, strata(draws[3]) < 200]).toEqual([true, true]);
    expectNear(summary[0], 127);
    expectFit(draws[4], grid(-3, 3), v.normal().cdf);
  });

  test("gives the same bits in slices", async () => {
    const sliced = await v.estimate(v.simulate.model(everything, { sobol: true }), { n: 9000, rng: v.createRng(1) });
    expect(JSON.stringify(sliced)).toBe(JSON.stringify(v.simulate(everything, run(9000))));
  });
});

test("an event that the strata resolve still has an error", () => {
  const { summary } = v.simulate(
    v.simulation((draw) => draw.uniform() < 0.500001),
    run(1024),
  );
  expect([summary.mean, summary.standardError]).toEqual([0.5, 1 / 1024]);
});
