// The member of a family with a given mean and standard deviation.

import { checkNames, checkNumber } from "../../checks/arguments.js";
import { LOCATION, SHAPE, positive } from "../../checks/rules.js";
import { expm1, log, log1p } from "../../kernel/index.js";
import { type Family, anyMember, checkFamily } from "../base/family.js";
import type { Distribution } from "../base/types.js";
import { rootOf } from "./from-interval.js";

const CALL = "fromMoments";
const SD = positive(1e-300, 1e300);
/** A member fits if its moments are within this share of the sd, or within rounding. */
const FITS = 1e-6;

type Values = Record<string, number>;
type Make = (params: Values) => Distribution;
/** `ratio` is the square of the sd over the mean. */
type Solver = (mean: number, sd: number, ratio: number, make: Make) => Values;

const placed: Solver = (mean, sd, _, make) => {
  const standard = make({}),
    scale = sd / Math.sqrt(standard.variance);
  return { location: mean - scale * standard.mean, scale };
};

function ratioOf({ mean, variance }: Distribution): number {
  return variance === Infinity ? Infinity : variance / (mean * mean);
}

const shapeAndScale: Solver = (mean, _, ratio, make) => {
  const shape = rootOf((x) => ratio - ratioOf(make({ shape: x })), 3, SHAPE);
  return { shape, scale: mean / make({ shape }).mean };
};

const SOLVERS: Record<string, Solver> = {
  normal: (mean, sd) => ({ mean, sd }),
  laplace: placed,
  logistic: placed,
  gumbel: placed,
  weibull: shapeAndScale,
  logLogistic: shapeAndScale,
  uniform: (mean, sd) => ({ min: mean - Math.sqrt(3) * sd, max: mean + Math.sqrt(3) * sd }),
  logNormal: (mean, _, ratio) => ({ mu: log(mean) - log1p(ratio) / 2, sigma: Math.sqrt(log1p(ratio)) }),
  gamma: (mean, _, ratio) => ({ shape: 1 / ratio, rate: 1 / (ratio * mean) }),
  inverseGamma: (mean, _, ratio) => ({ shape: 2 + 1 / ratio, scale: mean * (1 + 1 / ratio) }),
  inverseGaussian: (mean, _, ratio) => ({ mean, shape: mean / ratio }),
  noncentralChiSquared: (mean, sd) => ({ df: 2 * mean - (sd * sd) / 2, lambda: (sd * sd) / 2 - mean }),
  negativeBinomial: (mean, sd) => ({ r: (mean * mean) / (sd * sd - mean), p: mean / (sd * sd) }),
  vonMises: (mean, sd, _, make) => ({ mean, kappa: rootOf((kappa) => make({ kappa }).variance - sd * sd, 1, SHAPE) }),
  beta(mean, sd) {
    const total = (mean / sd) * ((1 - mean) / sd) - 1;
    return { alpha: total * mean, beta: total * (1 - mean) };
  },
  pareto(mean, _, ratio) {
    const shape = 1 + Math.sqrt(1 + 1 / ratio);
    return { shape, scale: mean * (1 - 1 / shape) };
  },
  fisherF(mean, _, ratio) {
    const df2 = (2 * mean) / (mean - 1);
    return { df1: (2 * (df2 - 2)) / (ratio * (df2 - 4) - 2), df2 };
  },
  logUniform(mean, _, ratio, make) {
    const below = (span: number): Distribution => make({ min: 1 / (1 + expm1(span)), max: 1 }),
      unit = below(rootOf((span) => ratioOf(below(span)) - ratio, 1, positive(1e-12, 600)));
    return { min: (mean * unit.support.min) / unit.mean, max: mean / unit.mean };
  },
  binomial(mean, sd) {
    const n = Math.round(mean / (1 - (sd * sd) / mean));
    return { n, p: mean / n };
  },
  integers(mean, sd) {
    const half = (Math.sqrt(12 * sd * sd + 1) - 1) / 2;
    return { min: Math.round(mean - half), max: Math.round(mean + half) };
  },
};

/**
 * The member of a family of two parameters that has this mean and standard deviation.
 * @example fromMoments(logNormal, { mean: 30, sd: 12 });
 */
export function fromMoments<P>(family: Family<P, never>, moments: { mean: number; sd: number }): Distribution {
  const { name, usualNames } = checkFamily(CALL, family),
    named = checkNames(CALL, ["mean", "sd"], moments);
  if (!Object.hasOwn(SOLVERS, name))
    throw new TypeError(
      usualNames.length === 2
        ? `${CALL}: a mean and an sd do not settle a ${name}; try another family`
        : `${CALL}: family must have two parameters, as logNormal has, but ${name} has ${usualNames.length}`,
    );
  const mean = checkNumber(CALL, "mean", LOCATION, named.mean),
    sd = checkNumber(CALL, "sd", SD, named.sd),
    make = family as unknown as Make,
    message = `${CALL}: no ${name} has a mean of ${mean} and an sd of ${sd}; try another family`;
  let member: Distribution;
  try {
    member = make(SOLVERS[name](mean, sd, (sd / mean) * (sd / mean), (params) => anyMember(family, params)));
  } catch (cause) {
    throw new RangeError(message, { cause });
  }
  const allowed = FITS * sd + 1e-13 * Math.abs(mean),
    isInRange = sd > 1e-150 && sd < 1e150;
  if (Math.abs(member.mean - mean) <= allowed && (!isInRange || Math.abs(Math.sqrt(member.variance) - sd) <= allowed))
    return member;
  throw new RangeError(message);
}
