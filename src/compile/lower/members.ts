// Objects, and the members of any value.

import { BOOLEAN, type Operand, Register } from "../ir/instructions.js";
import { didYouMean } from "../syntax/advice.js";
import type { Builder } from "../values/builder.js";
import { choose, numberOf } from "../values/choose.js";
import { GivenList, List, checkIndex } from "../values/lists.js";
import { ObjectValue } from "../values/objects.js";
import { Cell, Choice, type Key, Unknown, type Value, titleOf } from "../values/values.js";
import { eachOption } from "./regions.js";

const ABSENT = new Unknown(
  "this object has a field in some trials and not in others; give it all of its fields where it is made",
);

export class Fields extends ObjectValue {
  readonly title: string;
  readonly #cells = new Map<string, Cell>();

  /** An object from the parameters is born at 0, and cannot be changed. `hidden` names the fields of its original that were not copied. */
  constructor(
    born: number,
    entries: Iterable<[string, Value]>,
    readonly hidden: readonly string[] = [],
  ) {
    super();
    this.born = born;
    this.title = born === 0 ? "an object from params" : "an object";
    for (const [name, value] of entries) this.#cells.set(name, new Cell(value, born));
  }

  #nameOf(b: Builder, key: Key): string {
    if (key instanceof Register) b.refuse("an object's field cannot be picked by a computed number; use an array");
    if (this.hidden.includes(String(key)))
      b.refuse(`\`${key}\` is inherited or not enumerable, so params has no copy of it; pass it as a plain field`);
    if (!this.#cells.has(String(key)) && String(key) in Object.prototype)
      b.refuse(`\`${key}\` is a name that every object has; use another`);
    return String(key);
  }

  override get(b: Builder, key: Key): Value {
    const name = this.#nameOf(b, key),
      cell = this.#cells.get(name),
      guess = cell ? undefined : didYouMean(name, this.#cells.keys());
    if (guess) b.slip ??= `${this.title} has no \`${name}\`: ${guess}?`;
    return cell && b.read(cell);
  }

  override canPeek(key: Key): boolean {
    return !(key instanceof Register);
  }

  override set(b: Builder, key: Key, value: Value): void {
    if (this.born === 0) return super.set(b, key, value);
    const name = this.#nameOf(b, key);
    if (!this.#cells.has(name)) this.#cells.set(name, new Cell(ABSENT, this.born));
    b.write(this.#cells.get(name) as Cell, value);
  }

  /** In JavaScript's order, which puts whole numbers first. */
  entries(b: Builder): [string, Value][] {
    return Object.entries(Object.fromEntries(Array.from(this.#cells, ([name, cell]) => [name, b.read(cell)])));
  }
}

function keyOf(b: Builder, key: Value): Key {
  if (typeof key === "string" || typeof key === "number") return key;
  if (key instanceof Register && !(key.kinds & BOOLEAN)) return key;
  return b.refuse(
    `${key instanceof Register ? "what may be a boolean" : titleOf(key)} is used as an index; use a number`,
  );
}

function objectValueOf(b: Builder, value: Value, what: string): ObjectValue {
  if (value === undefined || value === null) b.fail(`${value} ${what}`);
  return value instanceof ObjectValue ? value : b.refuse(`${titleOf(value)} ${what}; check the expression before it`);
}

/** Reads a matrix from the parameters as one long array. */
function entryOf(b: Builder, { index, options }: Choice, column: Register): Value {
  const rows = options as readonly GivenList[],
    width = rows[0].length();
  checkIndex(b, column, width);
  const entries = rows.flatMap((row) => Array.from<Value>(row.values));
  return choose(b, b.calculate("Add", b.calculate("Multiply", index, width), column), entries);
}

function isMatrix({ options }: Choice): boolean {
  return options.every(
    (row) => row instanceof GivenList && row.length() > 0 && row.length() === (options[0] as GivenList).length(),
  );
}

export function getMember(b: Builder, object: Value, name: Value): Value {
  if (name instanceof Choice) return eachOption(b, name, (option) => getMember(b, object, option));
  const key = keyOf(b, name);
  if (!(object instanceof Choice)) return objectValueOf(b, object, "has no fields or elements").get(b, key);
  if (key instanceof Register && isMatrix(object)) return entryOf(b, object, key);
  if (!object.options.every((option) => option instanceof ObjectValue && option.canPeek(key)))
    return eachOption(b, object, (option) => getMember(b, option, key));
  return choose(
    b,
    object.index,
    object.options.map((option) => (option as ObjectValue).get(b, key)),
  );
}

export function setMember(b: Builder, object: Value, name: Value, value: Value): void {
  if (name instanceof Choice) eachOption(b, name, (option) => setMember(b, object, option, value));
  else if (object instanceof Choice) eachOption(b, object, (option) => setMember(b, option, name, value));
  else objectValueOf(b, object, "has no fields or elements").set(b, keyOf(b, name), value);
}

export function callValue(b: Builder, callee: Value, args: readonly Value[]): Value {
  return callee instanceof Choice
    ? eachOption(b, callee, (option) => callValue(b, option, args))
    : objectValueOf(b, callee, "is not a function").call(b, args);
}

/** The length of an array, which may differ between trials if the array does. */
export function lengthOf(b: Builder, list: Value): Operand {
  const stranger = (list instanceof Choice ? list.options : [list]).findIndex((option) => !(option instanceof List));
  if (stranger >= 0)
    b.refuse(
      `an array is needed here, and this is ${titleOf(list instanceof Choice ? list.options[stranger] : list)}; check the expression`,
    );
  return numberOf(b, getMember(b, list, "length"));
}

export function itemsOf(b: Builder, list: Value): Value[] {
  const length = lengthOf(b, list);
  if (typeof length !== "number")
    return b.refuse("these arrays differ in length from trial to trial; give them one length");
  return list instanceof List ? list.items(b) : Array.from({ length }, (_, i) => getMember(b, list, i));
}

export function entriesOf(b: Builder, object: Value): [string, Value][] {
  const options = object instanceof Choice ? object.options : [object];
  const names = options.map((option) =>
    option instanceof Fields
      ? option.entries(b).map(([name]) => name)
      : b.refuse(`an object is needed here, and this is ${titleOf(option)}; check the expression`),
  );
  if (new Set(names.map((list) => JSON.stringify(list.toSorted()))).size > 1)
    b.refuse("these objects differ in their fields from trial to trial; give them the same ones");
  return names[0].map((name) => [name, getMember(b, object, name)]);
}
