// One scenario's results less the baseline's, trial by trial. A difference of numbers is missing where either is. One of
// names never is, as a trial with no name is one more that did not have each name.

import { BLOCK, Relation, copyIn, eachPiece, kernel } from "../../core/kernel/index.js";
import { type Column, type Table, inCommon, isNumeric, pairColumns, rowAt } from "../simulate/table/index.js";

/** Equal values differ by 0, infinite ones too. */
export function subtract(later: Float64Array, first: Float64Array): Float64Array {
  const differences = new Float64Array(later.length);
  eachPiece(later, BLOCK, (piece, start) => {
    const [own, other] = [piece.clone(), copyIn(first.subarray(start, start + piece.count))];
    kernel.addEach(piece, other, -1);
    if (!kernel.allWithin(piece, -Infinity, Infinity))
      kernel.replaceWhere(piece, piece.perPoint(0), own, Relation.Equal, other);
    differences.set(piece.view(), start);
  });
  return differences;
}

/** The marks of the trials that either column has. */
function eitherOf(first: Column, later: Column, count: number): Column {
  const isMarked = new Uint8Array(count);
  for (const column of [first, later]) for (let i = 0; i < column.values.length; i++) isMarked[rowAt(column, i)] = 1;
  const rows = Uint32Array.from(isMarked.keys()).filter((row) => isMarked[row] === 1);
  return { ...later, rows, values: new Float64Array(rows.length) };
}

function differencesIn(first: Column, later: Column, count: number): Column[] {
  if (later.kind === "null") return [eitherOf(first, later, count)];
  if (later.kind === "text") return [later, { ...first, kind: "baseline text" }];
  const [before, after] = inCommon(first, later);
  if (isNumeric(later.kind)) return [{ ...after, kind: "number", values: subtract(after.values, before.values) }];
  return [after];
}

/** It has every place that either has, though no trial may have a value in both. */
export function differencesOf(first: Table, later: Table): Table {
  const columns = pairColumns(first, later).flatMap(([before, after]) => {
    const none = { ...((before ?? after) as Column), values: new Float64Array(0), rows: undefined };
    return differencesIn(before ?? none, after ?? none, first.count);
  });
  return { count: first.count, columns };
}
