// Families that are one shape with a location and a scale, and those whose logarithms are.

import { POSITIVE } from "../../../core/checks/rules.js";
import { exp, kernel, log } from "../../../core/kernel/index.js";
import type { Data } from "../data.js";
import type { Values } from "../observations.js";
import type { Plan, Range, Recipe } from "../plan.js";
import type { Sample } from "../sample.js";
import { LOGISTIC_SD, type Placement, solveGumbel, solveLogistic, times } from "./scores.js";

const LOG_SQRT_2PI = 0.9189385332046728;
/** A scale that falls to this share of its start is closing in on tied values, where the likelihood has no bound. */
const COLLAPSED = 1e-8;

export const notCollapsed = (scale: number): Range => [COLLAPSED * scale, Infinity];

/** Half the distance between the quartiles; or, if ties make that 0, a wider spread. */
export function robustSpread(sample: Sample): number {
  const { sorted } = sample;
  return (sorted.quantile(0.75) - sorted.quantile(0.25)) / 2 || sample.sd;
}

function normalLikelihood({ size, mean, sd }: Sample, location: number, scale: number): number {
  const spread = sd / scale;
  const offset = (mean - location) / scale;
  return -size * (log(scale) + LOG_SQRT_2PI + (spread * spread + offset * offset) / 2);
}

function logisticLikelihood(sample: Sample, location: number, scale: number): number {
  const [sizes, rests] = sample.sumsOf((block) => {
    kernel.standardiseEach(block, location, scale);
    kernel.foldDownEach(block);
    const odds = block.clone();
    kernel.expEach(odds, 1);
    kernel.log1pOfPositive(odds, odds.blank());
    return [block, odds];
  });
  return sizes - 2 * rests - sample.size * log(scale);
}

/** The Gumbel of maxima has a `side` of 1, and that of minima, which is the logarithm of a Weibull, has −1. */
function gumbelLikelihood(sample: Sample, side: number, location: number, scale: number): number {
  const hazards = sample.sumOf((block) => {
    kernel.standardiseEach(block, location, scale);
    kernel.expEach(block, -side);
  });
  return -hazards - sample.size * (log(scale) + (side * (sample.mean - location)) / scale);
}

export const normal: Recipe = {
  locations: ["mean"],
  plan({ exact, all }, { mean = all.mean, sd = mean === all.mean ? all.sd : all.spreadAbout(mean) }) {
    return {
      starts: [{ mean, sd }],
      solved: () => ({ mean: sd / Math.sqrt(all.size), sd: sd / Math.sqrt(2 * all.size) }),
      units: { mean: sd },
      shortcut: (at) => normalLikelihood(exact, at.mean, at.sd),
    };
  },
};

export const logistic: Recipe = {
  locations: ["location"],
  plan({ exact, all }, fixed) {
    const { location, scale, errors } = solveLogistic(all);
    return {
      starts: [{ location, scale: "location" in fixed ? all.spreadAbout(fixed.location) / LOGISTIC_SD : scale }],
      solved: errors && (() => errors),
      units: { location: scale },
      shortcut: (at) => logisticLikelihood(exact, at.location, at.scale),
    };
  },
};

export const gumbel: Recipe = {
  locations: ["location"],
  plan({ exact, all }, fixed) {
    const wide = fixed.location === undefined ? undefined : Math.max(all.sd, fixed.location - all.min);
    // Exact values that are all the least would start the scale at 0.
    const { location, scale, errors } = solveGumbel(exact.max === all.min ? all : exact, all, 1, fixed.scale ?? wide);
    return {
      starts: [{ location, scale }],
      solved: errors && (() => errors),
      units: { location: scale },
      shortcut: (at) => gumbelLikelihood(exact, 1, at.location, at.scale),
    };
  },
};

/**
 * From the information, in units of the scale. A bound z below the location, where the cdf is p, adds the curvature of its log
 * tail, p / (1 − p)². The kink adds one for each value that was not to be censored below it: each bound there stands for 1 / (1 − p) that were.
 */
function laplaceErrors({ exact, censored, all }: Data, { location, scale }: Values, fixed: Values): Values {
  if (!censored) return { location: scale / Math.sqrt(all.size) };
  const [lost = 0, bend = 0, across = 0, spread = 0] = censored.sorted.below(location).sumsOf((z) => {
    kernel.standardiseEach(z, location, scale);
    const cdf = z.clone();
    kernel.expEach(cdf, 1);
    kernel.affine(cdf, 0.5, 0);
    const tails = cdf.clone();
    kernel.affine(tails, -1, 1);
    const stoodFor = z.perPoint(1);
    kernel.divideEach(stoodFor, tails);
    const curvatures = times(times(cdf, stoodFor), stoodFor);
    const moments = times(curvatures, z);
    return [stoodFor, curvatures, moments, times(moments, z)];
  });
  const ofLocation = bend + Math.max(all.size - lost, 0);
  const ofScale = spread + exact.size;
  if ("scale" in fixed) return { location: scale / Math.sqrt(ofLocation) };
  const determinant = ofLocation * ofScale - across * across;
  return { location: scale * Math.sqrt(ofScale / determinant), scale: scale * Math.sqrt(ofLocation / determinant) };
}

