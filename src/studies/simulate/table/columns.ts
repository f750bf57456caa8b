// A table and its columns, as they are read.

import { countSortedUpTo } from "../../statistics/order.js";
import type { Outline } from "../outline.js";

/** An index of an array, a key of an object, or a key of a Map. */
export type Step = number | string | { readonly key: MapKey };
export type MapKey = string | number | boolean;

export type Container = "array" | "object" | "map";

/**
 * The columns of null, undefined and the containers only mark the trials that had one, and a container needs no mark unless it is
 * empty. In the differences of a comparison, "baseline text" holds the baseline's names, and "text" the scenario's.
 */
export type Kind = "number" | "boolean" | "text" | "baseline text" | "null" | "undefined" | Container;

export interface Heading {
  readonly path: readonly Step[];
  readonly kind: Kind;
  /** For text: each value is an index into these. */
  readonly names?: readonly string[];
}

export interface Column extends Heading {
  readonly values: Float64Array;
  /** The trial of each value, in rising order. Without it, value i is of trial i. */
  readonly rows?: Uint32Array;
}

export interface Table {
  /** Its trials. */
  readonly count: number;
  readonly columns: readonly Column[];
}

export const NO_COLUMN: Column = { path: [], kind: "undefined", values: /* @__PURE__ */ new Float64Array(0) };

export function isContainer(kind: Kind | undefined): kind is Container {
  return kind === "array" || kind === "object" || kind === "map";
}

export function isNumeric(kind: Kind): boolean {
  return kind === "number" || kind === "boolean";
}

/** The name of a place, such as "loss.net" or "path[3]". */
export function fieldOf(path: readonly Step[]): string {
  return path.reduce<string>(
    (field, step) =>
      typeof step === "number" ? `${field}[${step}]` : joinField(field, typeof step === "string" ? step : step.key),
    "",
  );
}

/** The name of a key within a field, or of the share of one of its names. */
export function joinField(field: string, key: MapKey): string {
  return field ? `${field}.${key}` : String(key);
}

/** What the same column has in any table. Two places may have one field, as `"a.b"` and `a.b` do. */
export function idOf({ path, kind }: Heading): string {
  return JSON.stringify([isNumeric(kind) ? "number" : kind, path]);
}

const headingsByOutline = /* @__PURE__ */ new WeakMap<Outline, readonly Heading[]>();

function headingsAt(outline: Outline, path: readonly Step[]): Heading[] {
  if (outline.kind === "number") return [{ path, kind: outline.isBoolean ? "boolean" : "number" }];
  if (outline.items.length === 0) return [{ path, kind: outline.kind }];
  return outline.items.flatMap((item, i) =>
    headingsAt(item, [...path, outline.kind === "array" ? i : outline.keys[i]]),
  );
}

/** The columns of results that fit an outline: the numbers of its row, and the marks of its empty arrays and objects. */
export function headingsOf(outline: Outline): readonly Heading[] {
  if (!headingsByOutline.has(outline)) headingsByOutline.set(outline, headingsAt(outline, []));
  return headingsByOutline.get(outline) as Heading[];
}

/** The table of `count` results that fit an outline. Their numbers lie in columns that start `stride` values apart. */
export function fixedTable(outline: Outline, values: Float64Array, count: number, stride = count): Table {
  let start = -stride;
  const columns = headingsOf(outline).map(({ path, kind }) => {
    if (isContainer(kind)) return { path, kind, values: new Float64Array(count) };
    start += stride;
    return { path, kind, values: values.subarray(start, start + count) };
  });
  return { count, columns };
}

export function rowAt({ rows }: Column, index: number): number {
  return rows ? rows[index] : index;
}

/** How many of a column's values are of the trials before `row`. */
export function countBefore({ rows, values }: Column, row: number): number {
  return rows ? countSortedUpTo(rows, row - 1) : Math.min(row, values.length);
}

