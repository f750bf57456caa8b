// From a block of observations to its tally.

import { BLOCK, machine } from "../kernel/machine.js";
import { tallyLength } from "../statistics/tally.js";
import { regress } from "./fit.js";
import { NO_SHAPE, type Shape, measureShape, mergeShapes, shapeFrom } from "./shape.js";
import {
  ANY_EXPONENT,
  type Layout,
  type Range,
  type Tally,
  columnCount,
  timesPowerOfTwo,
  unitFactor,
  weightIndex,
} from "./tally.js";

/** Columns lie this far apart, which leaves room for padding. */
export const STRIDE = BLOCK + 8;

/** The columns at a block of draws. */
export interface Observed {
  readonly points: number;
  readonly columns: number;
  /** The weights, and so the columns that hold them as a factor, are in units of 2 to this power. */
  readonly exponent: number;
}

export interface Block {
  /** The draws, and their mirror images if they are paired. */
  readonly sides: readonly Observed[];
  readonly count: number;
  readonly isHypercube: boolean;
  /** Whether it has enough rows to fit the controls to. All full blocks of a run agree on that. */
  readonly fitsControls: boolean;
  /** The width of the points, if the function's jumps are to be looked for. */
  readonly jumpWidth: number | undefined;
}

/** Columns within this range of sizes keep the unit 1. */
const SMALLEST_PLAIN = 1e-30;
const LARGEST_PLAIN = 1e30;

export function columnAt(columns: number, index: number): number {
  return columns + 8 * STRIDE * index;
}

export function extremesOf(values: number, count: number): [number, number] {
  const m = machine();
  return m.scoped(() => {
    const extremes = m.reserve(2);
    m.kernel.findExtremes(extremes, values, count);
    return [m.at(extremes, 0), m.at(extremes, 1)];
  });
}

function multiply(values: number, count: number, factor: number): void {
  if (factor !== 1) machine().kernel.affineWithin(values, count, factor, 0, -Infinity, Infinity);
}

/** Brings a column near 1 by a power of two, if it is far from there. */
function normalise(values: number, count: number, exponent: number): Range {
  const [low, high] = extremesOf(values, count);
  const size = Math.max(-low, high);
  if (size === 0) return { exponent: ANY_EXPONENT, low, high };
  if ((size > SMALLEST_PLAIN && size < LARGEST_PLAIN) || size === Infinity) return { exponent, low, high };
  const power = Math.max(Math.min(Math.round(machine().kernel.log(size) / Math.LN2), 1000), -1000);
  const factor = timesPowerOfTwo(1, -power);
  multiply(values, count, factor);
  return { exponent: exponent + power, low: low * factor, high: high * factor };
}

/** Puts a column of both sides in one unit. */
function rangeOf(layout: Layout, { sides, count }: Block, index: number): Range {
  const holdsWeight = index <= weightIndex(layout);
  const ranges = sides.map((side) => normalise(columnAt(side.columns, index), count, holdsWeight ? side.exponent : 0));
  if (ranges.length === 1) return ranges[0];
  const exponent = Math.max(ranges[0].exponent, ranges[1].exponent);
  const ends = ranges.flatMap(({ exponent: own, low, high }, i) => {
    const factor = unitFactor(own, exponent);
    multiply(columnAt(sides[i].columns, index), count, factor);
    return [low * factor, high * factor];
  });
  return { exponent, low: Math.min(...ends), high: Math.max(...ends) };
}

/** Tallies columns, and leaves their deviations in them. */
function sumsOf(columns: number, width: number, count: number): number[] {
  const m = machine();
  return m.scoped(() => {
    const sums = m.reserve(tallyLength(width));
    m.kernel.tallyColumns(sums, columns, STRIDE, width, count);
    const values: number[] = [];
    for (let i = 0; i < tallyLength(width); i++) values.push(m.at(sums, i));
    return values;
  });
}

function weightsOf(layout: Layout, { sides, count }: Block): Shape {
  const m = machine();
  return sides
    .map(({ columns }) => m.scoped(() => sumsOf(m.duplicate(columnAt(columns, weightIndex(layout)), count), 1, count)))
    .map((sums) => shapeFrom(sums))
    .reduce(mergeShapes);
}

