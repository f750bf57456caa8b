// Tables that need no layout: JSON, and numbers that are typed as one list.

import { isRecord } from "../../../core/checks/arguments.js";
import { GROUPED, PLAIN, TRUTHS, areNumbers, isNumber, quantityIn } from "./numbers.js";
import { type Request, type Table, chooseColumns, quoted } from "./table.js";

/** A table and what is still to be picked from it, or else a value to be taken as it stands. */
export type Opened = { table: Table; pick?: string } | { value: unknown };

/** The items that show which fields there are, and which of them hold numbers. */
const ITEMS_SEEN = 1000;

const isContainer = (item: unknown): item is Record<string, unknown> => typeof item === "object" && item !== null;

/** Each item is a row, a record or one value. */
function tableOfItems(items: readonly unknown[]): Table {
  const seen = items.slice(0, ITEMS_SEEN);
  const keys = [...new Set(seen.filter(isContainer).flatMap(Object.keys))];
  const cellsOf = (item: unknown): unknown[] =>
    keys.length === 0 ? [item] : keys.map((key) => (isContainer(item) ? item[key] : item));
  const columns = cellsOf(null).map((_, index) => ({
    index,
    names: seen.some(isRecord) ? keys.slice(index, index + 1) : [],
  }));
  const rows = seen.map(cellsOf);
  return {
    columns,
    numeric: columns.filter(({ index }) => keys.length === 0 || areNumbers(rows.map((row) => row[index]))),
    placeName: "item",
    doubtfulMarks: /,/,
    eachRow(visit) {
      for (let i = 0; i < items.length; i++) if (visit(cellsOf(items[i]), i + 1) === "stop") return;
    },
  };
}

export const isJson = (text: string): boolean =>
  /^\s*(\{|\[\s*(-?\d|[[{"\]]|null|true|false|NaN|-?Inf))/m.test(text.slice(0, 1000));

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`it is not valid JSON: ${(cause as Error).message.replace(/\p{C}/gu, " ")}`, { cause });
  }
}

export function openJson(json: unknown, request: Request): Opened {
  const { shape, pick } = request;
  const wantsList = shape === "list" || shape === "sample";
  if (isRecord(json)) {
    const values = Object.values(json);
    // pandas writes a column as an object, whose keys are the rows' names.
    if (pick === undefined && wantsList && areNumbers(values))
      return { table: tableOfItems(Object.entries(json).map(([key, value]) => ({ key, value }))), pick: "value" };
    if (pick === undefined) return { value: json };
    const [{ index }] = chooseColumns(tableOfItems([json]), shape, pick);
    return openJson(values[index], { ...request, pick: undefined });
  }
  if (!Array.isArray(json) || json.length === 0) return { value: json };
  const table = tableOfItems(json);
  if (wantsList) return { table: { ...table, isOneRow: json.length === 1 && Array.isArray(json[0]) }, pick };
  const isFlat = json.some((item) => typeof item === "number") && !json.some(isContainer);
  if (pick === undefined) return isFlat && shape !== "json" ? { table } : { value: json };
  const [column] = chooseColumns(table, shape, pick);
  if (table.numeric.includes(column) && shape !== "json") return { table, pick };
  const value: unknown[] = [];
  table.eachRow((cells) => void value.push(cells[column.index] ?? null));
  return { value };
}

/** Plain numbers on one line, or on lines that a comma joins, or on any lines for #all. It gives nothing for other text. */
export function typedList(given: string, { shape, pick, decimal, separator, header }: Request): Table | undefined {
  const text = given.trim().replace(/,$/, "");
  const isOneLine = !/[^,\s][ \t]*\n/.test(text) && !(text.includes("\n") && given.trimEnd().endsWith(","));
  if (pick === undefined ? !isOneLine : pick !== "all" || text.includes(",")) return undefined;
  // Between tabs, a number may hold a comma or a space, and a cell may be blank.
  const isTable = text.includes("\t") && /\d,\d|\d \d{3}|\t *\t/.test(text);
  if (isTable || separator || header || shape === "rows") return undefined;
  const words = text.split(/\s*,\s+|\s+,?/);
  const items = words.join().split(",");
  if (items.length > words.length && words.every(isNumber)) {
    if (decimal && words.every((word) => quantityIn(word, decimal))) return tableOfItems(words);
    if (!decimal && words.length > 1)
      throw new Error(
        `line 1: the commas in ${quoted(text)} may be inside numbers, or between them; give --decimal comma or --decimal point`,
      );
  }
  if (!items.every((item) => PLAIN.test(item) || TRUTHS.has(item.toLowerCase()))) return undefined;
  if (GROUPED.test(text))
    throw new Error(`line 1: commas part the numbers in ${quoted(text)}; write thousands without one`);
  return { ...tableOfItems(items), doubtfulMarks: undefined };
}
