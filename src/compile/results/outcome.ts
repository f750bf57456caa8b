// Writes any outcome of a trial: text, missing values, and arrays and objects whose shape varies.
//
// Each kind of value that a place may hold has a column, which is NaN unless the trial writes it. An array has columns for so many
// elements, and a tally for some numbers besides its names. A trial that needs more teaches the plan so.

import type { ResultColumn } from "../../core/distributions/base/compiled.js";
import { BLOCK_VALUES } from "../../core/kernel/index.js";
import type { Operand } from "../ir/instructions.js";
import type { Builder } from "../lower/builder.js";
import { Dictionary } from "../lower/dictionary.js";
import { keysOf } from "../lower/entries.js";
import { Fields, GivenObject } from "../lower/fields.js";
import { GivenList, type List, LocalList, asOneList, isList } from "../lower/lists.js";
import { SHORT_ITERATIONS, forEachIndex } from "../lower/loops.js";
import { getMember, hasMember, keyOf } from "../lower/members.js";
import { branch, onlyIf } from "../lower/regions.js";
import { isAnyText } from "../lower/text.js";
import { type Test, demand, mapOptions, narrow, tabulateOptions, testOptions, truthOf } from "../lower/unions.js";
import {
  HOLE,
  NOTHING,
  type Value,
  isBoolean,
  isMissing,
  isNumber,
  isUndefined,
  optionsOf,
  payloadOf,
  titleOf,
} from "../plan/values.js";
import { ON_TEXT } from "../syntax/advice.js";

const DEEPEST = 32;
/** A result has at most `BLOCK_VALUES` places, but a place may need several columns, and an array has room to spare. */
const MOST_COLUMNS = 8 * BLOCK_VALUES;
/** The elements that an array first has columns for, and one that is inside another. */
const FIRST_ROOM = { outer: 64, inner: 8 };
const ROOM_GROWTH = 1.5;
/** Whole numbers that lie within this of each other are taken to have others between and beside them. */
const WIDEST_KEYS = 1024;
/** A key that was not foreseen takes another lowering, so a tally may have only so many of those. */
const MOST_UNFORESEEN = 100;

type Step = number | string;

/** A part of the result. */
interface Place {
  /** What errors call it. */
  readonly name: string;
  readonly depth: number;
  /** Its first column, to which a loop over elements adds `offset`. */
  readonly column: number;
  readonly offset: Operand | undefined;
}

const isName: Test = (option) => typeof option === "string";
const isObject: Test = (option) => option instanceof Fields || option instanceof Dictionary;
const isOutcome: Test = (option) =>
  [isNumber, isBoolean, isName, isMissing, isList, isObject].some((test) => test(option)) ||
  option === HOLE ||
  option === NOTHING;

const where = ({ name }: Place): string => name && ` for ${name}`;
const under = (step: Step, columns: readonly ResultColumn[]): ResultColumn[] =>
  columns.map((column) => ({ ...column, path: [step, ...column.path] }));

/** The part at some step of another, which follows so many of its columns. */
function within({ name, depth, column, offset }: Place, step: string, columns: number): Place {
  return {
    name: name === "" ? step.replace(/^\./, "") : name + step,
    depth: depth + 1,
    column: column + columns,
    offset,
  };
}

function write(b: Builder, { column, offset }: Place, columns: number, value: Operand): void {
  b.emit({ op: "Write", args: offset === undefined ? [value] : [value, offset], column: column + columns });
}

