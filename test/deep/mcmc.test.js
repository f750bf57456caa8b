import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { posteriorsOf, summariesOf } from "../support/posteriors.js";
import { Z_LIMIT, chiSquareScore } from "../support/stats.js";

const SEEDS = 200;

test.each(Object.entries(posteriorsOf(v)))(
  "intervals cover the means of %s",
  async (name, { parameters, logDensity, data, means }) => {
    const compiled = compile(logDensity, data),
      covered = means.map(() => 0);
    let converged = 0;
    for (let seed = 0; seed < SEEDS; seed++) {
      const result = await v.mcmc({ parameters, logDensity: compiled, n: 2e4, rng: v.createRng(seed) });
      converged += result.converged;
      summariesOf(result).forEach(
        (summary, i) => (covered[i] += summary.interval()[0] <= means[i] && means[i] <= summary.interval()[1]),
      );
    }
    console.log(`| ${name} | ${converged} | ${Math.min(...covered)} to ${Math.max(...covered)} |`);
    expect(Math.min(...covered) / SEEDS).toBeGreaterThanOrEqual(0.9);
    expect(converged / SEEDS).toBeGreaterThan(0.95);
  },
);

/** Simulation-based calibration (Talts and others, 2018): a truth from the prior has a uniform rank in the posterior of its own data. */
async function calibrationScores(error) {
  const parameters = { intercept: v.normal({ sd: 5 }), slope: v.normal(), noise: v.logNormal() },
    names = Object.keys(parameters),
    counts = names.map(() => new Array(10).fill(0)),
    rng = v.createRng("calibration"),
    draw = v.createDraw(rng);
  for (let run = 0; run < 1000; run++) {
    const truth = Object.fromEntries(names.map((name) => [name, draw(parameters[name])])),
      ys = Array.from({ length: 8 }, (_, x) =>
        draw.normal({ mean: truth.intercept + truth.slope * x, sd: error * truth.noise }),
      );
    const logDensity = ({ intercept, slope, noise }) =>
      ys.reduce((sum, y, x) => sum - ((y - intercept - slope * x) / noise) ** 2 / 2 - Math.log(noise), 0);
    const { summary } = await v.mcmc({ parameters, logDensity, n: 8000, rng });
    names.forEach((name, i) => counts[i][Math.min(Math.floor(10 * summary[name].cdf(truth[name])), 9)]++);
  }
  return counts.map((own) => chiSquareScore(own, new Array(10).fill(0.1)));
}

test("posteriors of a regression are calibrated, and a wrong model's are not", async () => {
  const [right, wrong] = [await calibrationScores(1), await calibrationScores(1.2)];
  console.log("calibration scores", right, wrong);
  expect([Math.max(...right) < Z_LIMIT, Math.max(...wrong) > Z_LIMIT]).toEqual([true, true]);
});

test("posteriors of ordered means and their shares are calibrated", async () => {
  const parameters = {
      means: { length: 2, ordered: true, prior: v.normal({ sd: 2 }) },
      shares: v.dirichlet({ alpha: [2, 2] }),
    },
    counts = [0, 1, 2].map(() => new Array(10).fill(0)),
    rng = v.createRng("mixture"),
    draw = v.createDraw(rng);
  for (let run = 0; run < 500; run++) {
    const means = rng.sample(parameters.means.prior, 2).sort(),
      shares = draw(parameters.shares),
      ys = Array.from({ length: 10 }, () => draw.normal({ mean: draw.choice(means, shares) }));
    const logDensity = ({ means, shares }) =>
      ys.reduce(
        (sum, y) =>
          sum +
          Math.log(shares[0] * Math.exp(-((y - means[0]) ** 2) / 2) + shares[1] * Math.exp(-((y - means[1]) ** 2) / 2)),
        0,
      );
    const { summary } = await v.mcmc({ parameters, logDensity, n: 8000, rng }),
      ranks = [summary.means[0].cdf(means[0]), summary.means[1].cdf(means[1]), summary.shares[0].cdf(shares[0])];
    ranks.forEach((rank, i) => counts[i][Math.min(Math.floor(10 * rank), 9)]++);
  }
  expect(Math.max(...counts.map((own) => chiSquareScore(own, new Array(10).fill(0.1))))).toBeLessThan(Z_LIMIT);
});
