// Objects: those in the parameters, and those that a trial makes.

import type { Node } from "acorn";
import { type Operand, Register } from "../ir/instructions.js";
import { didYouMean } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import { choose, chooseAmongOthers, lookUp } from "./choose.js";
import { ObjectValue } from "./objects.js";
import { Restart } from "./requirements.js";
import { Storage } from "./storage.js";
import { Cell, type Key, type Value } from "./values.js";

export const NOT_FIXED =
  "this object's fields, or their order, differ between trials; give it all of its fields where it is made";

/** Whole numbers that lie within this of each other are found in a table. */
const WIDEST_TABLE = 4096;

/** The number that JavaScript writes as this name, if there is one. */
export const numberNamed = (name: string): number | undefined =>
  String(Number(name)) === name ? Number(name) : undefined;

export function checkOwnName(b: Builder, name: string): string {
  return name in Object.prototype ? b.refuse(`\`${name}\` is a name that every object has; use another`) : name;
}

/** The place of a number among some others, from 1; or 0. */
function placeAmong(b: Builder, numbers: readonly number[], key: Register): Operand {
  const least = numbers.reduce((x, y) => Math.min(x, y)),
    width = numbers.reduce((x, y) => Math.max(x, y)) - least + 1;
  if (width > WIDEST_TABLE || !numbers.every(Number.isSafeInteger))
    return numbers.reduce<Operand>(
      (place, x, i) => b.calculate("Select", b.calculate("Equal", key, x), i + 1, place),
      0,
    );
  const table = new Float64Array(width);
  numbers.forEach((x, i) => (table[x - least] = i + 1));
  const nearest = b.calculate("Min", b.calculate("Max", b.calculate("Trunc", key), least), least + width - 1);
  return b.calculate(
    "Select",
    b.calculate("Equal", key, nearest),
    lookUp(b, table, b.calculate("Subtract", nearest, least)),
    0,
  );
}

/** A field is a cell, unless it is reached through a choice among many objects. Then it is in memory. */
export class Fields extends ObjectValue {
  readonly title: string;
  readonly slots = new Map<string, Cell | Storage>();
  /** For each field that was added after it was made: whether it is there. */
  readonly #added = new Map<string, Cell>();
  /** Whether every trial has added its fields in the order of `slots`. */
  readonly #isInOrder: Cell;

  /** An object from the parameters is born at 0, and cannot be changed. `hidden` names the fields of its original that were not copied. */
  constructor(
    born: number,
    entries: Iterable<[string, Value]>,
    readonly hidden: readonly string[] = [],
    readonly site?: Node,
  ) {
    super();
    this.born = born;
    this.#isInOrder = new Cell(true, born);
    this.title = born === 0 ? "an object from params" : "an object";
    for (const [name, value] of entries) this.slots.set(name, new Cell(value, born));
  }

  /** An object that a trial makes where the compiler is. */
  static of(b: Builder, entries: readonly [string, Value][]): Fields {
    const site = b.isInConstants ? undefined : b.place.node,
      object = new Fields(b.tick(), entries, [], site);
    for (const name of (site && b.requirements.storedFields.get(site)) ?? []) {
      const cell = object.slots.get(name),
        storage = new Storage(object.born);
      if (!(cell instanceof Cell)) continue;
      storage.reserve(b, 1);
      storage.put(b, 0, cell.value);
      object.slots.set(name, storage);
    }
    return object;
  }

  /** Has a field of some objects put in memory, if all can have that and some do not yet. */
  static store(b: Builder, objects: readonly Fields[], name: string): void {
    const { storedFields } = b.requirements,
      lacking = objects.filter(({ site }) => site && !storedFields.get(site)?.has(name));
    if (lacking.length === 0 || !objects.every(({ site, slots }) => site && slots.has(name))) return;
    for (const { site } of lacking) storedFields.set(site as Node, new Set(storedFields.get(site as Node)).add(name));
    throw new Restart();
  }

  /** Has the objects of its site made as dictionaries. */
  needDictionary(b: Builder): never {
    b.checkChange(this.born);
    if (!this.site) b.refuse("this object is made anew in a loop, and gains fields; keep the tally in an array");
    b.requirements.dictionaries.add(this.site);
    throw new Restart();
  }

  #nameOf(b: Builder, key: string | number): string {
    if (this.hidden.includes(String(key)))
      b.refuse(`\`${key}\` is inherited or not enumerable, so params has no copy of it; pass it as a plain field`);
    return this.slots.has(String(key)) ? String(key) : checkOwnName(b, String(key));
  }

  /** The field that a number names, where each trial has its own number. */
  #pick(b: Builder, key: Register): Value {
    if (this.slots.has("NaN") || this.slots.has("undefined"))
      b.refuse("a field that is named NaN or undefined cannot be picked by a number; give it another name");
    const numbers = [...this.slots.keys(), ...this.hidden].flatMap((name) => numberNamed(name) ?? []),
      found = numbers.map((x) => [x, this.get(b, x)] as const).filter(([, value]) => value !== undefined);
    if (found.length === 0) return undefined;
    const place = placeAmong(
        b,
        found.map(([x]) => x),
        key,
      ),
      value = choose(
        b,
        b.calculate("Max", b.calculate("Subtract", place, 1), 0),
        found.map(([, value]) => value),
      );
    return chooseAmongOthers(b, b.calculate("Less", 0, place) as Register, [undefined, value]);
  }

  override get(b: Builder, key: Key): Value {
    if (key instanceof Register) return this.#pick(b, key);
    const name = this.#nameOf(b, key),
      slot = this.slots.get(name),
      guess = slot ? undefined : didYouMean(name, this.slots.keys());
    if (guess) b.slip ??= `${this.title} has no \`${name}\`: ${guess}?`;
    return slot instanceof Storage ? slot.get(b, 0) : slot && b.read(slot);
  }

  override canPeek(key: Key): boolean {
    return !(key instanceof Register);
  }

  override set(b: Builder, key: Key, value: Value): void {
    if (this.born === 0) return super.set(b, key, value);
    this.checkUnaliased(b);
    if (key instanceof Register) this.needDictionary(b);
    const name = this.#nameOf(b, key);
    if (!this.slots.has(name)) {
      this.slots.set(name, new Cell(undefined, this.born));
      this.#added.set(name, new Cell(false, this.born));
      b.unsettle(this.born);
    }
    const slot = this.slots.get(name) as Cell | Storage,
      isThere = this.#added.get(name);
    if (isThere) this.#markAdded(b, isThere);
    if (slot instanceof Storage) slot.put(b, 0, value);
    else b.write(slot, value);
  }

  #markAdded(b: Builder, isThere: Cell): void {
    const all = [...this.#added.values()],
      later = all.slice(all.indexOf(isThere) + 1);
    if (isThere.value !== true && later.some(({ value }) => value !== false)) b.write(this.#isInOrder, false);
    b.write(isThere, true);
  }

  /** Whether all trials have the same fields, in the same order. */
  isFixed(b: Builder): boolean {
    return (
      b.read(this.#isInOrder) === true && [...this.#added.values()].every((cell) => typeof b.read(cell) === "boolean")
    );
  }

  /** In JavaScript's order, which puts whole numbers first. */
  entries(b: Builder): [string, Value][] {
    if (!this.isFixed(b)) b.refuse(NOT_FIXED);
    const names = [...this.slots.keys()].filter((name) => this.#added.get(name)?.value !== false);
    return Object.entries(Object.fromEntries(names.map((name) => [name, this.get(b, name)])));
  }
}
