// The shape of a sample, up to its fourth moment. Shapes merge without cancellation (Pébay, 2008).

import { type Span, kernel, reserve } from "../../core/kernel/index.js";

export interface Shape {
  readonly count: number;
  readonly mean: number;
  /** The sums of the powers of the deviations from the mean. */
  readonly squares: number;
  readonly cubes: number;
  readonly fourths: number;
  /** The sum of the deviations' sizes, and the largest. These are rough, as each is from the mean of its block. */
  readonly sizes: number;
  readonly largest: number;
}

export const SHAPE_LENGTH = 7;

export function shapeFrom(values: ArrayLike<number>, start = 0): Shape {
  const at = (index: number): number => values[start + index] ?? 0;
  return { count: at(0), mean: at(1), squares: at(2), cubes: at(3), fourths: at(4), sizes: at(5), largest: at(6) };
}

export const NO_SHAPE = /* @__PURE__ */ shapeFrom([]);

export function shapeValues({ count, mean, squares, cubes, fourths, sizes, largest }: Shape): number[] {
  return [count, mean, squares, cubes, fourths, sizes, largest];
}

/** The shape of values that are given as deviations from their mean. */
export function measureShape(deviations: Span, mean: number): Shape {
  const sums = reserve(5);
  kernel.sumPowers(sums, deviations);
  const { count } = deviations;
  return {
    count,
    mean,
    squares: sums.at(0),
    cubes: sums.at(1),
    fourths: sums.at(2),
    sizes: sums.at(3),
    largest: sums.at(4),
  };
}

export function mergeShapes(a: Shape, b: Shape): Shape {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const count = a.count + b.count;
  const p = a.count / count,
    q = b.count / count;
  const gap = b.mean - a.mean,
    between = gap * q * a.count * gap;
  // A block of one value has no deviation of its own.
  const lone = b.count === 1 ? Math.abs(gap) : 0;
  return {
    count,
    mean: a.mean + q * gap,
    squares: a.squares + (b.squares + between),
    cubes: a.cubes + b.cubes + between * gap * (p - q) + 3 * gap * (p * b.squares - q * a.squares),
    fourths:
      a.fourths +
      b.fourths +
      between * gap * gap * (p * p - p * q + q * q) +
      6 * gap * gap * (p * p * b.squares + q * q * a.squares) +
      4 * gap * (p * b.cubes - q * a.cubes),
    sizes: a.sizes + b.sizes + lone,
    largest: Math.max(a.largest, b.largest, lone),
  };
}

export function scaleShape({ count, mean, squares, cubes, fourths, sizes, largest }: Shape, factor: number): Shape {
  const squared = factor * factor;
  return {
    count,
    mean: mean * factor,
    squares: squares * squared,
    cubes: cubes * squared * factor,
    fourths: fourths * squared * squared,
    sizes: sizes * factor,
    largest: largest * factor,
  };
}

/** How many values of one size would hold the spread as unevenly as these do. */
export function spreadHolders({ squares, fourths }: Shape): number {
  return fourths > 0 ? squares * (squares / fourths) : Infinity;
}

/** The skewness of the sample's mean. */
export function skewOfMean({ squares, cubes }: Shape): number {
  return cubes / squares / Math.sqrt(squares) || 0;
}

// The spread rests on too few values if they are fewer than this, and the tail is heavy too. Breadth, the squared
// ratio of the mean deviation to the standard deviation, tells that: it is 0.64 for a normal, 0.34 for a standard
// log-normal, and falls to 0 where there is no variance. The limits come from the coverage matrix in the deep tests.
export const FEW_HOLDERS = 30;
const LEAST_BREADTH = 0.13;
/** Without the largest value, which a light tail may throw by chance. */
const LEAST_TRIMMED_BREADTH = 0.27;

export function isNarrow({ count, squares, sizes, largest }: Shape, caution = 1): boolean {
  return (
    sizes * sizes < caution * LEAST_BREADTH * count * squares ||
    (sizes - largest) * (sizes - largest) <
      caution * LEAST_TRIMMED_BREADTH * (count - 2) * (squares - largest * largest)
  );
}

/** Below this, allowing for skewness would change the coverage by well under 1%. */
const SLIGHT_SKEW = 0.1;

/** Student's quantile `t`, with the first term of the Cornish–Fisher expansion for a mean of that skewness. */
export function allowForSkew(t: number, skew: number): number {
  return Math.abs(skew) > SLIGHT_SKEW ? t + (Math.abs(skew) * (2 * t * t + 1)) / 6 : t;
}
