// Reads the numbers of a table's wanted columns. What is skipped becomes NaN, so that every column keeps its places.

import { DECIMALS, type Decimal, GAP, GAP_OR_ZERO, TRUTHS, isNumber, plainNumberIn, quantityIn } from "./numbers.js";
import { type Column, type Request, Skipped, type Table, listed, quoted } from "./table.js";
import { type Suspect, findTotals, totalLabelIn } from "./totals.js";

/** The numbers that instruments and surveys write for a gap. */
const STAND_IN = /^(-99+|999+)(\.9+)?$|^-999\.25$|^-3276[78]$/;

/** The decimal mark that the first cell to show one has. A cell such as 1,234 shows none. */
function findDecimal({ doubtfulMarks, placeName, numeric, eachRow }: Table, wanted: readonly Column[]): Decimal {
  if (!doubtfulMarks) return "point";
  const columns = [...wanted, ...numeric];
  let shown: Decimal | undefined;
  let doubt: string | undefined;
  eachRow((cells, place) => {
    for (const [i, { index }] of columns.entries()) {
      const cell = cells[index];
      if (typeof cell !== "string" || !/[.,]/.test(cell)) continue;
      const [point, comma] = DECIMALS.map((decimal) => quantityIn(cell, decimal));
      if (point && comma && i < wanted.length && doubtfulMarks.test(cell))
        doubt ??= `${placeName} ${place}: ${quoted(cell)} may be ${point.value} or ${comma.value}`;
      if (!point !== !comma) shown = point ? "point" : "comma";
      if (shown) return "stop";
    }
  });
  if (!shown && doubt) throw new Error(`${doubt}; give --decimal point or --decimal comma`);
  return shown ?? "point";
}

/** Refuses a number such as -999 that lies over twice as far out as all the data. A high one needs three values to be far from. */
function checkStandIns(values: Float64Array, where: string, { shape, standIns }: Request): void {
  if (standIns === false || shape === "matrix") return;
  for (const sign of [-1, 1]) {
    let end = 0;
    for (let i = 0; i < values.length; i++) if (sign * values[i] > sign * end) end = values[i];
    if (!STAND_IN.test(String(end)) || values.some((x) => x / end > 0.5 && !STAND_IN.test(String(x)))) continue;
    if (values.filter((x) => x / end <= 0.5).length < (sign > 0 ? 3 : 1)) continue;
    const advice = shape === "sample" ? `give --missing ${end}` : "put a number there";
    throw new Error(
      `${where} has ${end}, far from the other values; ${advice} if it marks a gap, or --no-missing if it is data`,
    );
  }
}

interface ListReader {
  /** The first cell to have each, for an error. */
  readonly seen: Partial<Record<"currency" | "unit", { name: string; where: string }>>;
  read(cell: unknown, column: Column, place: number): number;
}

const singular = (unit: string): string => unit.replace(/(?<=..)s$/, "");

/** What is wrong with a cell that gives no value, and the way out. */
function faultOf(text: string, isGap: boolean, decimal: Decimal, { shape }: Request): string {
  if (isGap) return "and a gap would shift the values after it; put a number there, such as 0, or remove it";
  if (isNumber(text)) return `which is not a number with a decimal ${decimal}; write all alike, or give --decimal`;
  const advice = shape === "sample" ? `, or give --missing ${quoted(text)} to skip it` : "";
  return `which ${GAP_OR_ZERO.test(text) ? "may mean a gap, or 0" : "is not a number"}; put a number there${advice}`;
}

