// Reductions of a block of values.
//
// A tally of rows is their count, their means, and the sums of products of their deviations from
// those means. Two tallies merge without cancellation (Chan, Golub and LeVeque, 1983).

import { addAt, at, bytes, put } from "../layout";
import { add, both, laneSum, mul, sub } from "../math/lanes";
import { square } from "../math/scalar";
import { dot } from "../composition/cholesky";

function centredSum(values: usize, count: i32, centre: f64): f64 {
  let even = both(0),
    odd = both(0),
    i = 0;
  for (const centres = both(centre); i + 4 <= count; i += 4) {
    even = add(even, sub(v128.load(values + bytes(i)), centres));
    odd = add(odd, sub(v128.load(values + bytes(i), 16), centres));
  }
  let sum = laneSum(add(even, odd));
  for (; i < count; i++) sum += at(values, i) - centre;
  return sum;
}

/** Takes the mean from each value, and returns the sum of the squares of what is left. */
function centre(values: usize, count: i32, mean: f64): f64 {
  const means = both(mean);
  let even = both(0),
    odd = both(0);
  for (const end = values + bytes(count & ~3); values < end; values += 32) {
    const x = sub(v128.load(values), means),
      y = sub(v128.load(values, 16), means);
    v128.store(values, x);
    v128.store(values, y, 16);
    even = add(even, mul(x, x));
    odd = add(odd, mul(y, y));
  }
  let sum = laneSum(add(even, odd));
  for (let i = 0; i < (count & 3); i++) {
    addAt(values, i, -mean);
    sum += square(at(values, i));
  }
  return sum;
}

/** Tallies `width` columns that lie `stride` values apart, and leaves their deviations in them. */
export function tallyColumns(tally: usize, columns: usize, stride: i32, width: i32, count: i32): void {
  put(tally, 0, count);
  for (let i = 0; i < width; i++) {
    const column = columns + bytes(i * stride),
      first = at(column, 0);
    const mean = first + centredSum(column, count, first) / count;
    put(tally, 1 + i, mean);
    put(tally, 1 + width + i * width + i, centre(column, count, mean));
    for (let j = 0; j < i; j++) {
      const product = dot(column, columns + bytes(j * stride), count);
      put(tally, 1 + width + i * width + j, product);
      put(tally, 1 + width + j * width + i, product);
    }
  }
}

export function mergeSums(into: usize, other: usize, width: i32): void {
  const before = at(into, 0),
    share = at(other, 0) / (before + at(other, 0));
  for (let i = 0; i < width; i++) {
    const weighted = (at(other, 1 + i) - at(into, 1 + i)) * share * before;
    for (let j = 0; j < width; j++) {
      const cell = 1 + width + i * width + j;
      addAt(into, cell, at(other, cell) + weighted * (at(other, 1 + j) - at(into, 1 + j)));
    }
  }
  for (let i = 1; i <= width; i++) addAt(into, i, (at(other, i) - at(into, i)) * share);
  addAt(into, 0, at(other, 0));
}

/** Writes the least and the greatest value, passing over NaN. */
export function findExtremes(extremes: usize, values: usize, count: i32): void {
  let low = both(Infinity),
    high = both(-Infinity);
  let otherLow = low,
    otherHigh = high;
  for (const end = values + bytes(count & ~3); values < end; values += 32) {
    const x = v128.load(values),
      y = v128.load(values, 16);
    low = f64x2.pmin(low, x);
    high = f64x2.pmax(high, x);
    otherLow = f64x2.pmin(otherLow, y);
    otherHigh = f64x2.pmax(otherHigh, y);
  }
  for (let i = 0; i < (count & 3); i++) {
    low = f64x2.pmin(low, both(at(values, i)));
    high = f64x2.pmax(high, both(at(values, i)));
  }
  low = f64x2.pmin(low, otherLow);
  high = f64x2.pmax(high, otherHigh);
  put(extremes, 0, min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1)));
  put(extremes, 1, max(f64x2.extract_lane(high, 0), f64x2.extract_lane(high, 1)));
}

/** Counts values into: below `edges`, each of `bins` equal bins, above. The last bin holds its top edge. */
export function countBins(counts: usize, edges: usize, bins: i32, values: usize, count: i32): void {
  const low = at(edges, 0),
    high = at(edges, bins),
    scale = bins / (high - low);
  for (let i = 0; i < count; i++) {
    const x = at(values, i);
    if (x >= low && x < high) {
      let bin = min(<i32>((x - low) * scale), bins - 1);
      while (x < at(edges, bin)) bin--;
      while (x >= at(edges, bin + 1)) bin++;
      addAt(counts, bin + 1, 1);
    } else {
      addAt(counts, x < low ? 0 : x == high ? bins : bins + 1, 1);
    }
  }
}

/** Counts values into the cells that end at each of `cuts` rising edges, and one above the last. */
export function countCells(counts: usize, edges: usize, cuts: i32, values: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    let low = 0;
    for (let high = cuts; low < high;) {
      const middle = (low + high) >> 1;
      if (at(edges, middle) < at(values, i)) low = middle + 1;
      else high = middle;
    }
    addAt(counts, low, 1);
  }
}

/** The largest gap from the steps (first + i) / total to the cdf at, and just before, sorted values. */
export function largestGap(cdf: usize, cdfBefore: usize, count: i32, first: f64, total: f64): f64 {
  let gap = 0.0;
  for (let i = 0; i < count; i++) {
    gap = max(gap, max((first + i + 1) / total - at(cdf, i), at(cdfBefore, i) - (first + i) / total));
  }
  return gap;
}

/** Pearson's statistic for counts whose cells have the given probabilities. */
export function pearson(counts: usize, masses: usize, cells: i32, total: f64): f64 {
  let sum = 0.0;
  for (let i = 0; i < cells; i++) sum += square(at(counts, i) - total * at(masses, i)) / (total * at(masses, i));
  return sum;
}
