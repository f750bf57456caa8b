// Families of whole numbers. Their data come with ties merged, so a likelihood is a short sum.

import { COUNT, INTEGER, rule, wholeFrom } from "../../../core/checks/rules.js";
import { log } from "../../../core/kernel/index.js";
import type { Values } from "../observations.js";
import type { Recipe } from "../plan.js";

const FROM_ONE = wholeFrom(1, Number.MAX_VALUE);

const upTo = (n: number): typeof COUNT =>
  rule(`a whole number from 0 to ${n}`, (x) => Number.isInteger(x) && x >= 0 && x <= n, 0, n, true);

const needsTrials = ({ n }: Values): string | false =>
  n === undefined
    ? "counts say very little of the number of trials; give it as fixed: { n }"
    : n === 0 && "with n of 0, counts say nothing";

const errorOfShare = (p: number, trials: number): Values => ({ p: Math.sqrt((p * (1 - p)) / trials) });

/** A spread parameter this many times the mean's size stands for infinity. A search is given up a little short of it. */
const [NO_SPREAD, NEARLY_NO_SPREAD] = [1e9, 1e7];

export const integers: Recipe = {
  support: () => INTEGER,
  refusal: (_, isCensored) => isCensored && "its ends are whole numbers, which censored values leave open",
  plan: ({ all: { min, max } }) => ({ starts: [{ min, max }], edges: { min, max }, solved: () => ({}) }),
};

export const bernoulli: Recipe = {
  support: () => upTo(1),
  plan: ({ all }) => ({ starts: [{ p: all.mean }], solved: () => errorOfShare(all.mean, all.size) }),
};

export const binomial: Recipe = {
  support: ({ n }) => upTo(n),
  refusal: needsTrials,
  plan: ({ all }, { n }) => ({
    starts: [{ n, p: all.mean / n }],
    solved: () => errorOfShare(all.mean / n, n * all.size),
  }),
};

export const poisson: Recipe = {
  support: () => COUNT,
  plan: ({ all }) => ({ starts: [{ lambda: all.mean }], solved: () => ({ lambda: Math.sqrt(all.mean / all.size) }) }),
};

export const geometric: Recipe = {
  support: () => FROM_ONE,
  plan: ({ all }) => ({ starts: [{ p: 1 / all.mean }], solved: () => errorOfShare(1 / all.mean, all.mean * all.size) }),
};

export const negativeBinomial: Recipe = {
  support: () => wholeFrom(0, Number.MAX_VALUE),
  plan({ all: { mean, sd } }, fixed) {
    const withMean = (r: number): Values => ({ r, p: r / (r + mean) });
    const size = Math.max(1, mean);
    return {
      starts: [withMean(fixed.r ?? (mean * mean || 1) / Math.max(sd * sd - mean, 0.05 * mean || 1))],
      limits: [
        {
          held: { r: NO_SPREAD * size },
          start: withMean(NO_SPREAD * size),
          says: "r is as good as infinite, as the counts vary no more than a Poisson's. Fit poisson instead",
        },
      ],
      reach: { r: [0, "p" in fixed ? Infinity : NEARLY_NO_SPREAD * size] },
    };
  },
};

export const betaBinomial: Recipe = {
  support: ({ n }) => upTo(n),
  refusal: (fixed) => needsTrials(fixed) || (fixed.n === 1 && "one trial shows no spread in its chance; fit bernoulli"),
  plan({ all: { mean, sd } }, fixed) {
    const { n } = fixed;
    const p = Math.min(Math.max(mean / n, 1e-12), 1 - 1e-12);
    const withTotal = (total: number): Values => ({ n, alpha: total * p, beta: total * (1 - p) });
    const correlation = Math.min(Math.max(((sd * sd) / (n * p * (1 - p)) - 1) / (n - 1), 0.05 / n), 0.95);
    const limit = withTotal(NO_SPREAD * n);
    const far = withTotal(NEARLY_NO_SPREAD * n);
    return {
      starts: [withTotal(1 / correlation - 1)],
      limits: [
        {
          held: { alpha: limit.alpha },
          start: limit,
          says: "alpha and beta are as good as infinite, as the counts vary no more than a binomial's. Fit binomial instead",
        },
      ],
      reach: { alpha: [0, "beta" in fixed ? Infinity : far.alpha] },
    };
  },
};

/** Below this exponent, a Zipf needs a last rank. */
const LEAST_UNBOUNDED = 1.001;

export const zipf: Recipe = {
  support: () => FROM_ONE,
  refusal: (fixed, isCensored) =>
    isCensored &&
    !("n" in fixed) &&
    "censored values leave its last rank open; give fixed: { n }, which may be Infinity",
  plan({ all }, { n = all.max > COUNT.max ? Infinity : all.max }) {
    const least = n === Infinity ? LEAST_UNBOUNDED : 0;
    return {
      starts: [{ exponent: LEAST_UNBOUNDED + 1 / (all.meanLogRatio(1) + log(2)), n }],
      edges: { n },
      ranges: { exponent: [least, Infinity] },
      limits: [{ held: { exponent: least }, says: `the exponent is ${least}, the least that it can be` }],
    };
  },
};

export const logSeries: Recipe = {
  support: () => FROM_ONE,
  plan: ({ all: { mean } }) => ({
    starts: [{ p: Math.min(Math.max(1 - 1 / (mean * (1 + log(mean))), 0.01), 1 - 1e-12) }],
  }),
};
