// All that is kept of a range of observations. Ranges merge in order, so who tallied them does not matter.

import { tallyLength } from "../../core/kernel/index.js";
import {
  NO_SHAPE,
  SHAPE_LENGTH,
  type Shape,
  mergeShapes,
  scaleShape,
  shapeFrom,
  shapeValues,
} from "../statistics/shape.js";
import { timesPowerOfTwo } from "../statistics/units.js";

/** The columns of a tally are the function, the controls, the weight if any, and the hits of a weighted event. */
export interface Layout {
  readonly controlMeans: readonly number[];
  readonly weighted: boolean;
  readonly selfNormalized: boolean;
  readonly isEvent: boolean;
  /** The volume that the mean is multiplied by. */
  readonly scale: number;
}

export function columnCount({ controlMeans, weighted, isEvent }: Layout): number {
  return 1 + controlMeans.length + (weighted ? (isEvent ? 2 : 1) : 0);
}

export function weightIndex({ controlMeans }: Layout): number {
  return 1 + controlMeans.length;
}

/** The extremes of a column over single draws, and its unit. */
export interface Range {
  /** The column counts in units of 2 to this power, which keeps its fourth powers within a double. */
  readonly exponent: number;
  readonly low: number;
  readonly high: number;
}

export interface Tally {
  /** The count, the means and the centred products of the observations: draws, or means of pairs or hypercubes. */
  readonly sums: readonly number[];
  readonly ranges: readonly Range[];
  /** What the controls, or the ratio to the weights, leave of the function. Hypercubes give one for each draw. */
  readonly residuals: Shape;
  /** The same without the controls, if there are any. */
  readonly uncontrolled: Shape;
  /** The function's mean over each hypercube. */
  readonly hypercubes: Shape;
  /** The weights of single draws, where an observation has several. */
  readonly weights: Shape;
  /** The function over the weight, counted by squared weights. It gives a ratio's variance without cancellation. */
  readonly ratios: Shape;
  /** The largest jump of the function among the first draws of a design. */
  readonly jump: number;
}

/** The unit of values that are all 0, which gives way to any other. */
export const ANY_EXPONENT = -1e308;

/** What takes values to a unit that is at least their own. */
export function unitFactor(from: number, to: number): number {
  return timesPowerOfTwo(1, from - to);
}

function inUnits(layout: Layout, tally: Tally, exponents: readonly number[]): Tally {
  const { sums, ranges, ratios } = tally;
  if (ranges.every(({ exponent }, i) => exponent === exponents[i])) return tally;
  const width = ranges.length;
  const factors = ranges.map(({ exponent }, i) => unitFactor(exponent, exponents[i]));
  const [own] = factors;
  const weight = factors[weightIndex(layout)] ?? 1;
  const factorAt = (cell: number): number =>
    cell < width ? factors[cell] : factors[Math.floor(cell / width) - 1] * factors[cell % width];
  const squaredWeights = ratios.count * weight * weight;
  return {
    sums: sums.map((sum, i) => (i === 0 ? sum : sum * factorAt(i - 1))),
    ranges: ranges.map(({ low, high }, i) => ({
      exponent: exponents[i],
      low: low * factors[i],
      high: high * factors[i],
    })),
    residuals: scaleShape(tally.residuals, own),
    uncontrolled: scaleShape(tally.uncontrolled, own),
    hypercubes: scaleShape(tally.hypercubes, own),
    weights: scaleShape(tally.weights, weight),
    ratios: shapeFrom([squaredWeights, squaredWeights && (ratios.mean * own) / weight, ratios.squares * own * own]),
    jump: tally.jump * own,
  };
}

export function emptyTally(layout: Layout): Tally {
  const width = columnCount(layout);
  return {
    sums: new Array<number>(tallyLength(width)).fill(0),
    ranges: new Array<Range>(width).fill({ exponent: ANY_EXPONENT, low: 0, high: 0 }),
    residuals: NO_SHAPE,
    uncontrolled: NO_SHAPE,
    hypercubes: NO_SHAPE,
    weights: NO_SHAPE,
    ratios: NO_SHAPE,
    jump: 0,
  };
}

