// The value of a flag that takes data: JSON, a list or a table, given in place or as @FILE.

import { existsSync } from "node:fs";
import { isRecord } from "../../checks/arguments.js";
import { checkCells, readBytes, textOf } from "./files.js";
import { isNpy, readNpy } from "./npy.js";
import { MISSING } from "./numbers.js";
import type { Numbers } from "./readings.js";
import { Remarks, counted } from "./remarks.js";
import { type Request, originOf, picked, quoted } from "./request.js";
import { readTable } from "./table.js";

export interface Data {
  readonly value: unknown;
  /** How much was read from a file, what was skipped, and any warnings. */
  readonly notes: readonly string[];
}

const RECORDS_SEEN = 1000;

/** A field of an object, or a column of an array of rows or of records. */
function pickFromJson(json: unknown, pick: string): [value: unknown, origin: string] {
  const rows: unknown[] = Array.isArray(json) ? json : [json],
    [first] = rows;
  if (typeof first !== "object" || first === null) throw new Error(`it has no column ${quoted(pick)}`);
  // A record may leave a missing value's field out.
  const keys = [...new Set(rows.slice(0, RECORDS_SEEN).flatMap((row) => Object.keys(row ?? {})))],
    columns = keys.map((key, index) => ({ index, names: isRecord(first) ? [key] : [] })),
    column = picked(columns, pick),
    read = (row: unknown): unknown => (row as Record<string, unknown> | null)?.[keys[column.index]];
  return [Array.isArray(json) ? json.map(read) : read(json), originOf([column], columns)];
}

/** The items of a list that are not missing. pandas writes a column as an object, whose keys are the rows' names. */
function presentIn(json: unknown, remarks: Remarks): unknown {
  const isMissing = (item: unknown): boolean =>
    item === null || item === undefined || (typeof item === "string" && (item === "" || MISSING.test(item)));
  const isColumn = isRecord(json) && Object.values(json).every((item) => item === null || typeof item === "number"),
    items = isColumn ? Object.values(json) : json;
  if (!Array.isArray(items)) return json;
  const present = items.filter((item) => !isMissing(item));
  remarks.skip("missing", items.length - present.length);
  return present;
}

function valueOf({ values, width }: Numbers): unknown {
  return width === 0
    ? values
    : Array.from({ length: values.length / width }, (_, i) => values.subarray(i * width, (i + 1) * width));
}

const countOf = (value: unknown): number =>
  Array.isArray(value)
    ? value.reduce((sum: number, item) => sum + countOf(item), 0)
    : isRecord(value)
      ? countOf(Object.values(value))
      : 1;

function parse(
  source: Buffer | string,
  request: Request | undefined,
): { value: unknown; count: number; origin: string; remarks: Remarks } {
  const fromNumbers = (numbers: Numbers): ReturnType<typeof parse> => {
    numbers.remarks.checkForStandIn(numbers.values);
    return { ...numbers, value: valueOf(numbers), count: numbers.values.length };
  };
  if (request && typeof source !== "string" && isNpy(source)) return fromNumbers(readNpy(source, request));
  const text = textOf(typeof source === "string" ? Buffer.from(source) : source);
  checkCells(text);
  if (request && !/^\s*(\{|\[\s*(-?\d|[[{"\]]|null|NaN|-?Inf))/m.test(text.slice(0, 1000)))
    return fromNumbers(readTable(text, request));
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw new Error(`it is not valid JSON: ${(cause as Error).message.replace(/\p{C}/gu, " ")}`, { cause });
  }
  const [whole, origin] = request?.pick === undefined ? [json, ""] : pickFromJson(json, request.pick),
    remarks = new Remarks();
  const value = request?.shape === "sample" ? presentIn(whole, remarks) : whole;
  return { value, count: countOf(value), origin, remarks };
}

/** `name` is that of the flag, for errors. With no `request`, it must be JSON. */
export function readData(name: string, given: string, request?: Request): Data {
  const isFile = given.startsWith("@");
  // A # may be part of the file's name, or of the column's.
  const marks = isFile ? Array.from(given.matchAll(/#/g), ({ index }) => index) : [],
    end =
      [given.length, ...marks.toReversed()].find((at) => existsSync(given.slice(1, at))) ?? marks[0] ?? given.length,
    path = given.slice(1, end),
    pick = isFile && end < given.length ? given.slice(end + 1) : undefined;
  try {
    const { value, count, origin, remarks } = parse(isFile ? readBytes(path) : given, request && { ...request, pick }),
      { skipped, warnings } = remarks;
    const source = isFile ? ` from ${origin}${JSON.stringify(path)}` : "",
      read = `${counted(count, "value")}${source}${skipped && `; skipped ${skipped}`}`,
      notes = [...((isFile && request) || skipped ? [read] : []), ...warnings.map((text) => `warning: ${text}`)];
    return { value, notes: notes.map((note) => `${name}: ${note}`) };
  } catch (cause) {
    throw new Error(`${name}${isFile ? ` ${JSON.stringify(path)}` : ""}: ${(cause as Error).message}`, { cause });
  }
}
