import { inspect } from "node:util";
import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import * as builtCompiler from "../../../../dist/compile.js";
import * as built from "../../../../dist/index.js";
import { createPool } from "../../../../dist/parallel.js";
import { diagnose } from "../../../../src/studies/mcmc/diagnostics.ts";
import { DOUBTFUL, posteriorsOf, summariesOf } from "../../../support/posteriors.js";
import { expectClose, expectSame } from "../../../support/stats.js";

const POSTERIORS = posteriorsOf(v);
const fit = (parameters, logDensity, more) => v.mcmc({ parameters, logDensity, n: 2e4, rng: v.createRng(1), ...more });
const bowl = ({ x, y }) => -(x * x) / 2 - (y - x) * (y - x);
const PLANE = { x: {}, y: {} };

function expectMeans(result, means) {
  expect([result.converged, result.warnings]).toEqual([true, []]);
  summariesOf(result).forEach(({ mean, standardError }, i) => expectClose(mean, means[i], 0, 5 * standardError));
}

test.each(Object.entries(POSTERIORS))(
  "%s has its known moments",
  async (_, { parameters, logDensity, data, means, sds }) => {
    const result = await fit(parameters, compile(logDensity, data));
    expectMeans(result, means);
    if (sds)
      expectClose(
        summariesOf(result).map(({ sd }) => sd),
        sds,
        0.05,
      );
    expect(Math.min(...summariesOf(result).map(({ effectiveSampleSize }) => effectiveSampleSize))).toBeGreaterThan(
      2000,
    );
  },
);

test.each([
  ["a far and narrow peak", PLANE, ({ x, y }) => -((x - 1.7e9) ** 2) - ((y - 1e-7) * 1e9) ** 2, [1.7e9, 1e-7]],
  ["walls", PLANE, ({ x, y }) => (x > 0 && x < y && y < 1 ? 0 : -Infinity), [1 / 3, 2 / 3]],
  [
    "two modes",
    PLANE,
    ({ x, y }) => Math.max(Math.log(7 / 3) - (x - 10) ** 2 - y * y, -((x + 10) ** 2) - y * y),
    [4, 0],
  ],
  [
    "priors alone",
    { p: v.beta({ alpha: 2, beta: 6 }), pair: v.multivariateNormal({ mean: [1, 2], covariance: [1, 0.9, 0.9, 1] }) },
    () => 0,
    [0.25, 1, 2],
  ],
  [
    "a vague prior",
    { precision: v.gamma({ shape: 0.001, rate: 0.001 }) },
    ({ precision }) => 5 * Math.log(precision) - 10 * precision,
    [5.001 / 10.001],
  ],
])("a plain function with %s", async (_, parameters, logDensity, means) =>
  expectMeans(await fit(parameters, logDensity), means),
);

test.each([
  ["a flat direction", /draws of b run off.*improper/],
  ["a ridge with no end", /improper/],
  ["1 / scale", /draws of scale run off/],
])("%s is refused", async (name, message) => {
  const [parameters, logDensity, data] = DOUBTFUL[name];
  await expect(fit(parameters, compile(logDensity, data))).rejects.toThrow(message);
});

test("chains that have not mixed give errors that hold their bias", async () => {
  const funnel = ({ x, effects }) => effects.reduce((sum, e) => sum - (e * e) / 2 / Math.exp(x) - x / 2, (-x * x) / 18);
  const { converged, summary, derive } = await fit({ x: {}, effects: { length: 8 } }, compile(funnel));
  const [low, high] = summary.x.interval();
  expect([converged, summary.x.mean > 1, low < 0, high < 6]).toEqual([false, true, true, true]);
  expectClose(derive(({ x }) => 2 * x).standardError, summary.x.sd, 1e-9);
});