export const laplace: Recipe = {
  locations: ["location"],
  plan(data, fixed) {
    const { exact, all } = data;
    const { location = all.median } = fixed;
    const distanceTo = (centre: number, sample: Sample): number =>
      -sample.sumOf((block) => {
        kernel.affine(block, 1, -centre);
        kernel.foldDownEach(block);
      });
    const scale = distanceTo(location, all) / all.size;
    return {
      starts: [{ location, scale }],
      solved: () => ({ scale: scale / Math.sqrt(all.size) }),
      units: { location: scale },
      kink: { name: "location", errors: (at) => laplaceErrors(data, at, fixed) },
      shortcut: (at) => -distanceTo(at.location, exact) / at.scale - exact.size * log(2 * at.scale),
    };
  },
};

/** With its scale held, the likelihood of a heavy-tailed family has a peak at each cluster of values. */
function heavyStarts(all: Sample, fixed: Values): Values[] {
  const shares =
    "scale" in fixed && !("location" in fixed) ? [0.5, 0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1] : [0.5];
  return shares.map((share) => ({ location: all.sorted.quantile(share), scale: fixed.scale ?? robustSpread(all) }));
}

export const cauchy: Recipe = {
  locations: ["location"],
  plan({ all }, fixed) {
    const starts = heavyStarts(all, fixed);
    const [{ scale }] = starts;
    return { starts, units: { location: scale }, reach: { scale: notCollapsed(scale) } };
  },
};

export const studentT: Recipe = {
  locations: ["location"],
  plan({ all }, fixed) {
    const starts = heavyStarts(all, fixed);
    const [{ scale }] = starts;
    return {
      starts: [...starts.map((start) => ({ df: 5, ...start })), { df: 1, ...starts[0] }],
      limits: [
        {
          held: { df: Infinity },
          start: { location: all.mean, scale: all.sd },
          says: "df is infinite, where the t is the normal. Fit normal instead",
        },
      ],
      units: { location: scale },
      reach: { scale: notCollapsed(scale), df: [0, 1e8] },
    };
  },
};

/** The logarithms of the values over their mean, and what taking them adds to a likelihood. */
function inLogs({ exact, all }: Data): { centre: number; logs: Pick<Data, "exact" | "all">; jacobian: number } {
  const centre = all.mean;
  const ofAll = all.map(all.logRatio(centre));
  const ofExact = exact === all ? ofAll : exact.map(all.logRatio(centre));
  return { centre, logs: { exact: ofExact, all: ofAll }, jacobian: -exact.size * (ofExact.mean + log(centre)) };
}

/** The shape and the scale of a family, from the placement of its logarithms. */
function fromLogs({ location, scale: spread, errors }: Placement, centre: number): Pick<Plan, "starts" | "solved"> {
  const shape = 1 / spread;
  const scale = centre * exp(location);
  return {
    starts: [{ shape, scale }],
    solved: errors && (() => ({ shape: shape * (shape * errors.scale), scale: scale * errors.location })),
  };
}

/** log(x / y), which keeps its digits where they are close. */
export function logRatio(x: number, y: number): number {
  return x < 2 * y && y < 2 * x ? kernel.log1p((x - y) / y) : log(x) - log(y);
}

export const logNormal: Recipe = {
  support: () => POSITIVE,
  plan(data, fixed): Plan {
    const { centre, logs, jacobian } = inLogs(data);
    const { mu = log(centre) + logs.all.mean } = fixed;
    const sigma = "mu" in fixed ? logs.all.spreadAbout(mu - log(centre)) : logs.all.sd;
    return {
      starts: [{ mu, sigma }],
      solved: () => ({ mu: sigma / Math.sqrt(logs.all.size), sigma: sigma / Math.sqrt(2 * logs.all.size) }),
      units: { mu: sigma },
      shortcut: (at) => normalLikelihood(logs.exact, at.mu - log(centre), at.sigma) + jacobian,
    };
  },
};

export const logLogistic: Recipe = {
  support: () => POSITIVE,
  plan(data, fixed): Plan {
    const { centre, logs, jacobian } = inLogs(data);
    const found = solveLogistic(logs.all);
    const wide = "scale" in fixed ? logs.all.spreadAbout(logRatio(fixed.scale, centre)) / LOGISTIC_SD : found.scale;
    return {
      ...fromLogs({ ...found, scale: wide }, centre),
      shortcut: (at) => logisticLikelihood(logs.exact, logRatio(at.scale, centre), 1 / at.shape) + jacobian,
    };
  },
};

export const weibull: Recipe = {
  support: () => POSITIVE,
  plan(data, fixed): Plan {
    const { centre, logs, jacobian } = inLogs(data);
    const wide = "scale" in fixed ? Math.max(logs.all.sd, logs.all.max - logRatio(fixed.scale, centre)) : undefined;
    const found = solveGumbel(logs.exact, logs.all, -1, "shape" in fixed ? 1 / fixed.shape : wide);
    return {
      ...fromLogs(found, centre),
      shortcut: (at) => gumbelLikelihood(logs.exact, -1, logRatio(at.scale, centre), 1 / at.shape) + jacobian,
    };
  },
};
