// Tests of whether data came from a distribution.

import { checkNames, checkNumber } from "../../core/checks/arguments.js";
import { type Numbers, copyNumbers, firstUnordered, lengthOf } from "../../core/checks/arrays.js";
import { FINITE, LARGEST, wholeFrom } from "../../core/checks/rules.js";
import { type Scalar, checkHasFunctions } from "../../core/distributions/base/scalar.js";
import type { Distribution } from "../../core/distributions/base/types.js";
import { chiSquared } from "../../core/distributions/families/chi-squared.js";
import { BLOCK, Fn, copyIn, eachPiece, kernel, pow, reserve, scoped, stepDouble } from "../../core/kernel/index.js";
import { kolmogorovTail } from "./kolmogorov.js";

export interface FitResult {
  statistic: number;
  /** The chance of a statistic this large if the data do come from the distribution. */
  pValue: number;
}

const BINS = wholeFrom(2, 100000);
/** Cells are joined until each expects this many values. */
const LEAST_EXPECTED = 5;

/** A cell is split again if one beside it has this many times its mass. */
const DWARFED = 10;
/** A gap that shrinks by less than this for rounding is left as it is. */
const NO_DIFFERENCE = 1e-12;

/** The largest gap from the steps of sorted data to the cdf, taken `below` doubles before each value and `above` after. */
function gapTo(sorted: Float64Array, expected: Scalar, below: number, above: number): number {
  let gap = 0;
  eachPiece(sorted, BLOCK, (values, start) => {
    const before = below + above > 0 ? values.clone() : values;
    kernel.stepEach(before, -below);
    kernel.stepEach(values, above);
    for (const points of new Set([values, before])) expected.evaluateEach(Fn.Cdf, points);
    gap = Math.max(gap, kernel.largestGap(values, before, start, sorted.length));
  });
  return gap;
}

/**
 * The two-sided Kolmogorov–Smirnov test. For a discrete distribution its p-value is too large, never too small.
 * @example ksTest(draws, normal()).pValue;
 */
export function ksTest(data: Numbers, distribution: Distribution): FitResult {
  const expected = checkHasFunctions("ksTest", "distribution", distribution);
  const sorted = copyNumbers("ksTest", "data", FINITE, data, Infinity).sort();
  let statistic = gapTo(sorted, expected, Number(expected.hasAtoms), 0);
  if (!expected.discrete && firstUnordered(sorted, true) >= 0) {
    // Beside a pole, much of a continuous distribution rounds to one double.
    const rounded = gapTo(sorted, expected, 1, 1);
    if (rounded < statistic - NO_DIFFERENCE) statistic = rounded;
  }
  return { statistic, pValue: kolmogorovTail(statistic, sorted.length) };
}

/** The values up to `edge`, and above the cell before. `reached` is the cdf there. */
interface Cell {
  edge: number;
  reached: number;
}

/** Parts the mass above `from`, up to the end of a cell, into at most `bins` cells of about equal mass. */
function split(expected: Scalar, from: number, last: Cell, bins: number, least: number): Cell[] {
  const steps = Array.from({ length: bins - 1 }, (_, i) => from + ((last.reached - from) * (i + 1)) / bins);
  const quantiles = [...expected.quantile(steps)];
  const cells: Cell[] = [];
  for (const edge of expected.hasAtoms ? quantiles.flatMap((x) => [stepDouble(x, -1), x]) : quantiles) {
    const reached = expected.cdf(edge);
    if (reached - (cells.at(-1)?.reached ?? from) >= least && last.reached - reached >= least)
      cells.push({ edge, reached });
  }
  return [...cells, last];
}

/** A heavy atom takes the place of many cells, and leaves what is beside it in one. So that is split again. */
function cellsOf(expected: Scalar, bins: number, least: number): Cell[] {
  const cells = split(expected, 0, { edge: Infinity, reached: 1 }, bins, least);
  const massOf = (i: number): number => (i in cells ? cells[i].reached - (cells[i - 1]?.reached ?? 0) : 0);
  for (let i = 0; i < cells.length && cells.length < bins && expected.hasAtoms; i++) {
    if (massOf(i) < 2 * least || DWARFED * massOf(i) > Math.max(massOf(i - 1), massOf(i + 1))) continue;
    const room = Math.max(2, Math.ceil((bins - cells.length) / 2));
    const parts = split(expected, cells[i - 1]?.reached ?? 0, cells[i], room, least);
    cells.splice(i, 1, ...parts);
    if (parts.length > 1) i--;
  }
  return cells;
}

/** Whether any value lies where the distribution has nothing. */
function anyImpossible(values: Float64Array, expected: Scalar): boolean {
  const { min, max } = expected.support;
  // A numerical density is 0 wherever a formula underflows, and any density may be 0 at an end.
  const knowsGaps = expected.discrete || (expected.hasDensity && !expected.hasAtoms && !expected.traits.hasRoughTails);
  let found = false;
  eachPiece(values, BLOCK, (points) => {
    found ||= kernel.firstOutside(points, min, max, expected.whole) >= 0;
    if (found || !knowsGaps) return;
    const inner = expected.discrete
      ? points
      : points.slice(0, kernel.keepWithin(points, points.count, points, stepDouble(min, 1), stepDouble(max, -1)));
    if (inner.count > 0) expected.evaluateEach(Fn.LogPdf, inner);
    found = !kernel.allWithin(inner, -LARGEST, Infinity);
  });
  return found;
}

/**
 * Pearson's chi-square test, on cells of about equal probability. A value that the distribution cannot take gives a p-value of 0.
 * @example chiSquareTest(draws, poisson({ lambda: 4 })).pValue;
 */
export function chiSquareTest(
  data: Numbers,
  distribution: Distribution,
  options?: { bins?: number },
): FitResult & { df: number } {
  const call = "chiSquareTest";
  const expected = checkHasFunctions(call, "distribution", distribution);
  const n = lengthOf(call, "data", data);
  const usualBins = Math.max(2, Math.ceil(2 * pow(n, 0.4)));
  const bins = checkNumber(call, "bins", BINS, checkNames(call, ["bins"], options).bins ?? usualBins);
  const values = copyNumbers(call, "data", FINITE, data, Infinity);
  const cells = cellsOf(expected, bins, LEAST_EXPECTED / n);
  const edges = cells.map(({ edge }) => edge),
    masses = cells.map(({ reached }, i) => reached - (cells[i - 1]?.reached ?? 0));
  const df = cells.length - 1;
  if (anyImpossible(values, expected)) return { statistic: Infinity, df, pValue: 0 };
  if (df === 0)
    throw new RangeError(`${call}: ${n} values are too few for two cells that each expect ${LEAST_EXPECTED}`);
  const statistic = scoped(() => {
    const counts = reserve(df + 1).fill(0),
      cuts = copyIn(edges);
    eachPiece(values, BLOCK, (piece) => kernel.countCells(counts, cuts, df, piece));
    return kernel.pearson(counts, copyIn(masses), df + 1, n);
  });
  return { statistic, df, pValue: chiSquared({ df }).sf(statistic) };
}
