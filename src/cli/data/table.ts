// Reads numbers from text: a bare list, or a table with whatever people put around it.

import { type Delimited, readCells } from "./cells.js";
import { type Layout, type Sample, findLayouts } from "./layout.js";
import { bareList } from "./list.js";
import { SLIP, isNumber } from "./numbers.js";
import { type Numbers, onlyReading } from "./readings.js";
import { Remarks } from "./remarks.js";
import { type Request, SEPARATORS, type Separator, chooseColumns, originOf, widthOf } from "./request.js";
import { findSeparator, prepared, rowsOf, startOf } from "./separator.js";
import { readSpaces } from "./spaces.js";

function readAs(layout: Layout, table: Delimited, { rows }: Sample, request: Request): Numbers {
  const { columns, numeric, start } = layout,
    data = rows.slice(start).filter((row) => row.some(isNumber)),
    isOneRow = startOf(table.text) === table.text && data.length === 1;
  // On its side, a list's gaps are columns with no numbers.
  const candidates = isOneRow ? columns.slice(SLIP.test(data[0][0]) ? 0 : numeric[0].index, data[0].length) : numeric,
    hint = table.wasSpaced ? "; if spaces part thousands, give --separator none" : "",
    wanted = chooseColumns(columns, candidates, request, isOneRow, hint);
  const remarks = new Remarks();
  return {
    values: readCells(table, layout, wanted, request, remarks),
    width: widthOf(request, wanted.length, isOneRow),
    origin: originOf(wanted, columns),
    remarks,
  };
}

export function readTable(given: string, request: Request): Numbers {
  const [declaration = "", declared] = /^"?sep=(.)"?\n/i.exec(given) ?? [],
    // A row of separators alone is a blank one, whichever they are.
    text = given.slice(Math.max(declaration.length - 1, 0)).replace(/^[,;|][,;| \t]*$/gm, "");
  const list = bareList(text, request);
  if (list) return { values: list, width: 0, origin: "", remarks: new Remarks() };
  const named = (Object.keys(SEPARATORS) as Separator[]).find((name) => SEPARATORS[name] === declared),
    separator = request.separator ?? named ?? findSeparator(startOf(text), request),
    spaced = separator === "space" ? readSpaces(text, startOf(text), request) : undefined;
  const table = { ...(spaced ?? { text: prepared(text, separator), separator }), wasSpaced: spaced !== undefined },
    sample = { rows: rowsOf(startOf(table.text), table.separator), separator, namesAbove: spaced?.namesAbove };
  const { subject, likely } = findLayouts(sample, request);
  return onlyReading(
    subject,
    likely.map(({ layout, ...reading }) => ({ ...reading, read: () => readAs(layout, table, sample, request) })),
  );
}
