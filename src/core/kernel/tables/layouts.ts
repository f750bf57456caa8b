// The sizes of the tables that the kernel builds from a user's data.

import { buildFinite, buildGuide, packFactor, packedBytes } from "../calls.js";
import { copyIn, noSpan } from "../span.js";
import { Table } from "./table.js";

/** Cumulative sums over sorted points, or over 0, 1, 2 and so on. Its first two doubles are the mean and the variance. */
export function cumulativeTable(points: Float64Array | undefined, weights: Float64Array): Table {
  // A header, and a row and a guide entry for each point.
  return Table.build(36 * weights.length + 40, 2 * weights.length, (table) =>
    buildFinite(table, points ? copyIn(points) : noSpan(), copyIn(weights)),
  );
}

/** The polynomial pieces of a quantile function, with a guide of so many cells. */
export function inverseTable(values: Float64Array, pieces: number, cells: number): Table {
  return Table.build(values.byteLength + 4 * (cells + 2), 0, (table) => buildGuide(table.set(values), pieces, cells));
}

/** A lower triangle and a mean, packed for `multiplyRows`. */
export function productTable(lower: Float64Array, mean: Float64Array): Table {
  return Table.build(packedBytes(mean.length), lower.length + mean.length, (table) =>
    packFactor(table, copyIn(lower), copyIn(mean), mean.length),
  );
}
