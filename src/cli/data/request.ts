import type { Decimal } from "./numbers.js";
import { question } from "./readings.js";

export const SEPARATORS = { comma: ",", semicolon: ";", tab: "\t", bar: "|", space: " ", none: "\x1f" };
export type Separator = keyof typeof SEPARATORS;

/** The flags that settle what a file leaves open. */
export interface DataFlags {
  header?: boolean;
  rowNames?: boolean;
  decimal?: Decimal;
  separator?: Separator;
}

export interface Request extends DataFlags {
  /** A `sample` is a list in which places mean nothing, so blanks may be passed over. A `matrix` is square. `any` may be a list or rows. */
  readonly shape: "list" | "sample" | "matrix" | "rows" | "any";
  /** What follows the # after a file's name. */
  readonly pick?: string;
}

export interface Column {
  readonly index: number;
  readonly names: readonly string[];
}

const MOST_LISTED = 12;

export const quoted = (text: string): string =>
  JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text).replace(/\p{C}/gu, "\ufffd");

export function titleOf({ index, names: [name] }: Column): string {
  return name ? `${index + 1} ${quoted(name)}` : String(index + 1);
}

export function listed(columns: readonly Column[]): string {
  return columns.slice(0, MOST_LISTED).map(titleOf).join(", ") + (columns.length > MOST_LISTED ? ", …" : "");
}

/** The column that a pick names, or else numbers from 1. */
export function picked(columns: readonly Column[], pick: string): Column {
  const loose = (name: string): string => name.normalize().trim().toLowerCase().replace(/\s+/g, " ");
  const exact = columns.filter(({ names }) => names.includes(pick)),
    found = exact.length > 0 ? exact : columns.filter(({ names }) => names.some((name) => loose(name) === loose(pick)));
  const numbered = /^\d+$/.test(pick) ? columns[Number(pick) - 1] : undefined;
  if (found.length > 1 && !numbered) {
    const numbers = found.slice(0, MOST_LISTED).map(({ index }) => index + 1);
    throw question(
      `it may have ${quoted(pick)} over column ${numbers.join(" or ")}; pick ${numbers.map((number) => `@FILE#${number}`).join(" or ")}`,
    );
  }
  const column = numbered ?? found[0];
  if (!column) throw new Error(`it has no column ${quoted(pick)}; it has ${listed(columns)}`);
  return column;
}

/** The columns to read, of those that hold numbers. `isOneRow` says that they are a list lying on its side. */
export function chooseColumns(
  all: readonly Column[],
  numeric: readonly Column[],
  { shape, pick }: Request,
  isOneRow: boolean,
  hint = "",
): readonly Column[] {
  const takesAll = pick === "all" && !all.some(({ names }) => names.includes(pick));
  if (pick !== undefined && !takesAll) return [picked(all, pick)];
  if (takesAll || numeric.length === 1 || isOneRow || (shape !== "list" && shape !== "sample")) return numeric;
  throw question(
    `it has ${numeric.length} columns of numbers (${listed(numeric)}); pick one by @FILE#NAME or @FILE#1, or all by @FILE#all${hint}`,
  );
}

export function originOf(columns: readonly Column[], all: readonly Column[]): string {
  return all.length === 1 && !all[0].names[0] ? "" : `column${columns.length > 1 ? "s" : ""} ${listed(columns)} of `;
}

/** The width of what is read from so many columns. */
export function widthOf({ shape, pick }: Request, columns: number, isOneRow: boolean): number {
  if (shape === "rows") return columns;
  return shape === "list" || shape === "sample" || pick === "all" || isOneRow || columns === 1 ? 0 : columns;
}
