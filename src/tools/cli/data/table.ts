// Every kind of file is opened as a `Table`, so that one piece of code picks its columns and reads its cells.

import { counted } from "../../../core/checks/format.js";
import type { Decimal } from "./numbers.js";

export const SEPARATORS = { comma: ",", semicolon: ";", tab: "\t", bar: "|", space: " ", none: "\x1f" };
export type Separator = keyof typeof SEPARATORS;

/** The flags that settle what a file leaves open. */
export interface DataFlags {
  header?: boolean;
  rowNames?: boolean;
  decimal?: Decimal;
  separator?: Separator;
  totals?: boolean;
  /** More marks for a gap. */
  missing?: readonly string[];
  /** False if a number such as -999 is data. */
  standIns?: boolean;
}

export interface Request extends DataFlags {
  /** A `sample` is a list in which places mean nothing, so gaps may be skipped. `any` may be a list or rows, and `json` need not be numbers. */
  readonly shape: "list" | "sample" | "matrix" | "rows" | "any" | "json";
  /** What follows the # after a file's name. */
  readonly pick?: string;
  /** Whether what is skipped stays as NaN, for a column that goes with others. */
  readonly keepsPlaces?: boolean;
  /** Whether a cell may say true or false. */
  readonly takesTruths?: boolean;
}

export interface Column {
  readonly index: number;
  readonly names: readonly string[];
}

export type Visitor = (cells: readonly unknown[], place: number) => "stop" | void;

export interface Table {
  readonly columns: readonly Column[];
  /** The columns that hold data. */
  readonly numeric: readonly Column[];
  /** What a row's place counts. Only a file of lines is likely to have totals with no label. */
  readonly placeName: "line" | "item" | "row";
  /** Whether it is a list that lies on its side. */
  readonly isOneRow?: boolean;
  /** The marks that may be decimal or part thousands, unless some cell shows which. */
  readonly doubtfulMarks?: RegExp;
  eachRow(visit: Visitor, skipped?: Skipped): void;
}

/** A count of all that was passed over, by its name, which prints as "2 missing values, 1 row of totals". */
export class Skipped extends Map<string, number> {
  add(kind: string, count = 1): void {
    if (count > 0) this.set(kind, (this.get(kind) ?? 0) + count);
  }

  override toString(): string {
    const plural = (kind: string): string => kind.replace(/value|row|line|comment/, "$&s");
    return Array.from(this, ([kind, count]) => counted(count, kind, plural(kind))).join(", ");
  }
}

const MOST_LISTED = 12;

export const quoted = (text: string): string =>
  JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text).replace(/\p{C}/gu, "\ufffd");

export function listed(columns: readonly Column[]): string {
  const titles = columns
    .slice(0, MOST_LISTED)
    .map(({ index, names: [name] }) => index + 1 + (name ? ` ${quoted(name)}` : ""));
  return titles.join(", ") + (columns.length > MOST_LISTED ? ", …" : "");
}

/** A name without what a reader of the file would not see or type. */
export const loose = (name: string): string =>
  name
    .normalize("NFKC")
    .replace(/^[#%] |\p{Cf}/gu, "")
    .trim()
    .toLowerCase()
    .replace(/\s+/g, " ");

/** The column that a pick numbers from 1, or else names. */
function picked(columns: readonly Column[], pick: string): Column {
  if (/^\d+$/.test(pick) && columns[Number(pick) - 1]) return columns[Number(pick) - 1];
  const exact = columns.filter(({ names }) => names.includes(pick));
  const found = exact.length > 0 ? exact : columns.filter(({ names }) => names.map(loose).includes(loose(pick)));
  if (found.length === 1) return found[0];
  if (found.length === 0) throw new Error(`it has no column ${quoted(pick)}; it has ${listed(columns)}`);
  throw new Error(
    `it has ${quoted(pick)} over columns ${listed(found)}; pick one by its number, as in @FILE#${found[0].index + 1}`,
  );
}

export function chooseColumns(
  { columns, numeric, isOneRow }: Table,
  shape: Request["shape"],
  pick?: string,
): readonly Column[] {
  const takesAll = pick === "all" && !columns.some(({ names }) => names.includes(pick));
  if (pick !== undefined && !takesAll) return [picked(columns, pick)];
  if (numeric.length === 0) throw new Error("it holds no numbers");
  if (takesAll || numeric.length === 1 || isOneRow || (shape !== "list" && shape !== "sample")) return numeric;
  throw new Error(
    `it has ${numeric.length} columns of numbers (${listed(numeric)}); pick one by @FILE#NAME or @FILE#1, or all by @FILE#all; if it is one column, give --separator none`,
  );
}