/** Jumps show between neighbours on a line. In more dimensions, only those that leave a gap in the values do. */
function jumpOf({ isEvent }: Layout, { sides, count, jumpWidth }: Block): number {
  const m = machine();
  return m.scoped(() => {
    const total = sides.length * count;
    const keys = m.reserve(total),
      values = m.reserve(total);
    sides.forEach(({ points, columns }, i) => {
      m.copy(keys + 8 * i * count, jumpWidth === 1 ? points : columns, count);
      m.copy(values + 8 * i * count, columns, count);
    });
    return m.kernel.largestJump(keys, values, total, isEvent);
  });
}

/** Least squares through the origin, of the weighted function on the weight. */
function ratiosOf(columns: number, count: number): Shape {
  const m = machine();
  const weights = columnAt(columns, 1),
    squaredWeights = m.kernel.dot(weights, weights, count);
  if (squaredWeights === 0) return NO_SHAPE;
  const slope = m.kernel.dot(columns, weights, count) / squaredWeights;
  return m.scoped(() => {
    const residuals = m.duplicate(columns, count);
    m.kernel.addEach(residuals, weights, count, -slope);
    return shapeFrom([squaredWeights, slope, m.kernel.dot(residuals, residuals, count)]);
  });
}

/** The residuals of the block's own fit, from the deviations that `sumsOf` left. */
function residualsOf(layout: Layout, block: Block, tally: Pick<Tally, "sums" | "ranges">): Shape {
  const { count } = block,
    [{ columns }] = block.sides;
  const [, mean, weight] = tally.sums;
  // The count of hits says all there is about a plain event.
  if (layout.isEvent && tally.ranges.length === 1) return NO_SHAPE;
  const eliminate = (i: number, k: number, slope: number): void =>
    machine().kernel.addEach(columnAt(columns, i), columnAt(columns, k), count, -slope);
  if (layout.selfNormalized) eliminate(0, 1, weight && mean / weight);
  else if (block.fitsControls) regress(layout, tally, eliminate);
  else return measureShape(columns, count, mean);
  return measureShape(columns, count, 0);
}

/** Reserves one row: the mean of each column. */
function meansOf(columns: number, width: number, count: number): number {
  const m = machine();
  const means = m.reserve(STRIDE * width);
  for (let i = 0; i < width; i++) m.f64[columnAt(means, i) / 8] = m.kernel.sumOf(columnAt(columns, i), count) / count;
  return means;
}

/** It overwrites the block's columns. */
export function reduceBlock(layout: Layout, block: Block): Tally {
  const { kernel } = machine();
  const { sides, count, isHypercube } = block;
  const { columns } = sides[0],
    width = columnCount(layout);
  const ranges: Range[] = [];
  for (let i = 0; i < width; i++) ranges.push(rangeOf(layout, block, i));
  const weights = layout.weighted && (isHypercube || sides.length > 1) ? weightsOf(layout, block) : NO_SHAPE;
  const jump = block.jumpWidth === undefined ? 0 : jumpOf(layout, block);
  for (let i = 0; i < width && sides.length > 1; i++) {
    kernel.addEach(columnAt(columns, i), columnAt(sides[1].columns, i), count, 1);
    multiply(columnAt(columns, i), count, 0.5);
  }
  const observations = isHypercube ? meansOf(columns, width, count) : columns;
  const ratios = layout.selfNormalized ? ratiosOf(observations, isHypercube ? 1 : count) : NO_SHAPE;
  const own = sumsOf(columns, width, count);
  const uncontrolled = block.fitsControls ? measureShape(columns, count, own[1]) : NO_SHAPE;
  const residuals = residualsOf(layout, block, { sums: own, ranges });
  const sums = isHypercube ? sumsOf(observations, width, 1) : own;
  const hypercubes = isHypercube ? shapeFrom([1, sums[1]]) : NO_SHAPE;
  return { sums, ranges, residuals, uncontrolled, hypercubes, weights, ratios, jump };
}
