// From a block of observations to its tally.

import { Columns, type Span, kernel, reserve, tallyColumn } from "../../core/kernel/index.js";
import { NO_SHAPE, type Shape, measureShape, mergeShapes, shapeFrom } from "../statistics/shape.js";
import { exponentFor, timesPowerOfTwo } from "../statistics/units.js";
import { regress } from "./fit.js";
import { ANY_EXPONENT, type Layout, type Range, type Tally, unitFactor, weightIndex } from "./tally.js";

/** The columns at a block of draws. */
export interface Observed {
  readonly points: Span;
  readonly columns: Columns;
  /** The weights, and so the columns that hold them as a factor, are in units of 2 to this power. */
  readonly exponent: number;
}

/** Reserves a copy of the columns at some of the points. */
export function sliceOf({ points, columns, exponent }: Observed, start: number, end: number): Observed {
  const copy = new Columns(columns.width, end - start);
  for (let i = 0; i < columns.width; i++) copy.at(i).set(columns.at(i).slice(start, end));
  return { points: points.slice(start, end), columns: copy, exponent };
}

export interface Block {
  /** The draws, and their mirror images if they are paired. */
  readonly sides: readonly Observed[];
  readonly isHypercube: boolean;
  /** Whether it has enough rows to fit the controls to. All full blocks of a run agree on that. */
  readonly fitsControls: boolean;
  readonly seeksJumps: boolean;
}

function multiply(values: Span, factor: number): void {
  if (factor !== 1) kernel.affine(values, factor, 0);
}

/** Brings a column near 1 by a power of two, if it is far from there. */
function normalise(values: Span, exponent: number): Range {
  const [low, high] = kernel.extremesOf(values);
  const size = Math.max(-low, high);
  if (size === 0) return { exponent: ANY_EXPONENT, low, high };
  const power = exponentFor(size);
  const factor = timesPowerOfTwo(1, -power);
  multiply(values, factor);
  return { exponent: exponent + power, low: low * factor, high: high * factor };
}

/** Puts a column of both sides in one unit. */
function rangeOf(layout: Layout, { sides }: Block, index: number): Range {
  const holdsWeight = index <= weightIndex(layout);
  const ranges = sides.map((side) => normalise(side.columns.at(index), holdsWeight ? side.exponent : 0));
  if (ranges.length === 1) return ranges[0];
  const exponent = Math.max(ranges[0].exponent, ranges[1].exponent);
  const ends = ranges.flatMap(({ exponent: own, low, high }, i) => {
    const factor = unitFactor(own, exponent);
    multiply(sides[i].columns.at(index), factor);
    return [low * factor, high * factor];
  });
  return { exponent, low: Math.min(...ends), high: Math.max(...ends) };
}

function toNumbers(sums: Span): number[] {
  const values: number[] = [];
  for (let i = 0; i < sums.length; i++) values.push(sums.at(i));
  return values;
}

function weightsOf(layout: Layout, { sides }: Block): Shape {
  return sides
    .map(({ columns }) => shapeFrom(toNumbers(tallyColumn(columns.at(weightIndex(layout)).clone()))))
    .reduce(mergeShapes);
}

/** Jumps show between neighbours on a line. In more dimensions, only those that leave a gap in the values do. */
function jumpOf({ isEvent }: Layout, { sides }: Block): number {
  const { count } = sides[0].points;
  const keys = reserve(sides.length * count);
  const values = keys.blank();
  sides.forEach(({ points, columns }, i) => {
    keys.slice(i * count).set(points.width === 1 ? points : columns.at(0));
    values.slice(i * count).set(columns.at(0));
  });
  return kernel.largestJump(keys, values, reserve(2 * keys.count), isEvent);
}

/** Least squares through the origin, of the weighted function on the weight. */
function ratiosOf(columns: Columns): Shape {
  const residuals = columns.at(0).clone();
  const weights = columns.at(1);
  const squaredWeights = kernel.dot(weights, weights);
  if (squaredWeights === 0) return NO_SHAPE;
  const slope = kernel.dot(residuals, weights) / squaredWeights;
  kernel.addEach(residuals, weights, -slope);
  return shapeFrom([squaredWeights, slope, kernel.dot(residuals, residuals)]);
}

/** The residuals of the block's own fit, from the deviations that its tally left. */
function residualsOf(layout: Layout, block: Block, tally: Pick<Tally, "sums" | "ranges">): Shape {
  const [{ columns }] = block.sides;
  const [, mean, weight] = tally.sums;
  // The count of hits says all there is about a plain event.
  if (layout.isEvent && columns.width === 1) return NO_SHAPE;
  const eliminate = (i: number, k: number, slope: number): void => kernel.addEach(columns.at(i), columns.at(k), -slope);
  if (layout.selfNormalized) eliminate(0, 1, weight && mean / weight);
  else if (block.fitsControls) regress(layout, tally, eliminate);
  else return measureShape(columns.at(0), mean);
  return measureShape(columns.at(0), 0);
}

/** Reserves one row: the mean of each column. */
function meansOf(columns: Columns): Columns {
  const means = new Columns(columns.width, 1);
  for (let i = 0; i < columns.width; i++) means.at(i).put(0, kernel.sumOf(columns.at(i)) / columns.count);
  return means;
}

/** It overwrites the block's columns, and reserves more in the same scope. */
export function reduceBlock(layout: Layout, block: Block): Tally {
  const { sides, isHypercube } = block;
  const { columns } = sides[0];
  const ranges: Range[] = [];
  for (let i = 0; i < columns.width; i++) ranges.push(rangeOf(layout, block, i));
  const weights = layout.weighted && (isHypercube || sides.length > 1) ? weightsOf(layout, block) : NO_SHAPE;
  const jump = block.seeksJumps ? jumpOf(layout, block) : 0;
  for (let i = 0; i < columns.width && sides.length > 1; i++) {
    kernel.addEach(columns.at(i), sides[1].columns.at(i), 1);
    multiply(columns.at(i), 0.5);
  }
  const observations = isHypercube ? meansOf(columns) : columns;
  const ratios = layout.selfNormalized ? ratiosOf(observations) : NO_SHAPE;
  const own = toNumbers(columns.tally());
  const uncontrolled = block.fitsControls ? measureShape(columns.at(0), own[1]) : NO_SHAPE;
  const residuals = residualsOf(layout, block, { sums: own, ranges });
  const sums = isHypercube ? toNumbers(observations.tally()) : own;
  const hypercubes = isHypercube ? shapeFrom([1, sums[1]]) : NO_SHAPE;
  return { sums, ranges, residuals, uncontrolled, hypercubes, weights, ratios, jump };
}