/** The columns of all that is neither an array nor an object. */
function writeLeaves(b: Builder, value: Value, place: Place): ResultColumn[] {
  const options = optionsOf(value);
  const names = [...new Set(options.filter(isName))] as string[];
  const indices = new Map<Value, number>(names.map((name, i) => [name, i]));
  const columns: ResultColumn[] = [];
  function add(column: Omit<ResultColumn, "path">, test: Test, numberOf: (option: Value) => Operand | undefined): void {
    if (!options.some(test)) return;
    const number = tabulateOptions(b, value, (option) => (test(option) ? numberOf(option) : NaN));
    write(b, place, columns.length, number as Operand);
    columns.push({ ...column, path: [] });
  }
  if (options.some(isNumber)) {
    const number = tabulateOptions(b, value, (option) => (isNumber(option) ? option : 0)) as Operand;
    b.assume("CheckRange", number, [-Infinity, Infinity], { describe: () => `it returned NaN${where(place)}` });
  }
  add({ kind: "number" }, isNumber, payloadOf);
  add({ kind: "boolean" }, isBoolean, payloadOf);
  add({ kind: "text", names }, isName, (name) => indices.get(name));
  add(
    { kind: "null" },
    (option) => option === null,
    () => 1,
  );
  add({ kind: "undefined" }, isUndefined, () => 1);
  return columns;
}

/** Writes the first `count` of some parts by a loop, so that they all have the same columns. `partAt` may give `HOLE`. */
function writeEach(
  b: Builder,
  steps: readonly Step[],
  count: Operand,
  place: Place,
  partAt: (index: Operand) => Value,
): ResultColumn[] {
  const offset = b.cell("offset", place.offset ?? 0);
  let columns: ResultColumn[] = [];
  // A count that is not a constant keeps the loop from being unrolled.
  const to = b.produce({ op: "Copy", args: [count] });
  forEachIndex(b, { role: "outcome", to, most: steps.length }, (i) => {
    const start = offset.value as Operand;
    columns = writePart(b, partAt(i), { ...place, offset: start });
    b.write(offset, b.calculate("Add", start, columns.length));
  });
  if (steps.length * columns.length > MOST_COLUMNS) refuseSize(b, place);
  b.spend((steps.length * columns.length) >> 3);
  return steps.flatMap((step) => under(step, columns));
}

const tooLarge = (place: Place): string =>
  `a result may have at most ${BLOCK_VALUES} places, and this has more${where(place)}; return a summary of them`;

const refuseSize = (b: Builder, place: Place): never => b.refuse(tooLarge(place), [], RangeError);

/** The elements that have columns, where the length varies. */
function roomFor(b: Builder, list: List, length: Operand, place: Place): number {
  const site = b.site("room").template;
  const room =
    site.room ?? Math.min(Math.max(list.most, 1), place.offset === undefined ? FIRST_ROOM.outer : FIRST_ROOM.inner);
  function learn([needed]: readonly number[]): boolean {
    site.room = Math.min(Math.ceil(ROOM_GROWTH * needed), BLOCK_VALUES);
    return needed <= BLOCK_VALUES;
  }
  b.assume("CheckRange", length, [0, room], { describe: () => tooLarge(place), learn });
  return room;
}

function writeElements(b: Builder, list: List, place: Place): ResultColumn[] {
  const length = b.knownSize(list.length(b));
  const isInCells = list instanceof LocalList ? !list.isStored : list.most <= SHORT_ITERATIONS;
  if (typeof length !== "number" || !isInCells) {
    const room = typeof length === "number" ? length : roomFor(b, list, length, place);
    return writeEach(b, [...new Array(room).keys()], length, within(place, "[…]", 0), (i) => list.at(b, i));
  }
  const columns: ResultColumn[] = [];
  for (let i = 0; i < length; i++)
    columns.push(...under(i, writePart(b, list.at(b, i), within(place, `[${i}]`, columns.length))));
  return columns;
}

/** A field, or `HOLE` where there is none. */
function fieldIn(b: Builder, objects: Value, key: Value): Value {
  return branch(
    b,
    truthOf(b, hasMember(b, objects, key)),
    () => getMember(b, objects, key),
    () => HOLE,
  );
}

