// Values that were rounded, given back the digits that they lost.
//
// Ties among continuous values are a poor fit to any density. So each rounded value stands for its cell, the family is fitted to
// the cells' probabilities, and each value is drawn again from that fit within its cell. If the family is right, the result is a
// sample from it, however coarse the cells. If it is wrong, the counts in the cells are as far off as they were.

import { exponentOf, significant } from "../../core/checks/format.js";
import type { LawDistribution } from "../../core/distributions/base/law.js";
import { log, pow } from "../../core/kernel/index.js";
import { TURN } from "./recipes/angles.js";

/** The values that were rounded to one. */
export interface Cell {
  readonly low: number;
  readonly high: number;
  readonly count: number;
}

interface Tie {
  readonly value: number;
  count: number;
}

/** Ties that add less than this to Anderson and Darling's statistic move a p-value of 0.05 by about a tenth of itself at most. */
const NEGLIGIBLE = 0.02;
/** Values within this share of the spread are equal but for arithmetic, as 0.3 and 0.1 + 0.2 are. */
const NOISE = 1e-7;
/** A step is at least this many times as wide. */
const CLEAR_STEP = 1000;
const MOST_DIGITS = 6;
/** A cell whose probability underflows counts as this. */
const LEAST_MASS = 1e-300;

function tiesOf(values: Float64Array, counts: Float64Array): Tie[] {
  const noise = NOISE * (values[(3 * values.length) >> 2] - values[values.length >> 2]);
  // Exact values that crowd together, as at a pole, have gaps of every size.
  const isCrowded = values.some((x, i) => x - values[i - 1] > noise && x - values[i - 1] < CLEAR_STEP * noise);
  const tolerance = isCrowded ? 0 : noise;
  const ties: Tie[] = [];
  values.forEach((value, i) => {
    const last = ties.at(-1);
    if (last && value - last.value <= tolerance) last.count += counts[i];
    else ties.push({ value, count: counts[i] });
  });
  return ties;
}

/** What the ties add to the statistic, even if each lies at its own quantile. */
function costOf(ties: readonly Tie[], size: number): number {
  let below = 0;
  let cost = 0;
  for (const { count } of ties) {
    const rank = below + count / 2;
    cost += (count * (count * count - 1)) / (12 * rank * (size - rank));
    below += count;
  }
  return cost;
}

/** The step at each value. It is the least gap, or the unit of the last digit where values have only so many significant ones. */
function stepOf(values: readonly number[]): (x: number) => number {
  const least = values.reduce((gap, x, i) => (i > 0 ? Math.min(gap, x - values[i - 1]) : gap), Infinity);
  for (let digits = 1; digits <= MOST_DIGITS; digits++) {
    if (values.some((x) => significant(x, digits) !== x)) continue;
    const stepAt = (x: number): number => (x === 0 ? least : Math.max(least, pow(10, exponentOf(x) + 1 - digits)));
    // One round number, such as a greatest value of 100, shows nothing.
    if (values.filter((x) => stepAt(x) > 2 * least).length > 1) return stepAt;
  }
  return () => least;
}

/** The share of a step that lies below a value which was rounded to the nearest, down or up. */
const SHARES_BELOW = [0.5, 0, 1];

/** For each way of rounding, the cells of distinct values in rising order. It gives nothing if their ties do not matter. */
export function roundingsOf(values: Float64Array, counts: Float64Array, size: number): Cell[][] | undefined {
  const ties = tiesOf(values, counts);
  if (costOf(ties, size) < NEGLIGIBLE) return undefined;
  const stepAt = stepOf(ties.map(({ value }) => value));
  // The step on one side of a power of ten is the smaller.
  const stepTo = (side: number, value: number): number => stepAt(value + (side * stepAt(value)) / 100);
  return SHARES_BELOW.map((below) =>
    ties.map(({ value, count }) => ({
      low: value - below * stepTo(-1, value),
      high: value + (1 - below) * stepTo(1, value),
      count,
    })),
  );
}

/** The probabilities at a cell's ends, from the nearer tail, and the value at any between them. */
function spanOf(member: LawDistribution, { low, high }: Cell): [number, number, (p: number) => number] {
  if (member.member?.handle.name === "vonMises") {
    // A cell of angles may lie in any turn, or across the end of the support.
    const [from, to] = [low, high].map((angle) => {
      const turns = Math.round((angle - member.mean) / TURN);
      return turns + member.cdf(angle - turns * TURN);
    });
    return [from, to, (p) => member.quantile(p - Math.floor(p)) + Math.floor(p) * TURN];
  }
  const before = member.cdf(low);
  return before < 0.5 ? [before, member.cdf(high), member.quantile] : [member.sf(high), member.sf(low), member.isf];
}

export function likelihoodOfCells(member: LawDistribution, cells: readonly Cell[]): number {
  return cells.reduce((sum, cell) => {
    const [from, to] = spanOf(member, cell);
    return sum + cell.count * log(Math.max(to - from, LEAST_MASS));
  }, 0);
}

/** Each value at one of the `shares` of the way through its cell: by probability, or by length where the cell has none. */
export function spreadOver(cells: readonly Cell[], shares: Float64Array, member: LawDistribution): Float64Array {
  const values = new Float64Array(shares.length);
  let next = 0;
  for (const cell of cells) {
    const span = spanOf(member, cell);
    const [from, to, valueAt] = span[1] - span[0] > LEAST_MASS ? span : [cell.low, cell.high, (x: number) => x];
    for (const end = next + cell.count; next < end; next++) values[next] = valueAt(from + shares[next] * (to - from));
  }
  return values;
}
