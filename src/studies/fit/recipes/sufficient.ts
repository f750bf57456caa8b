// Families whose likelihood depends on the data through two or three sums. Each is the log density at a central value, which the
// kernel has to full precision, and a term for the spread about that.

import { FRACTION, NON_NEGATIVE, POSITIVE } from "../../../core/checks/rules.js";
import type { LawDistribution } from "../../../core/distributions/base/law.js";
import { Fn, kernel, log, scoped } from "../../../core/kernel/index.js";
import type { Values } from "../observations.js";
import type { Recipe } from "../plan.js";
import type { Sample } from "../sample.js";
import { solveGamma } from "./scores.js";

const logPdf = (member: LawDistribution, x: number): number => member.evaluate(Fn.LogPdf, x);

/** The log of the mean less the mean of the logs. Its terms of the first order add up to 0, and are left out where they would swamp it. */
function logGap(sample: Sample): number {
  const { mean } = sample;
  if (!sample.isNarrowAbout(mean)) return -sample.meanLogRatio(mean);
  return -sample.meanOf((block) => {
    kernel.standardiseEach(block, mean, mean);
    kernel.log1pMinusEach(block);
  });
}

/** A summary of the exact values and one of all, which are the same unless some are censored. */
function both<T>(exact: Sample, all: Sample, summarise: (sample: Sample) => T): [ofExact: T, ofAll: T] {
  const ofAll = scoped(() => summarise(all));
  return [exact === all ? ofAll : scoped(() => summarise(exact)), ofAll];
}

/** The family's `rate`, unless its `scale` is the one that is fixed. */
const withRate = (rate: number, fixed: Values): Values => ("scale" in fixed ? {} : { rate });

export const exponential: Recipe = {
  support: () => NON_NEGATIVE,
  plan: ({ exact, all }, fixed) => ({
    starts: [withRate(exact.size / all.size / all.mean, fixed)],
    solved: () => ({ rate: 1 / all.mean / Math.sqrt(all.size) }),
    shortcut: (_, member) => exact.size * logPdf(member, exact.mean),
  }),
};

export const gamma: Recipe = {
  support: () => POSITIVE,
  plan({ exact, all }, fixed) {
    const [gap, ofAll] = both(exact, all, logGap);
    const rate = fixed.rate ?? ("scale" in fixed ? 1 / fixed.scale : undefined);
    const found = solveGamma(ofAll, all.size);
    const { shape = rate === undefined ? found.shape : rate * all.mean } = fixed;
    return {
      starts: [{ shape, ...withRate(shape / all.mean, fixed) }],
      solved: () => ({ shape: found.shapeError, rate: (found.rateError * shape) / all.mean }),
      shortcut: (at, member) => exact.size * (logPdf(member, exact.mean) - (at.shape - 1) * gap),
    };
  },
};

export const chiSquared: Recipe = {
  support: () => POSITIVE,
  plan({ exact, all }) {
    const gap = logGap(exact);
    return {
      starts: [{ df: all.mean * kernel.exp(-gap) + 0.5 }],
      shortcut: (at, member) => exact.size * (logPdf(member, exact.mean) - (at.df / 2 - 1) * gap),
    };
  },
};

/** Reserves the sample of `unit` over each value. */
function reciprocals(sample: Sample, unit: number): Sample {
  return sample.map((values) => {
    const results = values.perPoint(unit);
    kernel.divideEach(results, values);
    values.set(results);
  });
}

export const inverseGamma: Recipe = {
  support: () => POSITIVE,
  plan({ exact, all }, fixed) {
    const [[harmonic, gap], [, ofAll]] = both(exact, all, (sample) => {
      const inverted = reciprocals(sample, sample.min);
      return [sample.min / inverted.mean, logGap(inverted)];
    });
    const found = solveGamma(ofAll, all.size);
    const { shape = "scale" in fixed ? fixed.scale / harmonic : found.shape } = fixed;
    return {
      starts: [{ shape, scale: shape * harmonic }],
      solved: () => ({ shape: found.shapeError, scale: found.rateError * shape * harmonic }),
      shortcut: (at, member) => exact.size * (logPdf(member, harmonic) - (at.shape + 1) * gap),
    };
  },
};

