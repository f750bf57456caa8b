// Writes the results of trials into a table, one at a time or as rows of numbers.

import { isNumbers } from "../../../core/checks/arrays.js";
import { type Span, doublesFor, kernel, reserve, reserveRows, scoped } from "../../../core/kernel/index.js";
import { type Outline, ResultError, describe, isPlainObject } from "../outline.js";
import {
  type Column,
  type Heading,
  type MapKey,
  type Table,
  fixedTable,
  headingsOf,
  idOf,
  isContainer,
  isNumeric,
  rowAt,
} from "./columns.js";
import { packTable } from "./part.js";
import { type Place, Places } from "./places.js";

/** Below this many rows, a loop moves them faster than a call for each column does. */
const LEAST_ROWS_FOR_CALL = 32;
/** Their columns then fit the scratch memory, beside the rows. */
const MOST_CELLS_AT_ONCE = 1 << 18;

/** Reserves the columns of some rows, each as a row. */
function columnsOf(rows: Span): Span {
  const columns = reserve(rows.length);
  kernel.transposeRows(columns, rows);
  return columns.reshape(rows.count);
}

/** Copies rows of draws into an array that holds `total` trials column after column, from trial `start` on. */
export function putByColumn(out: Float64Array, total: number, start: number, rows: Span): void {
  const { count, width } = rows;
  if (width === 1) return out.set(rows.view(), start);
  if (count < LEAST_ROWS_FOR_CALL) {
    const values = rows.view();
    for (let i = 0; i < width; i++)
      for (let row = 0; row < count; row++) out[i * total + start + row] = values[row * width + i];
    return;
  }
  scoped(() => {
    const columns = columnsOf(rows);
    for (let i = 0; i < width; i++) out.set(columns.row(i).view(), i * total + start);
  });
}

const twinsByHeadings = /* @__PURE__ */ new WeakMap<readonly Heading[], [number, number][]>();

/** For each place that has both, the indices of its numbers and of its booleans. */
function twinsOf(headings: readonly Heading[]): [number, number][] {
  if (!twinsByHeadings.has(headings)) {
    const numbers = new Map(headings.flatMap((heading, i) => (heading.kind === "number" ? [[idOf(heading), i]] : [])));
    const booleans = [...headings.keys()].filter(
      (i) => headings[i].kind === "boolean" && numbers.has(idOf(headings[i])),
    );
    twinsByHeadings.set(
      headings,
      booleans.map((i) => [numbers.get(idOf(headings[i])) as number, i]),
    );
  }
  return twinsByHeadings.get(headings) as [number, number][];
}

/** The columns of rows that have a number for each heading, or NaN, in the order in which trials came to them. It reserves them. */
function filledColumnsOf(rows: Span, headings: readonly Heading[]): Column[] {
  const all = columnsOf(rows);
  for (const [numbers, booleans] of twinsOf(headings)) {
    const [own, other] = [all.row(numbers).view(), all.row(booleans).view()];
    if (own.every(Number.isNaN)) continue;
    own.set(own.map((value, row) => (Number.isNaN(value) ? other[row] : value)));
    other.fill(NaN);
  }
  const indexRoom = doublesFor(rows.count, Uint32Array);
  const allIndices = reserveRows(headings.length, indexRoom);
  const [values, indices] = [all.view(), allIndices.viewAs(Uint32Array)];
  const columns: Column[] = [];
  headings.forEach(({ path, kind, names }, i) => {
    const count = kernel.dropMissing(allIndices.row(i), all.row(i));
    if (count === 0) return;
    const gaps = count < rows.count ? indices.subarray(2 * i * indexRoom, 2 * i * indexRoom + count) : undefined;
    columns.push({ path, kind, names, values: values.subarray(i * rows.count, i * rows.count + count), rows: gaps });
  });
  return columns.sort((a, b) => rowAt(a, 0) - rowAt(b, 0));
}

/** What to return in place of a value that is no outcome. */
function adviceFor(value: unknown): string {
  if (value instanceof Promise) return "a trial cannot be async";
  if (value instanceof Date) return "return a number, such as its getTime() or the days since a start";
  if (value instanceof Set) return "return its size, or spread it into an array";
  if (typeof value === "bigint") return "return it as a Number";
  return "return numbers, booleans, text and null, or arrays, objects and Maps of those";
}

function isMapKey(key: unknown): key is MapKey {
  return typeof key === "string" || typeof key === "boolean" || Number.isFinite(key);
}

/** Results stay columns of numbers in one array for as long as all fit the outline. */
export class TableWriter {
  /** The trials so far. */
  count = 0;
  #fixed: Float64Array | undefined;
  #places: Places | undefined;

  /** It will get `total` trials. `room` is where to keep their numbers, if they all fit the outline. */
  constructor(
    readonly outline: Outline | undefined,
    readonly total: number,
    readonly room?: Float64Array,
  ) {}

  get isFixed(): boolean {
    return this.outline !== undefined && !this.#places;
  }

  /** The places of results that have left the outline. */
  get placeCount(): number {
    return this.#places?.count ?? 0;
  }

