// Puts the results of a table's trials together again, as plain data. It goes column by column, so a trial costs only the values that it had.

import { type Column, type Container, type MapKey, isContainer, rowAt, sliceColumn } from "./columns.js";
import type { Place } from "./places.js";

type Put = (row: number, value: unknown) => void;

const EMPTY = { array: () => [], object: () => ({}), map: () => new Map() };

function setIn(container: unknown, kind: Container, key: MapKey, value: unknown): void {
  if (kind === "array") (container as unknown[])[key as number] = value;
  else if (kind === "map") (container as Map<MapKey, unknown>).set(key, value);
  else if (key !== "__proto__") (container as Record<string, unknown>)[key as string] = value;
  else Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
}

function putValues(column: Column, put: Put): void {
  const { kind, values, names = [] } = column;
  for (let i = 0; i < values.length; i++) {
    const row = rowAt(column, i);
    if (kind === "number") put(row, values[i]);
    else if (kind === "boolean") put(row, values[i] === 1);
    else if (kind === "text") put(row, names[values[i]]);
    else if (kind === "null") put(row, null);
    else if (kind === "undefined") put(row, undefined);
  }
}

function putPlace(place: Place, from: number, to: number, put: Put): void {
  const { content } = place;
  const columns = place.columns.map((column) => sliceColumn(column.view(), from, to));
  for (const column of columns) putValues(column, put);
  if (!isContainer(content)) return;
  const containers = new Array<unknown>(to - from);
  const makeEmpty = EMPTY[content];
  function containerAt(row: number): unknown {
    if (containers[row] === undefined) {
      containers[row] = makeEmpty();
      put(row, containers[row]);
    }
    return containers[row];
  }
  const marks = columns.find(({ kind }) => kind === content);
  marks?.values.forEach((_, i) => containerAt(rowAt(marks, i)));
  for (const child of place.children)
    putPlace(child, from, to, (row, value) => setIn(containerAt(row), content, child.key, value));
}

/** The results of the trials from `from` up to `to`. */
export function resultsOf(root: Place, from: number, to: number): unknown[] {
  const results = new Array<unknown>(to - from).fill(undefined);
  putPlace(root, from, to, (row, result) => {
    results[row] = result;
  });
  return results;
}