/** The kernel's `mergeSums`, for sums so few that moving them there would cost more than a tenth of a block. */
function addSums(a: readonly number[], b: readonly number[], width: number): number[] {
  const share = b[0] / (a[0] + b[0]);
  const sums = a.slice();
  sums[0] += b[0];
  for (let i = 1, cell = 1 + width; i <= width; i++) {
    sums[i] += (b[i] - a[i]) * share;
    const weighted = (b[i] - a[i]) * share * a[0];
    for (let j = 1; j <= width; j++, cell++) sums[cell] += b[cell] + weighted * (b[j] - a[j]);
  }
  return sums;
}

export function mergeTallies(layout: Layout, first: Tally, second: Tally): Tally {
  if (first.sums[0] === 0) return second;
  const exponents = first.ranges.map(({ exponent }, i) => Math.max(exponent, second.ranges[i].exponent));
  const a = inUnits(layout, first, exponents);
  const b = inUnits(layout, second, exponents);
  return {
    sums: addSums(a.sums, b.sums, exponents.length),
    ranges: b.ranges.map(({ exponent, low, high }, i) => ({
      exponent,
      low: Math.min(low, a.ranges[i].low),
      high: Math.max(high, a.ranges[i].high),
    })),
    residuals: mergeShapes(a.residuals, b.residuals),
    uncontrolled: mergeShapes(a.uncontrolled, b.uncontrolled),
    hypercubes: mergeShapes(a.hypercubes, b.hypercubes),
    weights: mergeShapes(a.weights, b.weights),
    ratios: mergeShapes(a.ratios, b.ratios),
    jump: Math.max(a.jump, b.jump),
  };
}

/** The shapes of a tally, in their packed order. */
const SHAPES = ["residuals", "uncontrolled", "hypercubes", "weights", "ratios"] as const;

/** A tally as it is saved: the sums, and then all else. */
export function packTally(tally: Tally): Float64Array {
  const { sums, ranges, jump } = tally;
  const values = [...sums, jump];
  for (const name of SHAPES) values.push(...shapeValues(tally[name]));
  for (const { exponent, low, high } of ranges) values.push(exponent, low, high);
  return new Float64Array(values);
}

/** The lengths that a packed tally may have. The short form, of the first release, holds the sums alone. */
export function packedLengths(layout: Layout): [short: number, full: number] {
  const width = columnCount(layout);
  return [tallyLength(width), tallyLength(width) + 1 + SHAPES.length * SHAPE_LENGTH + 3 * width];
}

export function unpackTally(layout: Layout, packed: Float64Array): Tally {
  const width = columnCount(layout);
  const start = tallyLength(width);
  const [residuals, uncontrolled, hypercubes, weights, ratios] = SHAPES.map((_, i) =>
    shapeFrom(packed, start + 1 + i * SHAPE_LENGTH),
  );
  const sums: number[] = [];
  for (let i = 0; i < start; i++) sums.push(packed[i]);
  const ranges: Range[] = [];
  for (let i = 0, at = start + 1 + SHAPES.length * SHAPE_LENGTH; i < width; i++, at += 3) {
    const mean = packed[1 + i];
    ranges.push({ exponent: packed[at] ?? 0, low: packed[at + 1] ?? mean, high: packed[at + 2] ?? mean });
  }
  return {
    sums,
    ranges,
    residuals,
    uncontrolled,
    hypercubes,
    weights,
    ratios,
    jump: packed[start] ?? 0,
  };
}

/** A tally that was read from the short form, with the diagnostics of a part of its range. */
export function withDiagnostics(layout: Layout, short: Tally, part: Tally): Tally {
  // The short form has no units, so the part's go.
  const plain = inUnits(
    layout,
    part,
    part.ranges.map(() => 0),
  );
  return { ...plain, sums: short.sums, ratios: NO_SHAPE };
}
