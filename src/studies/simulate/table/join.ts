// The parts of consecutive blocks of trials, as the one part that their shard would have had.

import { type Outline, ResultError, widthOf } from "../outline.js";
import { isFixedPart, packTable, tableOfPart } from "./part.js";
import { Places } from "./places.js";

function joinFixed(pieces: readonly Float64Array[], width: number): Float64Array {
  const part = new Float64Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (let column = 0; column < width; column++) {
    for (const piece of pieces) {
      const count = piece.length / width;
      part.set(piece.subarray(column * count, (column + 1) * count), filled);
      filled += count;
    }
  }
  return part;
}

export function joinParts(pieces: readonly Float64Array[], outline: Outline | undefined): Float64Array {
  if (pieces.every(isFixedPart)) return joinFixed(pieces, widthOf(outline as Outline));
  const tables = pieces.map((piece) => tableOfPart(piece, outline));
  const places = new Places(tables.reduce((sum, table) => sum + table.count, 0));
  let count = 0;
  try {
    for (const table of tables) {
      for (const column of table.columns) {
        const own = places.columnFor(column);
        own.append(own.recode(column), count);
      }
      count += table.count;
    }
  } catch (cause) {
    throw cause instanceof ResultError ? cause.of("simulation: a trial") : cause;
  }
  return packTable({ count, columns: places.columns().map((column) => column.view()) });
}
