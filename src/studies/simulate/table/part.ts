// A shard's trials as one array of doubles, which can cross threads and machines.
//
// Results that all fit the outline are their numbers, column after column. Any other table starts with a NaN, which no such number
// is. Then come its count of trials, the length of its header, the header as JSON in UTF-16, and each column's values and rows.

import { doublesFor } from "../../../core/kernel/index.js";
import { type Outline, widthOf } from "../outline.js";
import { type Column, type Heading, type Table, fixedTable } from "./columns.js";

const COUNT = 1;
const HEADER_LENGTH = 2;
const PREAMBLE = 3;

interface Entry extends Heading {
  readonly length: number;
  readonly hasRows: boolean;
}

function sizeOf({ length, hasRows }: Entry): number {
  return length + (hasRows ? doublesFor(length, Uint32Array) : 0);
}

function lengthOf(headerLength: number, entries: readonly Entry[]): number {
  return entries.reduce((sum, entry) => sum + sizeOf(entry), PREAMBLE + doublesFor(headerLength, Uint16Array));
}

function headerIn(part: Float64Array): Uint16Array {
  return new Uint16Array(part.buffer, part.byteOffset + 8 * PREAMBLE, part[HEADER_LENGTH]);
}

function entriesIn(part: Float64Array): Entry[] {
  // Some hosts have no TextDecoder.
  return JSON.parse(Array.from(headerIn(part), (unit) => String.fromCharCode(unit)).join("")) as Entry[];
}

/** Views of the columns that a part has, or has room for. */
function columnsIn(part: Float64Array, entries: readonly Entry[]): Column[] {
  let start = lengthOf(part[HEADER_LENGTH], []);
  return entries.map((entry) => {
    const { path, kind, names, length, hasRows } = entry;
    const values = part.subarray(start, start + length);
    const rows = hasRows ? new Uint32Array(part.buffer, part.byteOffset + 8 * (start + length), length) : undefined;
    start += sizeOf(entry);
    return { path, kind, names, values, rows };
  });
}

export function packTable({ count, columns }: Table): Float64Array {
  const entries = columns.map(({ path, kind, names, values, rows }): Entry => {
    return { path, kind, names, length: values.length, hasRows: rows !== undefined };
  });
  const header = JSON.stringify(entries);
  const part = new Float64Array(lengthOf(header.length, entries));
  part.set([NaN, count, header.length]);
  headerIn(part).set(Uint16Array.from({ length: header.length }, (_, i) => header.charCodeAt(i)));
  columnsIn(part, entries).forEach(({ values, rows }, i) => {
    values.set(columns[i].values);
    rows?.set(columns[i].rows as Uint32Array);
  });
  return part;
}

export function isFixedPart(part: Float64Array): boolean {
  return !Number.isNaN(part[0]);
}

/** Whether values from another machine could be the part of so many trials. */
export function isPart(values: Float64Array, count: number, outline: Outline | undefined): boolean {
  if (isFixedPart(values)) return outline !== undefined && values.length === count * widthOf(outline);
  try {
    return values[COUNT] === count && values.length === lengthOf(values[HEADER_LENGTH], entriesIn(values));
  } catch {
    return false;
  }
}

export function tableOfPart(part: Float64Array, outline: Outline | undefined): Table {
  if (isFixedPart(part)) return fixedTable(outline as Outline, part, part.length / widthOf(outline as Outline));
  return { count: part[COUNT], columns: columnsIn(part, entriesIn(part)) };
}

/** A part that has been merged, whose memory the next may use. New memory takes longer to touch than quick trials take to run. */
export class SparePart {
  #part: Float64Array | undefined;

  give(part: Float64Array): void {
    this.#part = part;
  }

  take(length: number): Float64Array | undefined {
    const part = this.#part;
    this.#part = undefined;
    return part?.length === length ? part : undefined;
  }
}
