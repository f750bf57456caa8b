// `--set name=value`: a value for a model's parameter, which must be of the same kind as the model's own.

import { isRecord } from "../../core/checks/arguments.js";
import { Source } from "../../core/distributions/base/source.js";
import { type Data, readData } from "./data/index.js";
import { INFINITE, PLAIN } from "./data/numbers.js";
import { type DataFlags, type Request, quoted } from "./data/table.js";
import { type Setting, parseNumber } from "./flags.js";

const isList = (value: unknown): value is unknown[] => Array.isArray(value) || ArrayBuffer.isView(value);
const isNumeric = (text: string): boolean => PLAIN.test(text) || INFINITE.test(text);

function kindOf(value: unknown): string {
  if (value === null) return "null";
  if (value instanceof Source) return "a distribution";
  if (isList(value)) return "a list";
  return typeof value === "string" ? "text" : typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** An example of a list's items, if all are of one kind. */
function itemOf(list: unknown): unknown {
  return isList(list) && list.every((item) => kindOf(item) === kindOf(list[0])) ? list[0] : undefined;
}

function shapeOf(own: unknown): Request["shape"] {
  if (own === undefined || own === null || (isList(own) && own.length === 0)) return "any";
  const item = itemOf(own);
  if (typeof own === "number" || typeof item === "number") return "list";
  return isList(item) ? "rows" : "json";
}

/** A value of another kind than the model's own would run, and give nonsense: text would be added as text, and null as 0. */
function conformed(value: unknown, own: unknown, place: string): unknown {
  if (ArrayBuffer.isView(value)) return conformed(Array.from(value as Float64Array), own, place);
  const [wanted, given] = [own, value].map(kindOf);
  if (own !== undefined && own !== null && wanted !== given) {
    if (wanted === "a number" && typeof value === "string" && isNumeric(value.trim())) return parseNumber(value.trim());
    if (wanted === "text" && (given === "a number" || given === "a boolean")) return String(value);
    throw new Error(`${place} must be ${wanted}, got ${given}${typeof value === "string" ? `: ${quoted(value)}` : ""}`);
  }
  if (Array.isArray(value)) {
    const example = itemOf(own);
    return value.map((item, i) =>
      typeof item === "number" && typeof example === "number" ? item : conformed(item, example, `${place}[${i}]`),
    );
  }
  if (!isRecord(value) || !isRecord(own)) return value;
  const fields = Object.entries(value).map(([key, field]) => [
    key,
    conformed(field, Object.hasOwn(own, key) ? own[key] : undefined, `${place}.${key}`),
  ]);
  return Object.fromEntries(fields);
}

/** A number, a truth value, data in the shape of the model's `own` value, or else text. */
async function readValue(flag: string, text: string, own: unknown, flags: DataFlags): Promise<Data> {
  const typed = (value: unknown): Data => ({ value, notes: [] });
  if (typeof own === "string" && !/^[@"]/.test(text)) return typed(text);
  if (isNumeric(text)) return typed(parseNumber(text));
  if (text === "true" || text === "false") return typed(text === "true");
  if (!/^[@[{"]|^[-+.\d][-+.\de,\s]*,[-+.\de,\s]+$/.test(text)) return typed(text);
  return readData(flag, text, text.startsWith('"') ? undefined : { ...flags, shape: shapeOf(own) });
}

/** `params` are the model's own, if they are known. */
export async function readSetting(
  flag: string,
  [name, text]: Setting,
  params: Record<string, unknown> | undefined,
  flags: DataFlags,
): Promise<Data> {
  if (params && !Object.hasOwn(params, name))
    throw new Error(
      `${flag}: the model has no parameter ${JSON.stringify(name)}; it has ${Object.keys(params).join(", ") || "none"}`,
    );
  const own = params?.[name];
  const { value, notes } = await readValue(`${flag} ${name}`, text, own, flags);
  if (typeof own === "number" && value instanceof Float64Array && value.length === 1) return { value: value[0], notes };
  return {
    value: conformed(isList(own) && typeof value === "number" ? [value] : value, own, `${flag}: ${name}`),
    notes,
  };
}