/** Censored values can send the mean to infinity, for which this multiple of the greatest stands. A search is given up a little short of it. */
const [NO_DRIFT, NEARLY_NO_DRIFT] = [1e9, 1e7];

export const inverseGaussian: Recipe = {
  support: () => POSITIVE,
  plan({ exact, all }) {
    // The mean of 1 / x less 1 over the mean, as the mean of squares that it equals.
    const [excess, ofAll] = both(exact, all, (sample) =>
      sample.meanOf((block) => {
        const values = block.clone();
        kernel.standardiseEach(block, sample.mean, sample.mean);
        kernel.squareEach(block);
        kernel.divideEach(block, values);
      }),
    );
    const gap = logGap(exact);
    return {
      starts: [{ mean: all.mean, shape: 1 / ofAll }],
      ...(exact !== all && {
        limits: [{ held: { mean: NO_DRIFT * all.max }, says: "the mean is as good as infinite" }],
        reach: { mean: [0, NEARLY_NO_DRIFT * all.max] },
      }),
      solved: () => ({
        mean: all.mean * Math.sqrt((all.mean * ofAll) / all.size),
        shape: Math.sqrt(2 / all.size) / ofAll,
      }),
      shortcut: (at, member) => exact.size * (logPdf(member, exact.mean) + 1.5 * gap - (at.shape * excess) / 2),
    };
  },
};

export const beta: Recipe = {
  support: () => ({ ...FRACTION, min: Number.MIN_VALUE }),
  plan({ exact, all }) {
    const { mean } = exact;
    const gap = logGap(exact);
    // The same for 1 − x, which would lose the digits of small values.
    const restGap =
      exact.max > 0.25
        ? logGap(exact.map((values) => kernel.affine(values, -1, 1)))
        : -exact.meanOf((block) => {
            kernel.standardiseEach(block, mean, mean - 1);
            kernel.log1pMinusEach(block);
          });
    const total = Math.max((all.mean / all.sd) * ((1 - all.mean) / all.sd) - 1, 0.01);
    return {
      starts: [{ alpha: total * all.mean, beta: total * (1 - all.mean) }],
      shortcut: (at, member) => exact.size * (logPdf(member, mean) - (at.alpha - 1) * gap - (at.beta - 1) * restGap),
    };
  },
};

export const halfNormal: Recipe = {
  support: () => NON_NEGATIVE,
  plan({ exact, all }) {
    const [size, scale] = both(exact, all, (sample) => sample.spreadAbout(0));
    return {
      starts: [{ scale }],
      solved: () => ({ scale: scale / Math.sqrt(2 * all.size) }),
      shortcut: (_, member) => exact.size * logPdf(member, size),
    };
  },
};

export const rayleigh: Recipe = {
  support: () => POSITIVE,
  plan({ exact, all }) {
    const [size, ofAll] = both(exact, all, (sample) => sample.spreadAbout(0));
    const meanLog = exact.meanLogRatio(size);
    return {
      starts: [{ scale: ofAll * Math.SQRT1_2 }],
      solved: () => ({ scale: ofAll / Math.sqrt(8 * all.size) }),
      shortcut: (_, member) => exact.size * (logPdf(member, size) + meanLog),
    };
  },
};

export const pareto: Recipe = {
  support: () => POSITIVE,
  plan({ exact }, { scale = exact.min }) {
    const meanLog = exact.meanLogRatio(scale);
    return {
      starts: [{ shape: meanLog > 0 ? 1 / meanLog : 1, scale }],
      solved: () => ({ shape: 1 / meanLog / Math.sqrt(exact.size) }),
      edges: { scale },
      shortcut: ({ shape }) =>
        scale > exact.min ? -Infinity : exact.size * (log(shape) - log(scale) - (shape + 1) * meanLog),
    };
  },
};
