// Reads the numbers of a table's wanted columns. What is skipped becomes NaN, so that every column keeps its places.

import {
  DECIMALS,
  type Decimal,
  GAP,
  GAP_OR_ZERO,
  type Quantity,
  TRUTHS,
  isNumber,
  plainNumberIn,
  quantityIn,
} from "./numbers.js";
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

/** Reads the cells of one list. All must be in one unit, though some may leave the currency out. */
class CellReader {
  /** The first cell to have each, for an error. */
  readonly seen: Partial<Record<"currency" | "unit", { name: string; where: string }>> = {};
  readonly #marks: ReadonlySet<unknown>;

  constructor(
    readonly table: Table,
    readonly decimal: Decimal,
    readonly request: Request,
  ) {
    this.#marks = new Set(request.missing?.flatMap((mark) => [mark, quantityIn(mark, "point")?.value ?? mark]));
  }

  #checkUnits(quantity: Quantity, where: string): void {
    const singular = (unit: string): string => unit.replace(/(?<=..)s$/, "");
    for (const kind of quantity.currency ? (["currency", "unit"] as const) : (["unit"] as const)) {
      const first = this.seen[kind] ?? { name: quantity[kind], where };
      if (singular(first.name) !== singular(quantity[kind]))
        throw new Error(`${first.where} and ${where}, whose units differ; write all in one unit`);
      this.seen[kind] = first;
    }
  }

  read(cell: unknown, column: Column, place: number): number {
    const { table, decimal, request } = this;
    const plain = typeof cell === "string" ? plainNumberIn(cell, decimal) : cell;
    const isPlain = typeof plain === "number" && !Number.isNaN(plain);
    if (isPlain && this.seen.unit?.name === "" && !request.missing) return plain;
    const text = typeof cell === "object" ? JSON.stringify(cell) : String(cell ?? "").trim();
    const quantity = isPlain ? { value: plain, currency: "", unit: "" } : quantityIn(text, decimal);
    const isGap = quantity ? this.#marks.has(quantity.value) : GAP.test(text) || this.#marks.has(text);
    if (isGap && request.shape === "sample") return NaN;
    if (
      !isGap &&
      quantity &&
      quantity.unit === this.seen.unit?.name &&
      quantity.currency === (this.seen.currency?.name ?? "")
    )
      return quantity.value;
    const truth = request.takesTruths ? TRUTHS.get(text.toLowerCase()) : undefined;
    if (truth !== undefined) return truth;
    const inColumn = table.columns.length > 1 ? `, column ${listed([column])},` : "";
    const where = `${table.placeName} ${place}${inColumn} ${text === "" ? "is blank" : `has ${quoted(text)}`}`;
    if (isGap)
      throw new Error(
        `${where}, and a gap would shift the values after it; put a number there, such as 0, or remove it`,
      );
    if (quantity) {
      // 0 is the same in any unit.
      if (quantity.value !== 0) this.#checkUnits(quantity, where);
      return quantity.value;
    }
    if (isNumber(text))
      throw new Error(`${where}, which is not a number with a decimal ${decimal}; write all alike, or give --decimal`);
    const advice = request.shape === "sample" ? `, or give --missing ${quoted(text)} to skip it` : "";
    throw new Error(
      `${where}, which ${GAP_OR_ZERO.test(text) ? "may mean a gap, or 0" : "is not a number"}; put a number there${advice}`,
    );
  }
}

/** The cells, row after row. With `isList`, all the columns must have one unit. */
export function readCells(
  table: Table,
  wanted: readonly Column[],
  request: Request,
  isList: boolean,
): { cells: Float64Array; unit: string; skipped: Skipped } {
  const decimal = request.decimal ?? findDecimal(table, wanted);
  const readers = (isList ? [wanted[0]] : wanted).map(() => new CellReader(table, decimal, request));
  const numeric = new Set(table.numeric);
  const labels = table.columns
    .filter((column) => !numeric.has(column))
    .slice(0, 2)
    .map(({ index }) => index);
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
      if (Number.isNaN(values[values.length - 1])) skipped.add(label ? "total" : "missing");
      else if (!label) last.row = row;
    }
    if (last.row === row) last.place = place;
  }, skipped);
  if (seeksBareTotals && last.row >= 0) suspects.set(last.row, { place: last.place });
  const cells = new Float64Array(values);
  const width = wanted.length;
  const columnAt = (i: number): Float64Array =>
    width === 1 ? cells : new Float64Array(cells.length / width).map((_, row) => cells[row * width + i]);
  const totals = findTotals(
    wanted.map((_, i) => columnAt(i)),
    suspects,
    table.placeName,
    request.totals,
  );
  skipped.add("total", totals.length);
  for (const row of totals) cells.fill(NaN, row * width, (row + 1) * width);
  if (isList) checkStandIns(cells, "it", request);
  else wanted.forEach((column, i) => checkStandIns(columnAt(i), `column ${listed([column])}`, request));
  const { currency, unit } = readers[0].seen;
  return { cells, unit: isList ? `${currency?.name ?? ""} ${unit?.name.replace("%", "") ?? ""}`.trim() : "", skipped };
}