  /** The tree of places, to which the first call moves the trials so far. */
  #tree(): Places {
    if (this.#places) return this.#places;
    const { columns } = this.table();
    const places = new Places(this.total);
    for (const column of columns) places.columnFor(column).append(column, 0);
    this.#fixed = undefined;
    this.#places = places;
    return places;
  }

  /** Adds rows that fit the outline. */
  addFixed(rows: Span): void {
    if (rows.count === 0) return;
    if (this.isFixed) {
      this.#fixed ??= this.room ?? new Float64Array(this.total * rows.width);
      putByColumn(this.#fixed, this.total, this.count, rows);
    } else {
      const values = new Float64Array(rows.length);
      putByColumn(values, rows.count, 0, rows);
      for (const column of fixedTable(this.outline as Outline, values, rows.count).columns)
        this.#tree().columnFor(column).append(column, this.count);
    }
    this.count += rows.count;
  }

  /** Adds rows with a number for each heading, or NaN. */
  addRows(rows: Span, headings: readonly Heading[]): void {
    const places = this.#tree();
    const step = Math.ceil(MOST_CELLS_AT_ONCE / rows.width);
    for (let start = 0; start < rows.count; start += step) {
      const some = rows.slice(start, Math.min(start + step, rows.count));
      scoped(() => {
        for (const column of filledColumnsOf(some, headings)) {
          const own = places.columnFor(column);
          own.append(own.recode(column), this.count);
        }
      });
      this.count += some.count;
    }
  }

  /** Adds a result. It throws a `ResultError` if that holds what is no outcome, or passes a limit. */
  add(result: unknown): void {
    this.#put((this.#places ?? this.#tree()).root, result);
    this.count++;
  }

  #put(place: Place, value: unknown): void {
    const { values } = place;
    if (typeof value === "number") {
      if (value !== value) throw new ResultError("NaN", place.field, RangeError);
      (values?.kind === "number" ? values : place.column("number")).push(this.count, value);
    } else if (typeof value === "string") {
      const column = values?.kind === "text" ? values : place.column("text");
      column.push(this.count, column.codeOf(value));
    } else if (typeof value === "boolean")
      (values?.kind === "boolean" ? values : place.column("boolean")).push(this.count, value ? 1 : 0);
    else if (value === null || value === undefined)
      place.mark(value === null ? "null" : "undefined").push(this.count, 0);
    else this.#putContainer(place, value);
  }

  #putContainer(place: Place, value: unknown): void {
    if (isNumbers(value)) this.#putArray(place, value);
    else if (isPlainObject(value)) this.#putObject(place, value);
    else if (value instanceof Map) this.#putMap(place, value);
    else throw place.refusal(describe(value), adviceFor(value));
  }

  #putArray(place: Place, items: ArrayLike<unknown>): void {
    const { length } = items;
    if (length === 0) return place.mark("array").push(this.count, 0);
    const { children } = place;
    place.item(length - 1);
    for (let i = 0; i < length; i++) {
      const item = items[i];
      const { values } = children[i];
      // A number that went through a call would be boxed.
      if (typeof item === "number" && item === item && values?.kind === "number") values.push(this.count, item);
      else this.#put(children[i], item);
    }
  }

  #putObject(place: Place, object: Record<string, unknown>): void {
    const keys = Object.keys(object);
    const { children } = place;
    if (keys.length === 0) return place.mark("object").push(this.count, 0);
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      const isExpected = place.content === "object" && i < children.length && children[i].key === key;
      this.#put(isExpected ? children[i] : place.entry("object", key), object[key]);
    }
  }

  #putMap(place: Place, map: Map<unknown, unknown>): void {
    if (map.size === 0) return place.mark("map").push(this.count, 0);
    for (const [key, value] of map) {
      if (!isMapKey(key))
        throw place.refusal(
          `a Map with ${describe(key)} as a key`,
          "its keys must be text, finite numbers or booleans",
        );
      this.#put(place.entry("map", key), value);
    }
  }

  /** The trials so far. */
  table(): Table {
    const { outline, count, total } = this;
    if (this.#fixed) return fixedTable(outline as Outline, this.#fixed, count, total);
    return { count, columns: this.#places?.columns().map((column) => column.view()) ?? [] };
  }

  /** The numbers of a table whose results all fit the outline, though they did not come as its rows. */
  #asFixed({ count, columns }: Table): Float64Array | undefined {
    const headings = this.outline ? headingsOf(this.outline) : [];
    const own = columns.filter(({ kind }) => !isContainer(kind));
    const fits =
      own.length === headings.length &&
      own.every(({ kind, values }) => isNumeric(kind) && values.length === count) &&
      own.every((column, i) => idOf(column) === idOf(headings[i]));
    if (!fits || own.length === 0) return undefined;
    const fixed = new Float64Array(count * own.length);
    own.forEach(({ values }, i) => fixed.set(values, i * count));
    return fixed;
  }

  /** All of its trials, as a job's part. */
  part(): Float64Array {
    if (this.#fixed) return this.#fixed;
    const table = this.table();
    return this.#asFixed(table) ?? packTable(table);
  }
}
