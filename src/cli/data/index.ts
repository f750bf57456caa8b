// The value of a flag that takes data: JSON, a list or a table, given in place or as @FILE.

import { existsSync } from "node:fs";
import { isRecord } from "../../checks/arguments.js";
import { checkCells, readBytes, textOf } from "./files.js";
import { isNpy, readNpy } from "./npy.js";
import { type Numbers, type Request, originOf, picked, quoted } from "./request.js";
import { readTable } from "./table.js";

export interface Data {
  readonly value: unknown;
  /** For a file: how much was read, and from where. */
  readonly note?: string;
}

/** A field of an object, or a column of an array of rows or of records. */
function pickFromJson(json: unknown, pick: string): [value: unknown, origin: string] {
  const first: unknown = Array.isArray(json) ? json[0] : json;
  if (typeof first !== "object" || first === null) throw new Error(`it has no column ${quoted(pick)}`);
  const keys = Object.keys(first),
    columns = keys.map((key, index) => ({ index, names: isRecord(first) ? [key] : [] })),
    column = picked(columns, pick),
    read = (row: unknown): unknown => (row as Record<string, unknown> | null)?.[keys[column.index]];
  return [Array.isArray(json) ? json.map(read) : read(json), originOf([column], columns)];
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
): { value: unknown; count: number; origin: string } {
  const fromNumbers = (numbers: Numbers): ReturnType<typeof parse> => ({
    ...numbers,
    value: valueOf(numbers),
    count: numbers.values.length,
  });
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
  const [value, origin] = request?.pick === undefined ? [json, ""] : pickFromJson(json, request.pick);
  return { value, count: countOf(value), origin };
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
    const { value, count, origin } = parse(isFile ? readBytes(path) : given, request && { ...request, pick });
    const note = `${name}: ${count.toLocaleString("en-US")} value${count === 1 ? "" : "s"} from ${origin}${JSON.stringify(path)}`;
    return { value, note: isFile && request ? note : undefined };
  } catch (cause) {
    throw new Error(`${name}${isFile ? ` ${JSON.stringify(path)}` : ""}: ${(cause as Error).message}`, { cause });
  }
}
