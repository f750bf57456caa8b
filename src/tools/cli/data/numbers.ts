// Numbers as people and spreadsheets write them, and what they write in place of one.

export const DECIMALS = ["point", "comma"] as const;
export type Decimal = (typeof DECIMALS)[number];

/** A number as programs write it. */
export const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Nobody who types 1,000 in a list means a 1 and a 0. */
export const GROUPED = /(?<![\d.])[1-9]\d{0,2},0\d\d(?!\d)/;
export const INFINITE = /^[+-]?inf(inity)?$/i;
/** What can only mean that a value is not there. */
export const GAP = /^(|n\.?\/?a\.?|<na>|nan|nat|null|missing|[?.…]+|\*+|#[a-z/0]+[!?]?)$/i;
/** What means that to some, and 0 to others. */
export const GAP_OR_ZERO = /^\p{Sc}?\s*(none|nil|[-–—−]+)\s*\p{Sc}?$/iu;

export const TRUTHS = new Map(Object.entries({ true: 1, yes: 1, false: 0, no: 0 }));
/** How accounts say, in a row of units, that their sums are in thousands: £'000, $000s, (000). */
export const THOUSANDS = /^(?!000$)\(?(\p{Sc} ?)?['’]?000['’]?s?\)?$/u;

export interface Quantity {
  readonly value: number;
  readonly currency: string;
  /** The word or the percent sign after the number. */
  readonly unit: string;
}

const CURRENCY = new RegExp(
  String.raw`\s*((?:\b[A-Z]{1,3})?\p{Sc}|\b(?:${Intl.supportedValuesOf("currency").join("|")})\b)\s*`,
  "u",
);
/** With a digit in it, a unit needs a space before it, as 2024Q1 is a label. */
const UNIT = /(?<=[\d.)])(\s*%|\s?[\p{L}°‰][\p{L}/²³]*|\s\p{L}[\p{L}\d/²³^]*)$/u;
const LONGEST = 400;

/** Thousands are grouped in threes, or as in India. */
const formOf = (mark: string, group: string): RegExp =>
  new RegExp(
    String.raw`^([+-]?)([1-9]\d{0,2}(?:([${group} '’\u00a0\u202f\u2009])\d{3})(?:\3\d{3})*|[1-9]\d?(?:[${group}]\d\d)+[${group}]\d{3}|\d*)(?:[${mark}](\d*))?(?:e([+-]?\d+))?$`,
    "i",
  );
const FORMS = { point: formOf(".", ","), comma: formOf(",", ".") };

/** The quick way, for a number as programs write it. It gives NaN for any other cell. */
export function plainNumberIn(cell: string, decimal: Decimal): number {
  const text = decimal === "point" ? cell : cell.includes(".") ? "" : cell.replace(",", ".");
  return PLAIN.test(text) ? Number(text) : NaN;
}

/** It gives nothing for a cell that is no number with this decimal mark. */
export function quantityIn(cell: string, decimal: Decimal): Quantity | undefined {
  if (INFINITE.test(cell)) return { value: cell.startsWith("-") ? -Infinity : Infinity, currency: "", unit: "" };
  if (cell.length > LONGEST || !/\p{Nd}/u.test(cell) || THOUSANDS.test(cell)) return undefined;
  const [money = "", currency = ""] = CURRENCY.exec(cell) ?? [];
  // A spreadsheet keeps a number as text by ' or ="", and an accountant's brackets are a minus.
  const signed = cell
    .replace(money, "")
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^'|^="|"$|\p{Cf}/gu, "")
    .replace(/^[−–]/, "-")
    .replace(/^\((.*)\)$/, "-$1");
  const [suffix = ""] = UNIT.exec(signed) ?? [];
  const unit = suffix.trim();
  const [, sign, whole = "", , fraction = "", exponent = "0"] =
    FORMS[decimal].exec(signed.slice(0, signed.length - suffix.length)) ?? [];
  if (!whole && !fraction) return undefined;
  const value = Number(`${sign}${whole.replace(/\D/g, "")}.${fraction}e${Number(exponent) - (unit === "%" ? 2 : 0)}`);
  return { value, currency, unit };
}

export function isNumber(cell: unknown): boolean {
  if (typeof cell !== "string") return typeof cell === "number";
  return PLAIN.test(cell) || DECIMALS.some((decimal) => quantityIn(cell, decimal));
}

export const isGap = (cell: unknown): boolean => GAP.test(String(cell ?? "")) || GAP_OR_ZERO.test(String(cell));

/** Whether at least half of the cells that are not gaps are numbers. */
export function areNumbers(cells: readonly unknown[]): boolean {
  const present = cells.filter((cell) => !isGap(cell));
  return present.length > 0 && 2 * present.filter(isNumber).length >= present.length;
}
