// Numbers as people and spreadsheets write them.

export const DECIMALS = ["point", "comma"] as const;
export type Decimal = (typeof DECIMALS)[number];

/** A number as programs write it. */
export const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** What stands for a value that is not there. */
export const MISSING = /^(n\.?\/?a\.?|<na>|nan|nat|null|none|nil|missing|[-–—?.]+|#[a-z/0]+[!?]?)$/i;
/** The start of a comment, as most programs and as MATLAB write it. */
export const COMMENT = /^\s*[#%](\s|$)/;
/** A number with something wrong, as against a name with digits in it. */
export const SLIP = /^\P{L}?\p{Nd}[\p{Nd}.,]*\S?$|^(\S+ )?\p{Nd}+[.,]\p{Nd}+( \S+)?$/u;

const formOf = (mark: string, group: string): RegExp =>
  new RegExp(
    String.raw`^([+-]?)([1-9]\d{0,2}(?:([${group} '’\u00a0\u202f\u2009])\d{3})(?:\3\d{3})*|[1-9]\d?(?:[${group}]\d\d)+[${group}]\d{3}|\d*)(?:[${mark}](\d*))?(?:e([+-]?\d+))?(%?)$`,
    "i",
  );
const FORMS = { point: formOf(".", ","), comma: formOf(",", ".") };
const LONGEST = 400;

/** A cell without its currency, and with a sign in place of an accountant's brackets. */
function bare(cell: string): string {
  return cell
    .replace(/^'|\s*\p{Sc}\s*|\s(?=%$)/gu, "")
    .replace(/^[−–]/, "-")
    .replace(/^\((.*)\)$/, "-$1");
}

/** It gives NaN for a cell that is no number with this decimal mark. */
export function numberIn(cell: string, decimal: Decimal): number {
  if (cell.length > LONGEST) return NaN;
  if (decimal === "point" && PLAIN.test(cell)) return Number(cell);
  if (/^[+-]?inf(inity)?$/i.test(cell)) return cell.startsWith("-") ? -Infinity : Infinity;
  const [, sign, whole = "", , fraction = "", exponent = "0", percent] = FORMS[decimal].exec(bare(cell)) ?? [];
  return whole || fraction
    ? Number(`${sign}${whole.replace(/\D/g, "")}.${fraction}e${Number(exponent) - (percent ? 2 : 0)}`)
    : NaN;
}

export function isNumber(cell: string | undefined): boolean {
  return cell !== undefined && DECIMALS.some((decimal) => !Number.isNaN(numberIn(cell, decimal)));
}

/** The decimal mark that a cell shows, if only one makes it a number. */
export function decimalOf(cell: string): Decimal | undefined {
  const fitting = DECIMALS.filter((decimal) => !Number.isNaN(numberIn(cell, decimal)));
  return fitting.length === 1 ? fitting[0] : undefined;
}