/** A column's values, with one for each of `count` trials: NaN where it has none. */
export function withGaps(column: Column, count: number): Float64Array {
  const { values, rows } = column;
  if (!rows && values.length >= count) return values.slice(0, count);
  const all = new Float64Array(count).fill(NaN);
  for (let i = 0, end = countBefore(column, count); i < end; i++) all[rowAt(column, i)] = values[i];
  return all;
}

/** A value as the trial gave it. That of a mark is its kind. */
export function valueAt({ kind, names, values }: Column, index: number): number | string {
  return isNumeric(kind) ? values[index] : (names?.[values[index]] ?? kind);
}

/** The columns of two tables, each beside the other's for the same place and kind, if there is one. */
export function pairColumns(first: Table, second: Table): [Column | undefined, Column | undefined][] {
  const haveOneOutline =
    first.columns.length === second.columns.length &&
    first.columns.every(({ path, kind }, i) => path === second.columns[i].path && kind === second.columns[i].kind);
  if (haveOneOutline) return first.columns.map((column, i) => [column, second.columns[i]]);
  const pairs = new Map<string, [Column | undefined, Column | undefined]>();
  for (const column of first.columns) pairs.set(idOf(column), [column, undefined]);
  for (const column of second.columns) pairs.set(idOf(column), [pairs.get(idOf(column))?.[0], column]);
  return [...pairs.values()];
}

/** Two columns of one run, each in just the trials that both have. */
export function inCommon(first: Column, second: Column): [Column, Column] {
  const room = Math.min(first.values.length, second.values.length);
  if (!first.rows && !second.rows) return [sliceColumn(first, 0, room), sliceColumn(second, 0, room)];
  const firsts = new Float64Array(room);
  const seconds = new Float64Array(room);
  const rows = new Uint32Array(room);
  let length = 0;
  for (let i = 0, j = 0; i < first.values.length && j < second.values.length;) {
    const lead = rowAt(first, i) - rowAt(second, j);
    if (lead === 0) {
      firsts[length] = first.values[i];
      seconds[length] = second.values[j];
      rows[length] = rowAt(first, i);
      length++;
    }
    if (lead <= 0) i++;
    if (lead >= 0) j++;
  }
  return [
    { ...first, values: firsts.subarray(0, length), rows: rows.subarray(0, length) },
    { ...second, values: seconds.subarray(0, length), rows: rows.subarray(0, length) },
  ];
}

export function sliceColumn(column: Column, from: number, to: number): Column {
  const start = countBefore(column, from);
  const end = countBefore(column, to);
  const rows = column.rows?.subarray(start, end);
  return {
    ...column,
    values: column.values.subarray(start, end),
    rows: from === 0 ? rows : rows?.map((row) => row - from),
  };
}

/** The trials from `from` up to `to`, numbered from 0. */
export function sliceTable({ columns }: Table, from: number, to: number): Table {
  const sliced = columns.map((column) => sliceColumn(column, from, to));
  return { count: to - from, columns: sliced.filter(({ values }) => values.length > 0) };
}

/** The trials for which `passes` has a 1, numbered anew. */
export function filterTable({ count, columns }: Table, passes: Uint8Array): Table {
  const newRows = new Uint32Array(count);
  let passed = 0;
  for (let row = 0; row < count; row++) {
    newRows[row] = passed;
    passed += passes[row];
  }
  function filter(column: Column): Column {
    const values = new Float64Array(Math.min(column.values.length, passed));
    const rows = new Uint32Array(values.length);
    let length = 0;
    for (let i = 0; i < column.values.length; i++) {
      const row = rowAt(column, i);
      if (!passes[row]) continue;
      values[length] = column.values[i];
      rows[length] = newRows[row];
      length++;
    }
    return {
      ...column,
      values: values.subarray(0, length),
      rows: length < passed ? rows.subarray(0, length) : undefined,
    };
  }
  return { count: passed, columns: columns.map(filter).filter(({ values }) => values.length > 0) };
}
