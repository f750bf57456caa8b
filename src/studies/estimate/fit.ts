// The value that a tally gives, and what is left to vary around it.

import { timesPowerOfTwo } from "../statistics/units.js";
import { type Layout, type Range, type Tally } from "./tally.js";

/** A control is dropped if the ones before it explain all but this share of its variance. */
const REDUNDANT = 1e-10;
/** Observations that vary by this share of the range of single draws vary by rounding alone. */
const CANCELLED = 1e-10;
/** A sum of squares this much smaller than the terms that it is the difference of has few digits left. */
const FEW_DIGITS = 1e-10;
const NO_DIGITS = 1e-14;
/** The share of its values that a perfect fit leaves. */
const SLOPE_ROUNDING = 1e-13;
/** A part of a variance that is below this share of the rest moves the error by under 5%. */
const SLIGHT_SHARE = 0.1;

export interface Fit {
  /** The value and its residuals are in units of 2 to this power. */
  readonly exponent: number;
  readonly value: number;
  /** The sum of squared residuals, over `df`, times `leverage`, is the variance of the value. */
  readonly squares: number;
  readonly df: number;
  readonly leverage: number;
  /** Whether the residuals are 0, but for rounding. */
  readonly flat: boolean;
}

/** The sum of squares that rounding alone could give to `count` observations of a column. */
function roundingSquares({ low, high }: Range, count: number): number {
  const noise = 2 * Number.EPSILON * Math.max(-low, high) + CANCELLED * (high - low);
  return count * noise * noise;
}

/** The sum of a column's squared deviations. */
export function squaresOf({ sums, ranges }: Pick<Tally, "sums" | "ranges">, column: number): number {
  return sums[1 + ranges.length + column * (ranges.length + 1)];
}

export function isConstant(tally: Pick<Tally, "sums" | "ranges">, column: number): boolean {
  return squaresOf(tally, column) <= roundingSquares(tally.ranges[column], tally.sums[0]);
}

/** How far a control's mean in the sample is from the one that the user gave, in the column's unit. */
export function controlOffset(
  { controlMeans }: Layout,
  { sums, ranges }: Pick<Tally, "sums" | "ranges">,
  index: number,
): number {
  return sums[2 + index] - timesPowerOfTwo(controlMeans[index], -ranges[1 + index].exponent);
}

/**
 * Least squares on the controls, eliminating one at a time. The value is the fit at their known means.
 * `onStep` hears of each elimination: column `i` loses `slope` times column `k`.
 */
export function regress(
  layout: Layout,
  tally: Pick<Tally, "sums" | "ranges">,
  onStep?: (i: number, k: number, slope: number) => void,
): Fit {
  const { sums, ranges } = tally;
  const width = ranges.length;
  const count = sums[0];
  const products = sums.slice(1 + width);
  const offsets = [sums[1], ...layout.controlMeans.map((_, i) => controlOffset(layout, tally, i))];
  let df = count - 1;
  let leverage = 1 / count;
  for (let k = 1; k < offsets.length; k++) {
    const pivot = products[k * width + k];
    // Pairing makes an odd control constant, and a slope on its rounding errors would be wild.
    if (!(pivot > Math.max(REDUNDANT * squaresOf(tally, k), roundingSquares(ranges[k], count)))) continue;
    df--;
    leverage += (offsets[k] * offsets[k]) / pivot;
    offsets.forEach((_, i) => {
      if (i === k) return;
      const slope = products[i * width + k] / pivot;
      offsets[i] -= slope * offsets[k];
      for (let j = 0; j < offsets.length; j++) products[i * width + j] -= slope * products[k * width + j];
      if (i === 0 || i > k) onStep?.(i, k, slope);
    });
  }
  const squares = products[0];
  const flat = squares <= Math.max(NO_DIGITS * squaresOf(tally, 0), roundingSquares(ranges[0], count));
  return { exponent: ranges[0].exponent, value: offsets[0], squares, df, leverage, flat };
}

/** A fit to the controls, where residuals that have cancelled away are taken from the blocks' own fits. */
export function controlled(layout: Layout, tally: Tally, draws?: Tally): Fit {
  const fit = draws ? withSlopesOf(draws, layout, tally) : regress(layout, tally);
  const { sums, ranges, residuals, uncontrolled } = tally;
  if (!(fit.squares < FEW_DIGITS * squaresOf(tally, 0)) || uncontrolled.count === 0) return fit;
  // A hypercube's mean varies no more than that of as many independent draws.
  const share = sums[0] / residuals.count;
  const squares = residuals.squares * share * Math.min(share, 1);
  const rounding = SLOPE_ROUNDING * Math.max(-ranges[0].low, ranges[0].high);
  return { ...fit, squares, flat: residuals.squares <= residuals.count * rounding * rounding };
}

/**
 * `regress` with the slopes of the single `draws`. A few scramblings cannot give slopes of their own, as one far draw moves the
 * function and a control together.
 */
function withSlopesOf(draws: Tally, layout: Layout, tally: Tally): Fit {
  const { sums, ranges } = tally;
  const [count, mean] = sums;
  const offsets = [mean, ...layout.controlMeans.map((_, i) => controlOffset(layout, tally, i))];
  const mixes = offsets.map((_, i) => offsets.map((_, j) => Number(i === j)));
  const slopes = regress(
    layout,
    draws,
    (i, k, slope) => (mixes[i] = mixes[i].map((share, j) => share - slope * mixes[k][j])),
  );
  // A control that was 0 at every draw has no share, and its offset may have overflowed.
  const mixed = (part: (i: number) => number): number =>
    mixes[0].reduce((sum, share, i) => (share === 0 ? sum : sum + share * part(i)), 0);
  const squares = mixed((i) => mixed((j) => sums[1 + ranges.length * (1 + i) + j]));
  const flat = squares <= Math.max(NO_DIGITS * squaresOf(tally, 0), roundingSquares(ranges[0], count));
  // The scramblings share the slopes, and so do not show their error. It is slight unless a few draws decide a control.
  const ofSlopes = (slopes.squares / slopes.df) * (slopes.leverage - 1 / draws.sums[0]) * count * (count - 1);
  return {
    exponent: ranges[0].exponent,
    value: mixed((i) => offsets[i]),
    squares: ofSlopes > SLIGHT_SHARE * squares ? squares + ofSlopes : squares,
    df: count - 1,
    leverage: 1 / count,
    flat,
  };
}

/** The ratio of the first two columns' means, with its variance by the delta method. */
export function ratio(tally: Tally): Fit {
  const { sums, ranges, ratios } = tally;
  const [count, top, bottom] = sums;
  const value = top / bottom;
  const terms = squaresOf(tally, 0);
  const expanded = terms - 2 * value * sums[2 + ranges.length] + value * value * squaresOf(tally, 1);
  const cancelled = expanded < FEW_DIGITS * terms;
  const stable = cancelled && ratios.count > 0;
  const squares = stable ? ratios.squares + ratios.count * (ratios.mean - value) * (ratios.mean - value) : expanded;
  const rounding = 16 * Number.EPSILON * Number.EPSILON * (terms + count * top * top);
  return {
    exponent: ranges[0].exponent - ranges[1].exponent,
    value,
    squares: squares / (bottom * bottom),
    df: count - 1,
    leverage: 1 / count,
    flat: squares <= (stable ? rounding : Math.max(rounding, NO_DIGITS * terms)),
  };
}
