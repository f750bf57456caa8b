// A sample that has only a few different values, known by their counts.

import type { SampleMoments } from "./moments.js";
import type { Order } from "./order.js";

/** The values rise, and are of ordinary size. */
export type Counts = readonly (readonly [value: number, count: number])[];

/** Those of an event that `hits` of `n` trials had. */
export function countsOfEvent(hits: number, n: number): Counts {
  return [
    [0, n - hits],
    [1, hits],
  ];
}

function sumOver(counts: Counts, term: (value: number) => number): number {
  return counts.reduce((sum, [value, count]) => sum + count * term(value), 0);
}

export function momentsOfCounts(counts: Counts): SampleMoments {
  const values = counts.filter(([, count]) => count > 0).map(([value]) => value);
  const n = sumOver(counts, () => 1);
  const min = Math.min(...values);
  const max = Math.max(...values);
  const mean = sumOver(counts, (x) => x) / n || 0;
  const square = (x: number): number => (x - mean) * (x - mean);
  const shape = {
    count: n,
    mean,
    squares: sumOver(counts, square),
    cubes: sumOver(counts, (x) => square(x) * (x - mean)),
    fourths: sumOver(counts, (x) => square(x) * square(x)),
    sizes: sumOver(counts, (x) => Math.abs(x - mean)),
    largest: Math.max(max - mean, mean - min, 0),
  };
  return { n, min, max, shape, exponent: 0 };
}

export function orderOfCounts(counts: Counts): Order {
  const countUpTo = (x: number): number => sumOver(counts, (value) => Number(value <= x));
  function valueAt(rank: number): number {
    const kept = Math.min(rank, countUpTo(Infinity) - 1);
    return counts.find(([value]) => countUpTo(value) > kept)?.[0] ?? NaN;
  }
  return {
    pairAt: (rank) => [valueAt(rank), valueAt(rank + 1)],
    countUpTo,
    excessOver: (x) => sumOver(counts, (value) => Math.max(value - x, 0)),
  };
}
