// Families that are one shape with a location and a scale, and those whose logarithms are.

import { POSITIVE } from "../../checks/rules.js";
import { type Span, exp, kernel, log } from "../../kernel/index.js";
import type { Data } from "../data.js";
import type { Values } from "../observations.js";
import type { Plan, Range, Recipe } from "../plan.js";
import type { Sample } from "../sample.js";

const LOG_SQRT_2PI = 0.9189385332046728;
const LOGISTIC_SD = Math.PI / Math.sqrt(3);
const GUMBEL_SD = Math.PI / Math.sqrt(6);
/** A scale that falls to this share of its start is closing in on tied values, where the likelihood has no bound. */
const COLLAPSED = 1e-8;

export const notCollapsed = (scale: number): Range => [COLLAPSED * scale, Infinity];

/** Half the distance between the quartiles; or, if ties make that 0, a wider spread. */
export function robustSpread(sample: Sample): number {
  const { sorted } = sample;
  return (sorted.quantile(0.75) - sorted.quantile(0.25)) / 2 || sample.sd;
}

function normalLikelihood({ size, mean, sd }: Sample, location: number, scale: number): number {
  const spread = sd / scale,
    offset = (mean - location) / scale;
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

/**
 * The location and the scale of a Gumbel, whose likelihood gives the first from the second. Newton's method then finds the
 * scale at which the exact values' mean lies one scale past that of all values, tilted by their hazards.
 */
function solveGumbel(exact: Sample, all: Sample, side: number, given: number | undefined): [number, number] {
  const edge = side > 0 ? all.min : all.max,
    reach = side * (exact.mean - edge);
  let scale = given ?? all.sd / GUMBEL_SD;
  for (let iteration = 0, low = 0, high = Infinity; ; iteration++) {
    const [total, first, second] = all.sumsOf((block): Span[] => {
      kernel.standardiseEach(block, edge, side * scale);
      const hazards = block.clone();
      kernel.expEach(hazards, -1);
      const moments = hazards.clone();
      kernel.multiplyEach(moments, block);
      kernel.multiplyEach(block, moments);
      return [hazards, moments, block];
    });
    const tilted = first / total,
      step = given === undefined ? (reach / scale - tilted - 1) / (1 + second / total - tilted * tilted) : 0;
    if (!(Math.abs(step) > 1e-8) || iteration > 100) {
      const last = scale * (1 + (step || 0));
      return [edge - side * last * (log(total / exact.size) + tilted * (step || 0)), last];
    }
    if (step > 0) low = scale;
    else high = scale;
    const next = scale * (1 + step);
    scale = next > low && next < high ? next : (low + high) / 2;
  }
}

export const normal: Recipe = {
  locations: ["mean"],
  plan({ exact, all }, { mean = all.mean, sd = mean === all.mean ? all.sd : all.spreadAbout(mean) }) {
    return {
      starts: [{ mean, sd }],
      isSolved: true,
      units: { mean: sd },
      shortcut: (at) => normalLikelihood(exact, at.mean, at.sd),
    };
  },
};

export const logistic: Recipe = {
  locations: ["location"],
  plan({ exact, all }, { location = all.mean, scale = all.spreadAbout(location) / LOGISTIC_SD }) {
    return {
      starts: [{ location, scale }],
      units: { location: scale },
      shortcut: (at) => logisticLikelihood(exact, at.location, at.scale),
    };
  },
};

export const gumbel: Recipe = {
  locations: ["location"],
  plan({ exact, all }, fixed) {
    const wide = fixed.location === undefined ? undefined : Math.max(all.sd, fixed.location - all.min),
      [location, scale] = solveGumbel(all, all, 1, fixed.scale ?? wide);
    return {
      starts: [{ location, scale }],
      isSolved: true,
      units: { location: scale },
      shortcut: (at) => gumbelLikelihood(exact, 1, at.location, at.scale),
    };
  },
};

export const laplace: Recipe = {
  locations: ["location"],
  plan({ exact, all }, { location = all.sorted.quantile(0.5) }) {
    const distanceTo = (centre: number, sample: Sample): number =>
      -sample.sumOf((block) => {
        kernel.affine(block, 1, -centre);
        kernel.foldDownEach(block);
      });
    const scale = distanceTo(location, all) / all.size;
    return {
      starts: [{ location, scale }],
      isSolved: true,
      units: { location: scale },
      kink: { name: "location", standardError: (at) => at.scale / Math.sqrt(all.size) },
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
    const starts = heavyStarts(all, fixed),
      [{ scale }] = starts;
    return { starts, units: { location: scale }, reach: { scale: notCollapsed(scale) } };
  },
};

export const studentT: Recipe = {
  locations: ["location"],
  plan({ all }, fixed) {
    const starts = heavyStarts(all, fixed),
      [{ scale }] = starts;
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
  const centre = all.mean,
    ofAll = all.map(all.logRatio(centre)),
    ofExact = exact === all ? ofAll : exact.map(all.logRatio(centre));
  return { centre, logs: { exact: ofExact, all: ofAll }, jacobian: -exact.size * (ofExact.mean + log(centre)) };
}

/** log(x / y), which keeps its digits where they are close. */
export function logRatio(x: number, y: number): number {
  return x < 2 * y && y < 2 * x ? kernel.log1p((x - y) / y) : log(x) - log(y);
}

export const logNormal: Recipe = {
  support: () => POSITIVE,
  plan(data, fixed): Plan {
    const { centre, logs, jacobian } = inLogs(data),
      { mu = log(centre) + logs.all.mean } = fixed,
      sigma = "mu" in fixed ? logs.all.spreadAbout(mu - log(centre)) : logs.all.sd;
    return {
      starts: [{ mu, sigma }],
      isSolved: true,
      units: { mu: sigma },
      shortcut: (at) => normalLikelihood(logs.exact, at.mu - log(centre), at.sigma) + jacobian,
    };
  },
};

export const logLogistic: Recipe = {
  support: () => POSITIVE,
  plan(data, fixed): Plan {
    const { centre, logs, jacobian } = inLogs(data),
      { scale = centre * exp(logs.all.mean) } = fixed;
    return {
      starts: [{ shape: LOGISTIC_SD / logs.all.spreadAbout(logRatio(scale, centre)), scale }],
      shortcut: (at) => logisticLikelihood(logs.exact, logRatio(at.scale, centre), 1 / at.shape) + jacobian,
    };
  },
};

export const weibull: Recipe = {
  support: () => POSITIVE,
  plan(data, fixed): Plan {
    const { centre, logs, jacobian } = inLogs(data),
      wide = "scale" in fixed ? Math.max(logs.all.sd, logs.all.max - logRatio(fixed.scale, centre)) : undefined,
      [location, spread] = solveGumbel(logs.exact, logs.all, -1, "shape" in fixed ? 1 / fixed.shape : wide);
    return {
      starts: [{ shape: 1 / spread, scale: centre * exp(location) }],
      isSolved: true,
      shortcut: (at) => gumbelLikelihood(logs.exact, -1, logRatio(at.scale, centre), 1 / at.shape) + jacobian,
    };
  },
};
