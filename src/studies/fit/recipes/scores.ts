// Newton's method with exact derivatives, for the families whose likelihood has one peak and simple scores.

import { type Span, kernel, log } from "../../../core/kernel/index.js";
import type { Sample } from "../sample.js";

export const LOGISTIC_SD = Math.PI / Math.sqrt(3);
const GUMBEL_SD = Math.PI / Math.sqrt(6);
/** After a relative step this small, the next would be lost in rounding. */
const LAST_STEP = 1e-7;
const MOST_ITERATIONS = 100;

/** A location and a scale. They have errors if they are the maximum. */
export interface Placement {
  readonly location: number;
  readonly scale: number;
  readonly errors?: { readonly location: number; readonly scale: number };
}

/** Reserves the products of some terms and values. */
export function times(terms: Span, values: Span): Span {
  const products = terms.clone();
  kernel.multiplyEach(products, values);
  return products;
}

/**
 * The Gumbel of maxima has a `side` of 1, and that of minima −1. Its likelihood gives the location from the scale. The scale is
 * the one at which the mean of the exact values lies one scale past that of all values, tilted by their hazards.
 */
export function solveGumbel(exact: Sample, all: Sample, side: number, given: number | undefined): Placement {
  const edge = side > 0 ? all.min : all.max;
  const reach = side * (exact.mean - edge);
  let scale = given ?? all.sd / GUMBEL_SD;
  for (let iteration = 0, low = 0, high = Infinity; ; iteration++) {
    const [total, first, second] = all.sumsOf((block) => {
      kernel.standardiseEach(block, edge, side * scale);
      const hazards = block.clone();
      kernel.expEach(hazards, -1);
      const moments = times(hazards, block);
      kernel.multiplyEach(block, moments);
      return [hazards, moments, block];
    });
    const tilted = first / total;
    const information = 1 + second / total - tilted * tilted;
    const step = given === undefined ? (reach / scale - tilted - 1) / information : 0;
    if (Math.abs(step) < LAST_STEP || iteration === MOST_ITERATIONS) {
      const last = scale * (1 + step);
      const offset = log(total / exact.size) + tilted * step;
      const lean = tilted + offset;
      const unit = last / Math.sqrt(exact.size);
      const errors = {
        location: unit * Math.sqrt(1 + (lean * lean) / information),
        scale: unit / Math.sqrt(information),
      };
      return { location: edge - side * last * offset, scale: last, ...(iteration < MOST_ITERATIONS && { errors }) };
    }
    if (step > 0) low = scale;
    else high = scale;
    const next = scale * (1 + step);
    scale = next > low && next < high ? next : (low + high) / 2;
  }
}

/** The logistic's log-likelihood is concave in the slope and the intercept of its standard values, so it steps in those. */
export function solveLogistic(sample: Sample): Placement {
  const { size } = sample;
  const start = { location: sample.mean, scale: sample.sd / LOGISTIC_SD };
  let { location, scale } = start;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    // The score of z is 1 − 2·p for the cdf p, and its curvature is 2·p·(1 − p).
    const [p, pz, w, wz, wzz] = sample.sumsOf((z) => {
      kernel.standardiseEach(z, location, scale);
      const [cdf, weights] = [z.perPoint(1), z.clone()];
      kernel.expEach(weights, -1);
      kernel.affine(weights, 1, 1);
      kernel.divideEach(cdf, weights);
      kernel.affine(weights.set(cdf), -2, 2);
      kernel.multiplyEach(weights, cdf);
      const moments = times(weights, z);
      return [cdf, times(cdf, z), weights, moments, times(moments, z)];
    });
    const byIntercept = size - 2 * p;
    const bySlope = size + (size * (sample.mean - location)) / scale - 2 * pz;
    const determinant = w * (wzz + size) - wz * wz;
    const intercept = ((wzz + size) * byIntercept - wz * bySlope) / determinant;
    const slope = (w * bySlope - wz * byIntercept) / determinant;
    const reach = Math.max(Math.abs(intercept), Math.abs(slope));
    const share = Math.min(1, 0.5 / reach);
    scale /= 1 + share * slope;
    location -= share * intercept * scale;
    if (reach < LAST_STEP) {
      const errors = {
        location: scale * Math.sqrt((wzz + size) / determinant),
        scale: scale * Math.sqrt(w / determinant),
      };
      return { location, scale, errors };
    }
  }
  return start;
}

/** B(2k) / 2k, for the series of the digamma function, which hold from `SERIES_FROM`. */
const DIGAMMA_TERMS = [1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132, -691 / 32760];
const SERIES_FROM = 16;

/** log x − ψ(x), and ψ′(x) − 1 / x, in which nothing cancels for a large x. */
function digammaGaps(x: number): [gap: number, slope: number] {
  let [y, gap, slope] = [x, 0, 0];
  for (; y < SERIES_FROM; y++) {
    gap += 1 / y;
    slope += 1 / (y * y * (y + 1));
  }
  gap += 1 / (2 * y) - log(y / x);
  slope += 1 / (2 * y * y);
  for (let k = 0, power = 1 / (y * y); k < DIGAMMA_TERMS.length; k++, power /= y * y) {
    gap += DIGAMMA_TERMS[k] * power;
    slope += (2 * (k + 1) * DIGAMMA_TERMS[k] * power) / y;
  }
  return [gap, slope];
}

/** The shape of a gamma whose log mean exceeds its mean log by `gap`, by Minka's (2002) start and steps. The rate's error is relative. */
export function solveGamma(gap: number, size: number): { shape: number; shapeError: number; rateError: number } {
  let shape = (3 - gap + Math.sqrt((gap - 3) * (gap - 3) + 24 * gap)) / (12 * gap);
  for (let iteration = 0; iteration < 4; iteration++) {
    const [own, slope] = digammaGaps(shape);
    shape /= 1 - (own - gap) / (shape * slope);
  }
  const shapeError = 1 / Math.sqrt(size * digammaGaps(shape)[1]);
  return { shape, shapeError, rateError: Math.sqrt(1 / (size * shape) + (shapeError / shape) * (shapeError / shape)) };
}