test("a plain density must repeat, and a checkpoint knows it from another", async () => {
  const noise = v.createRng(2);
  await expect(fit(PLANE, (at) => bowl(at) + noise.random())).rejects.toThrow(
    /logDensity does not repeat: .* at \{ x: /,
  );
  const modelOf = (logDensity) => v.mcmc.model({ parameters: PLANE, logDensity });
  let resume;
  await v.estimate(modelOf(bowl), { n: 100, onProgress: ({ checkpoint }) => (resume = checkpoint) });
  expect(
    (
      await v.estimate(
        modelOf((at) => bowl(at)),
        { resume },
      )
    ).n,
  ).toBe(100);
  await expect(
    v.estimate(
      modelOf((at) => 2 * bowl(at)),
      { resume },
    ),
  ).rejects.toThrow(/the checkpoint was saved from/);
});

test.each([
  ["a funnel", /level.*scale/],
  ["unlike modes", /x\[\d\].*mode/],
  ["a narrow mode that few walkers find", /x\[\d\].*mode/],
])("%s is not called converged", async (name, warning) => {
  const [parameters, logDensity, data] = DOUBTFUL[name],
    { converged, warnings } = await fit(parameters, compile(logDensity, data));
  expect([converged, warnings.join()]).toEqual([false, expect.stringMatching(warning)]);
});

test("a Cauchy's far tails get their share of the draws", async () => {
  const { summary } = await fit({ x: {} }, compile("({ x }) => -Math.log1p(x * x)"), { n: 2e5 });
  const far = Math.tan(Math.PI * 0.4997);
  expectClose(summary.x.cdf(-far) + summary.x.sf(far), 0.0006, 0.4);
});

test("a tail too heavy for a mean gets a warning, though the chains converge and the quantiles hold", async () => {
  const cauchyAndNormal = ({ x, y }) => -Math.log1p(x * x) - (y * y) / 2;
  const { converged, warnings, summary } = await fit(PLANE, compile(cauchyAndNormal));
  expect([converged, warnings]).toEqual([
    true,
    [expect.stringMatching(/A few values decide the mean and the sd of x,/)],
  ]);
  expectClose(summary.x.quantile(0.75), 1, 0.1);
});

test("n counts the kept draws, and too few are not converged", async () => {
  const { n, draws, converged, warnings } = await fit(PLANE, bowl, { n: 101 });
  expect([n, draws.x.length, converged]).toEqual([101, 101, false]);
  expect(warnings).toEqual([expect.stringMatching(/draws of ., . are worth only about \d+ .*Raise n/)]);
});

test("a start finds a mode that dispersed points would miss", async () => {
  const island = ({ x, y }) => (Math.abs(x[1] - 1234.5) < 0.01 ? -(x[0] ** 2) - y : -Infinity),
    parameters = { x: { length: 2 }, y: { min: 0 } };
  await expect(fit(parameters, island)).rejects.toThrow(
    /-Infinity at all of \d+ points, such as \{ x: \[.*\], y: .* \}; pass a start/,
  );
  expectMeans(await fit(parameters, island, { start: { x: [0, 1234.5] } }), [0, 1234.5, 1]);
});

test.each([(fn) => fn, compile])("NaN and a throw show the parameters: %#", async (prepare) => {
  await expect(
    fit(
      PLANE,
      prepare(({ x }) => Math.log(x)),
    ),
  ).rejects.toThrow(/must return a finite number or -Infinity, got NaN at \{ x: -.*, y: .* \}/);
  await expect(
    fit(
      PLANE,
      prepare(({ x }) => [[0]][Math.sign(x)][0]),
    ),
  ).rejects.toThrow(/logDensity threw at \{ x: .*, y: .* \}/);
});

test.each([
  [{ parameters: {} }, /parameters must be an object such as/],
  [{ parameters: { x: 3 } }, /parameters\.x must be/],
  [{ parameters: { x: { lower: 0 } } }, /unknown parameter "lower"/],
  [{ parameters: { x: { min: 1, max: 1 } } }, /x\.min must be below x\.max/],
  [{ parameters: { x: { length: 60 }, y: { length: 60 } } }, /at most 100 numbers/],
  [{ parameters: { x: v.poisson({ lambda: 1 }) } }, /prior of x must have a density/],
  [{ parameters: { x: v.uniformSphere({ dimension: 2 }) } }, /prior of x must have a density/],
  [{ parameters: { x: { min: 0 } }, start: { x: 0 } }, /start\.x must be strictly between 0 and Infinity/],
  [{ start: { z: 0 } }, /unknown parameter "z"/],
  [{ logDensity: () => "0" }, /must return/],
  [{ n: 1e8 }, /at most 50000000/],
  [{ chains: 4 }, /unknown parameter "chains"/],
])("bad input is refused: %#", async (options, message) => {
  await expect(fit(PLANE, bowl, options)).rejects.toThrow(message);
});

test("it reports progress, lets other work run without a change of bits, and stops on a signal", async () => {
  const seen = [],
    other = v.createRng(9);
  const busy = await fit(PLANE, bowl, {
    n: 3e5,
    onProgress: ({ done }) => (seen.push(done), other.sample(v.normal(), 99)),
  });
  expect([seen.length > 3, seen.at(-1), seen]).toEqual([true, 3e5, seen.toSorted((a, b) => a - b)]);
  expectSame(busy.draws.y, (await fit(PLANE, compile(bowl), { n: 3e5 })).draws.y);
  await expect(fit(PLANE, bowl, { n: 1e7, signal: AbortSignal.timeout(30) })).rejects.toThrow(/timeout/);
});

test("a pool gives the same bits", async () => {
  const posterior = {
      parameters: { family: { min: 0 }, x: built.normal() },
      logDensity: builtCompiler.compile(({ family, x }) => x - family),
      start: { x: 1 },
    },
    pool = createPool({ workers: 2 });
  const shared = await pool
    .estimate(built.mcmc.model(posterior), { n: 10001, rng: built.createRng(1) })
    .finally(() => pool.close());
  const alone = await built.mcmc({ ...posterior, n: 10001, rng: built.createRng(1) });
  expectSame(shared.draws.family, alone.draws.family);
  expect(JSON.stringify(shared)).toBe(JSON.stringify(alone));
});

test("it prints as a table, and survives JSON", async () => {
  const result = await fit(PLANE, bowl);
  expect(inspect(result)).toMatch(/^20,000 draws, converged\n +mean +± error .* R-hat +effective\nx .*\ny .*$/);
  expect(JSON.parse(JSON.stringify(result)).summary.x).toMatchObject({
    mean: result.summary.x.mean,
    rHat: result.summary.x.rHat,
  });
});

/** Stationary autoregressions, one for each of 256 walkers, laid out snapshot after snapshot. */
function autoregressions(rho, change = (x) => x) {
  const values = v.createRng(1).sample(v.normal(), 256 * 400);
  for (let i = 256; i < values.length; i++) values[i] = rho * values[i - 256] + Math.sqrt(1 - rho * rho) * values[i];
  return diagnose(
    values.map((x, i) => change(x, i % 256, Math.floor(i / 256))),
    { ensembles: 4, walkers: 64 },
  );
}

test.each([0, 0.5, 0.9])("the effective size of an autoregression with rho = %d is the known one", (rho) => {
  const { size, meanSize, rHat, isStuck } = autoregressions(rho);
  expectClose([size, meanSize], new Array(2).fill((256 * 400 * (1 - rho)) / (1 + rho)), 0.08);
  expect([rHat < 1.002, isStuck]).toEqual([true, false]);
});

test.each([
  ["an ensemble that is elsewhere", (x, walker) => x + (walker < 64 ? 0.4 : 0)],
  ["an ensemble that is wider", (x, walker) => x * (walker < 64 ? 1.6 : 1)],
  ["a drift in all", (x, _, step) => x + step / 600],
])("R-hat sees %s", (_, change) => {
  const { rHat, tailSize, size } = autoregressions(0, change);
  expect([rHat > 1.01, Math.min(size, tailSize) < 1000]).toEqual([true, true]);
});

test.each([10, -10])("one walker that keeps to a mode at %d is seen", (mode) => {
  expect(autoregressions(0, (x, walker) => x + (walker === 7 ? mode : 0)).isStuck).toBe(true);
});

test("a walker that lingers where a scale is near 0 is no cause for doubt", () => {
  expect(autoregressions(0, (x, walker) => Math.exp(x - (walker === 7 ? 10 : 0))).isStuck).toBe(false);
});

test("walkers that keep to two modes are seen, though every ensemble has both", () => {
  expect(autoregressions(0, (x, walker) => x + (walker % 8 === 0 ? 10 : 0))).toMatchObject({
    isStuck: true,
    rHat: expect.closeTo(1, 2),
  });
});
