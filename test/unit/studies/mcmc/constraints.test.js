import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { expectClose } from "../../../support/stats.js";

const run = (parameters, logDensity = () => 0, more = {}) =>
  v.mcmc({ parameters, logDensity, n: 4e4, rng: v.createRng(1), ...more });
const flat = () => 0;
const spacings = [1 / 3, 1 / 3 + 1 / 2, 1 / 3 + 1 / 2 + 1];

test.each([
  ["a prior for each value", { length: 3, prior: v.gamma({ shape: 2 }) }, ({ x }) => -x[0], [1, 2, 2]],
  ["a prior within bounds", { length: 2, prior: v.normal(), min: 0 }, flat, [0.797885, 0.797885]],
  [
    "ordered normals",
    { length: 3, ordered: true },
    ({ x }) => -(x[0] ** 2 + x[1] ** 2 + x[2] ** 2) / 2,
    [-0.846284, 0, 0.846284],
  ],
  ["ordered exponentials", { length: 3, ordered: true, prior: v.exponential() }, flat, spacings],
  [
    "ordered below a bound",
    { length: 3, ordered: true, max: 0 },
    ({ x }) => x[0] + x[1] + x[2],
    spacings.map((x) => -x).reverse(),
  ],
  ["ordered uniforms", { length: 4, ordered: true, min: 0, max: 5 }, flat, [1, 2, 3, 4]],
  [
    "a flat simplex",
    { length: 3, simplex: true },
    ({ x }) => 4 * Math.log(x[0]) + Math.log(x[1]),
    [5 / 8, 2 / 8, 1 / 8],
  ],
  ["a dirichlet", v.dirichlet({ alpha: [0.3, 2, 5] }), ({ x }) => 2.7 * Math.log(x[0]), [0.3, 0.2, 0.5]],
  ["a simplex with a prior", { simplex: true, prior: v.uniformSimplex({ dimension: 2 }) }, flat, [0.5, 0.5]],
])("%s has its closed form", async (_, x, logDensity, means) => {
  const { summary, converged } = await run({ before: v.normal(), x, after: { min: 0, max: 1 } }, compile(logDensity));
  expect(converged).toBe(true);
  means.forEach((mean, i) => {
    expect(Math.abs(summary.x[i].mean - mean)).toBeLessThan(4 * summary.x[i].standardError);
    expect(summary.x[i].standardError).toBeLessThan(0.02 * summary.x[i].sd);
  });
});

test("every draw keeps its constraint, from a start too, and the model survives JSON", async () => {
  const parameters = { cuts: { length: 3, ordered: true, prior: v.normal() }, shares: { length: 3, simplex: true } },
    posterior = { parameters, logDensity: compile(flat), start: { cuts: [0, 1, 2], shares: [0.2, 0.3, 0.5] } },
    { draws } = await v.mcmc({ ...posterior, n: 3000, rng: v.createRng(1) });
  expect(draws.cuts[1].every((x, i) => draws.cuts[0][i] < x && x < draws.cuts[2][i])).toBe(true);
  expect(draws.shares[0].every((x, i) => Math.abs(x + draws.shares[1][i] + draws.shares[2][i] - 1) < 1e-15)).toBe(true);
  const again = v.fromJSON(JSON.parse(JSON.stringify(v.mcmc.model(posterior))));
  expect((await v.estimate(again, { n: 3000, rng: v.createRng(1) })).draws).toEqual(draws);
});

test.each([
  [{ ordered: true }, {}, "x.length must be a whole number of 1 or more, got undefined"],
  [{ length: 1, simplex: true }, {}, "x.length must be a whole number of 2 or more"],
  [{ length: 2, simplex: true, ordered: true }, {}, "x is a simplex, so it cannot have bounds or be ordered"],
  [{ length: 3, prior: v.dirichlet({ alpha: [1, 1] }) }, {}, "x.length must be 2, like its prior, got 3"],
  [{ prior: v.exponential(), max: -1 }, {}, "the prior of x has no mass within its bounds"],
  [{ length: 2, ordered: true }, { x: [1, 1] }, "start.x[1] must be strictly between 1 and Infinity"],
  [{ length: 2, simplex: true }, { x: [0.5, 0.6] }, "the sum of start.x must be 1, got 1.1"],
])("refusal %#", (x, start, message) => expect(run({ x }, flat, { start })).rejects.toThrow(message));

test("chains are the draws of each walker in order", async () => {
  const { chains, draws } = await run({ x: v.normal(), pair: { length: 2, prior: v.normal() } }, flat, { n: 256 * 40 });
  expect([chains.x.length, chains.x[0].length, chains.pair[1].length]).toEqual([256, 40, 256]);
  expect(chains.pair[1][7]).toEqual(draws.pair[1].filter((_, i) => i % 256 === 7));
});

test("derive summarises a function, a test or a constant, with checks of its own", async () => {
  const { derive, summary } = await run({ a: v.normal(), b: { length: 2, prior: v.normal() } }),
    sum = derive(compile(({ a, b }) => a + b[0] + b[1]));
  expect(derive(({ a }) => a)).toMatchObject({ ...summary.a, converged: true, warnings: [] });
  expectClose([sum.sd, sum.quantile(0.975)], [Math.sqrt(3), 1.96 * Math.sqrt(3)], 0.03);
  for (const limit of [0, 2]) {
    const { mean, standardError, converged, warnings } = derive(({ a }) => a > limit),
      p = v.normal().sf(limit);
    expect([Math.abs(mean - p) < 4 * standardError, converged, warnings]).toEqual([true, true, []]);
    expectClose(standardError, 1.5 * Math.sqrt((p * (1 - p)) / 4e4), 0.4);
  }
  expect(derive(({ a }) => 1 / a).warnings[0]).toMatch(/A few values decide/);
  expect(derive(() => 1).warnings[0]).toMatch(/Every draw gave the same/);
  expect(() => derive(({ a }) => Math.log(a))).toThrow(/derive: fn must return a finite number, got NaN at \{ a: -/);
});