/** Some numbers, with those that are likely to follow them. */
function withNeighbours(numbers: readonly number[]): number[] {
  const whole = numbers.filter(Number.isSafeInteger);
  const [least, most] = [Math.min(...whole), Math.max(...whole)];
  if (whole.length < 2 || most - least > WIDEST_KEYS) return [...numbers];
  const margin = Math.ceil((most - least) / 2);
  const near = Array.from({ length: most - least + 2 * margin + 1 }, (_, i) => least - margin + i);
  return [...new Set([...near, ...numbers])];
}

/** The numbers that name fields of a tally, as far as trials have shown. */
function numberedKeysOf(b: Builder, objects: Value, place: Place): readonly number[] {
  const site = b.site("keys").template;
  const seen = site.numberedKeys ?? [];
  const known = withNeighbours(seen);
  const keys = keysOf(b, objects);
  const table = new GivenObject(new Map(known.map((key) => [String(key), 1])), []);
  function learn([, key]: readonly number[]): boolean {
    site.numberedKeys = [...seen, key];
    return seen.length < MOST_UNFORESEEN;
  }
  const describe = (): string =>
    `numbers name too many fields${where(place)}; count in an array, or run this function plain`;
  forEachIndex(b, { role: "numbered keys", to: keys.length(b), most: keys.most }, (i) => {
    const key = keyOf(b, keys.at(b, i));
    onlyIf(b, testOptions(b, key, isNumber), () => {
      const number = narrow(key, isNumber) as Operand;
      b.assume("CheckRange", truthOf(b, hasMember(b, table, number)), [1, 1], { describe, learn }, [number]);
    });
  });
  return known;
}

function writeFields(b: Builder, objects: Value, place: Place): ResultColumn[] {
  const options = optionsOf(objects) as (Fields | Dictionary)[];
  const names = new Set(
    options.flatMap((each) => (each instanceof Fields ? each.listedNames(b) : each.possibleNames(b))),
  );
  if (options.some((each) => each instanceof Dictionary)) {
    const keys = [...new Set([...numberedKeysOf(b, objects, place).map(String), ...names])];
    const list = new GivenList(keys);
    if (keys.length === 0) return [];
    return writeEach(b, keys, keys.length, within(place, "[…]", 0), (i) => fieldIn(b, objects, list.at(b, i)));
  }
  const columns: ResultColumn[] = [];
  for (const name of names) {
    const field = mapOptions(b, objects, (object) => (object as Fields).peek(b, name));
    columns.push(...under(name, writePart(b, field, within(place, `.${name}`, columns.length))));
  }
  return columns;
}

/** Writes a part of the result, and returns its columns, with their paths from there. */
function writePart(b: Builder, given: Value, place: Place): ResultColumn[] {
  const value = demand(b, given, isOutcome, (option) => {
    const advice = isAnyText(option) ? ON_TEXT : "return numbers, booleans and text, or arrays and objects of those";
    return `the function returns ${titleOf(option)}${where(place)}; ${advice}`;
  });
  if (place.depth > DEEPEST) b.refuse(`the result is nested more than ${DEEPEST} deep; return a flatter one`);
  if (value === undefined && (place.depth === 0 || b.misspelling))
    b.refuse(`the function returns undefined${where(place)}; return a value`);
  const columns = writeLeaves(b, value, place);
  function add(kind: "array" | "object", test: Test, writeParts: (own: Value, at: Place) => ResultColumn[]): void {
    onlyIf(b, testOptions(b, value, test), () => {
      write(b, place, columns.length, 1);
      columns.push({ kind, path: [] });
      for (const column of writeParts(narrow(value, test), { ...place, column: place.column + columns.length }))
        columns.push(column);
    });
  }
  add("array", isList, (lists, at) => writeElements(b, asOneList(lists), at));
  add("object", isObject, (objects, at) => writeFields(b, objects, at));
  return columns.length > MOST_COLUMNS ? refuseSize(b, place) : columns;
}

export function writeOutcome(b: Builder, result: Value): ResultColumn[] {
  return writePart(b, result, { name: "", depth: 0, column: 0, offset: undefined });
}
