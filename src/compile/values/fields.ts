// Objects: those in the parameters, and those that a trial makes.

import type { Node } from "acorn";
import { Register } from "../ir/instructions.js";
import { didYouMean } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import { ObjectValue } from "./objects.js";
import { Restart } from "./requirements.js";
import { Storage } from "./storage.js";
import { Cell, type Key, type Value } from "./values.js";

export const NOT_FIXED =
  "this object's fields, or their order, differ between trials; give it all of its fields where it is made";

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

  #nameOf(b: Builder, key: Key): string {
    if (key instanceof Register) b.refuse("an object's field cannot be picked by a computed number; use an array");
    if (this.hidden.includes(String(key)))
      b.refuse(`\`${key}\` is inherited or not enumerable, so params has no copy of it; pass it as a plain field`);
    if (!this.slots.has(String(key)) && String(key) in Object.prototype)
      b.refuse(`\`${key}\` is a name that every object has; use another`);
    return String(key);
  }

  override get(b: Builder, key: Key): Value {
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