/** Reads the cells of one list. All must be in one unit, though some may leave the currency out, and 0 is the same in any. */
function listReader({ columns, placeName }: Table, decimal: Decimal, request: Request): ListReader {
  const marks = new Set(request.missing?.flatMap((mark) => [mark, quantityIn(mark, "point")?.value ?? mark]));
  const seen: ListReader["seen"] = {};
  function where(text: string, column: Column, place: number): string {
    const inColumn = columns.length > 1 ? `, column ${listed([column])},` : "";
    return `${placeName} ${place}${inColumn} ${text === "" ? "is blank" : `has ${quoted(text)}`}`;
  }
  function read(cell: unknown, column: Column, place: number): number {
    const plain = typeof cell === "string" ? plainNumberIn(cell, decimal) : cell;
    const isPlain = typeof plain === "number" && !Number.isNaN(plain);
    if (isPlain && seen.unit?.name === "" && !request.missing) return plain;
    const text = typeof cell === "object" ? JSON.stringify(cell) : String(cell ?? "").trim();
    const quantity = isPlain ? { value: plain, currency: "", unit: "" } : quantityIn(text, decimal);
    const isGap = quantity ? marks.has(quantity.value) : GAP.test(text) || marks.has(text);
    if (isGap && request.shape === "sample") return NaN;
    const value = quantity?.value ?? (request.takesTruths ? TRUTHS.get(text.toLowerCase()) : undefined);
    if (isGap || value === undefined)
      throw new Error(`${where(text, column, place)}, ${faultOf(text, isGap, decimal, request)}`);
    if (!quantity || value === 0) return value;
    for (const kind of quantity.currency ? (["currency", "unit"] as const) : (["unit"] as const)) {
      seen[kind] ??= { name: quantity[kind], where: where(text, column, place) };
      if (seen[kind].name !== quantity[kind] && singular(seen[kind].name) !== singular(quantity[kind]))
        throw new Error(
          `${seen[kind].where} and ${where(text, column, place)}, whose units differ; write all in one unit`,
        );
    }
    return value;
  }
  return { seen, read };
}

/** The cells, row after row. With `isList`, all the columns must have one unit. */
export function readCells(
  table: Table,
  wanted: readonly Column[],
  request: Request,
  isList: boolean,
): { cells: Float64Array; unit: string; skipped: Skipped } {
  const decimal = request.decimal ?? findDecimal(table, wanted);
  const readers = (isList ? [wanted[0]] : wanted).map(() => listReader(table, decimal, request));
  const numeric = new Set(table.numeric);
  const labels = table.columns.flatMap((column) => (numeric.has(column) ? [] : [column.index])).slice(0, 2);
  const labelled = request.totals === false ? [] : [...new Set([0, ...labels])];
  const seeksBareTotals = request.totals !== false && table.placeName === "line" && request.shape !== "matrix";
  const suspects = new Map<number, Suspect>();
  const skipped = new Skipped();
  const values: number[] = [];
  const last = { row: -1, place: 0 };
  table.eachRow((cells, place) => {
    const row = values.length / wanted.length;
    let label: string | undefined;
    for (const index of labelled) label ??= totalLabelIn(cells[index]);
    if (label || (seeksBareTotals && labels.length > 0 && labels.every((index) => !cells[index])))
      suspects.set(row, { place, label });
    for (let i = 0; i < wanted.length; i++) {
      const cell = cells[wanted[i].index];
      values.push(label && cell === label ? NaN : readers[isList ? 0 : i].read(cell, wanted[i], place));
      if (Number.isNaN(values[values.length - 1])) skipped.add(label ? "row of totals" : "missing value");
      else if (!label) last.row = row;
    }
    if (last.row === row) last.place = place;
  }, skipped);
  if (seeksBareTotals && last.row >= 0) suspects.set(last.row, { place: last.place });
  const cells = new Float64Array(values);
  const width = wanted.length;
  const columnAt = (_: unknown, i: number): Float64Array =>
    width === 1 ? cells : new Float64Array(cells.length / width).map((_, row) => cells[row * width + i]);
  const totals = findTotals(wanted.map(columnAt), suspects, table.placeName, request.totals);
  skipped.add("row of totals", totals.length);
  for (const row of totals) cells.fill(NaN, row * width, (row + 1) * width);
  if (isList) checkStandIns(cells, "it", request);
  else wanted.forEach((column, i) => checkStandIns(columnAt(column, i), `column ${listed([column])}`, request));
  const { currency, unit } = readers[0].seen;
  return { cells, unit: isList ? `${currency?.name ?? ""} ${unit?.name.replace("%", "") ?? ""}`.trim() : "", skipped };
}
