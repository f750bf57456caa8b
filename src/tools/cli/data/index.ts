// The value of a flag that takes data: JSON, a list or a table, given in place or as @FILE.

import { existsSync } from "node:fs";
import { basename } from "node:path";
import { counted } from "../../../core/checks/format.js";
import { readCells } from "./cells.js";
import { checkCells, naming, readBytes, textOf } from "./files.js";
import { textTable } from "./layout.js";
import { type Opened, isJson, openJson, parseJson, typedList } from "./lists.js";
import { isNpy, npyTable } from "./npy.js";
import { type Request, chooseColumns, listed, quoted } from "./table.js";
import { withoutTotals } from "./totals.js";

export interface Data<T = unknown> {
  readonly value: T;
  /** How much was read from a file, and what was skipped. They may go into a report, so they name no folder. */
  readonly notes: readonly string[];
}

/** A # may be part of the file's name, or of the column's. `title` is the two without the folder. */
export function locate(given: string): { path?: string; pick?: string; title?: string } {
  if (!given.startsWith("@")) return {};
  const marks = Array.from(given.matchAll(/#/g), ({ index }) => index);
  const end =
    [given.length, ...marks.toReversed()].find((at) => existsSync(given.slice(1, at))) ?? marks[0] ?? given.length;
  const path = given.slice(1, end);
  return {
    path,
    pick: end < given.length ? given.slice(end + 1) : undefined,
    title: basename(path) + given.slice(end),
  };
}

async function open(given: string, path: string | undefined, request: Request | undefined): Promise<Opened> {
  if (path === "-" && !existsSync(path))
    throw new Error("there is no such file; for standard input, write @/dev/stdin");
  if (path === undefined && /^[^[{"].*\.(csv|tsv|txt|dat|json|npy)(#|$)/i.test(given))
    throw new Error(`it takes data, or a file's name after an @, as in @${given}`);
  const bytes = path === undefined ? undefined : await readBytes(path);
  if (request && bytes && isNpy(bytes)) return { table: npyTable(bytes), pick: request.pick };
  const text = bytes ? await textOf(bytes) : given;
  checkCells(text);
  if (!request) return { value: parseJson(text) };
  if (isJson(text)) return openJson(parseJson(text), request);
  return { table: typedList(text, request) ?? textTable(text, request), pick: request.pick };
}

const countOf = (value: unknown): number =>
  typeof value === "object" && value ? Object.values(value).reduce((sum: number, item) => sum + countOf(item), 0) : 1;

/** `name` is that of the flag, for errors. With no `request`, it must be JSON. */
export function readData(name: string, given: string, request?: Request): Promise<Data> {
  const { path, pick } = locate(given);
  const file = path && JSON.stringify(basename(path));
  // Whoever types a list of weights means every number in it.
  const standIns = file || request?.shape === "sample" ? request?.standIns : false;
  return naming(name, path, async () => {
    const opened = await open(given, path, request && { ...request, pick });
    if ("value" in opened || !request) {
      const { value } = opened as { value: unknown };
      return { value, notes: file && request ? [`${name}: ${counted(countOf(value), "value")} from ${file}`] : [] };
    }
    const { table } = opened;
    const { shape, keepsPlaces } = request;
    const chosen = chooseColumns(table, shape, opened.pick);
    const isList = shape !== "rows" && (chosen.length === 1 || pick === "all" || table.isOneRow === true);
    const wanted = isList ? withoutTotals(chosen, request.totals) : chosen;
    const { cells, unit, skipped } = readCells(table, wanted, { ...request, standIns }, isList);
    const values = cells.includes(NaN) ? cells.filter((x) => !Number.isNaN(x)) : cells;
    if (values.length === 0) throw new Error("it holds no numbers there");
    const width = wanted.length;
    const rowAt = (_: unknown, i: number): Float64Array => values.subarray(i * width, (i + 1) * width);
    const value = keepsPlaces ? cells : isList ? values : Array.from({ length: values.length / width }, rowAt);
    const isNamed = table.columns.length > 1 || wanted[0].names[0];
    const note = [
      `${name}: ${counted(values.length, "value")}`,
      unit && ` in ${quoted(unit)}`,
      file && ` from ${isNamed ? `column${width > 1 ? "s" : ""} ${listed(wanted)} of ` : ""}${file}`,
      skipped.size > 0 ? `; skipped ${skipped}` : "",
    ];
    return { value, notes: file || skipped.size > 0 ? [note.join("")] : [] };
  });
}
