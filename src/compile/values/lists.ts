// Arrays: those in the parameters, and those that a trial makes.

import type { Node } from "acorn";
import { type Memory, type Operand, Register, UNDEFINED } from "../ir/instructions.js";
import type { Builder } from "./builder.js";
import { choose, lookUp, numberOf } from "./choose.js";
import { ObjectValue } from "./objects.js";
import { Restart } from "./requirements.js";
import { Storage } from "./storage.js";
import { type ArrayKind, asElement } from "./typed.js";
import { Cell, Choice, type Key, type Value } from "./values.js";

export const LONGEST_ARRAY = 4000;
/** A read among so few values that are not known is quicker by selection than from memory. */
export const FEW = 4;

export const isUnknown = (value: Value): boolean => value instanceof Register || value instanceof Choice;

export function checkIndex(b: Builder, index: Operand, length: Operand): void {
  const describe = (value: number, count: number): string =>
    `index ${value} is out of range for an array of length ${count}`;
  if (typeof length === "number") {
    b.check("CheckIndex", index, 0, length - 1, (value) => describe(value, length));
    if (length === 0) b.fail("the array is empty");
    return;
  }
  const within = b.calculate("Select", b.calculate("Less", index, length), index, -1);
  b.check("CheckIndex", within, 0, Infinity, (_, _min, _max, value, count) => describe(value, count), [index, length]);
}

/** A loop's first index may be out of range in code that no trial reaches. An element that is there adds no other kind of value. */
const nearestIndex = (index: number, length: number): number => Math.min(Math.max(index, 0), length - 1);

export abstract class List extends ObjectValue {
  readonly title: string = "an array";
  abstract readonly kind: ArrayKind;

  abstract length(b: Builder): Operand;

  /** The most that its length can be. */
  abstract capacity(b: Builder): number;

  /** The element at an index that is in range. */
  abstract at(b: Builder, index: Operand): Value;

  /** The same for a method that would pass over an element that was never set. */
  presentAt(b: Builder, index: Operand): Value {
    return this.at(b, index);
  }

  override get(b: Builder, key: Key): Value {
    if (typeof key === "string") return key === "length" ? this.length(b) : super.get(b, key);
    checkIndex(b, key, this.length(b));
    return this.at(b, key);
  }

  items(b: Builder): Value[] {
    const length = this.length(b);
    if (typeof length !== "number")
      return b.refuse(
        "this array's length differs between trials, and here it must not; give it one length, or use a number that sums it up",
      );
    b.spend(length);
    return Array.from({ length }, (_, i) => this.at(b, i));
  }
}

export class GivenList extends List {
  override readonly title = "an array from params";

  constructor(
    readonly values: Float64Array | readonly Value[],
    readonly kind: ArrayKind,
  ) {
    super();
  }

  length(): number {
    return this.values.length;
  }

  capacity(): number {
    return this.values.length;
  }

  at(b: Builder, given: Operand): Value {
    if (this.values.length === 0) return 0;
    const index = typeof given === "number" ? nearestIndex(given, this.values.length) : given;
    return this.values instanceof Float64Array ? lookUp(b, this.values, index) : choose(b, index, this.values);
  }

  override canPeek(key: Key): boolean {
    return (
      key === "length" || (typeof key === "number" && Number.isInteger(key) && key >= 0 && key < this.values.length)
    );
  }
}

export interface ListOptions {
  /** By default it is where the compiler is. */
  readonly site?: Node;
  /** Whether it starts in memory, and whether its length may differ between trials, whatever its site requires. */
  readonly isStored?: boolean;
  readonly varies?: boolean;
  /** It holds numbers that something else writes here. */
  readonly memory?: Memory;
  /** When it counts as made. */
  readonly born?: number;
}

/** Its elements are cells, unless it is written, or is long and is read, at an index that is not known. Then they are in memory. */
export class LocalList extends List {
  readonly site: Node;
  readonly storage: Storage | undefined;
  readonly cells: Cell[] = [];
  readonly #length: Cell;
  /** Whether an element may never have been set. */
  readonly holes: Cell;

  /** It starts empty, unless it is given its memory. */
  constructor(
    b: Builder,
    readonly kind: ArrayKind,
    { site = b.place.node, isStored = false, varies = false, memory, born = b.tick() }: ListOptions = {},
  ) {
    super();
    const { stored, varying } = b.requirements,
      mayVary = !b.isInConstants && (varies || varying.has(site));
    this.born = born;
    this.site = site;
    this.storage =
      memory || mayVary || (!b.isInConstants && (isStored || stored.has(site))) ? new Storage(born, memory) : undefined;
    this.#length = new Cell(memory?.length ?? 0, born, mayVary ? undefined : site);
    this.holes = new Cell(false, born);
  }

  static of(b: Builder, values: readonly Value[], kind: ArrayKind = "Array", site?: Node): LocalList {
    const list = new LocalList(b, kind, { site });
    for (const value of values) list.push(b, value);
    return list;
  }

  length(b: Builder): Operand {
    return b.read(this.#length) as Operand;
  }

  /** Whether its length may differ between trials. */
  get varies(): boolean {
    return !this.#length.lengthOf;
  }

  capacity(b: Builder): number {
    const length = this.length(b);
    return typeof length === "number" ? length : (this.storage as Storage).values.length;
  }

  needMemory(b: Builder): never {
    b.checkChange(this.born);
    b.requirements.stored.add(this.site);
    throw new Restart();
  }

  /** Gives it a length of at most `capacity`. The caller sets any new elements. */
  resize(b: Builder, length: Operand, capacity: number): void {
    this.checkUnaliased(b);
    if (typeof length !== "number" && !this.varies) b.requirements.letVary(this.site);
    if (typeof length === "number" && length > LONGEST_ARRAY) {
      if ([...b.requirements.unrolled.values()].some(({ site }) => site === this.site))
        b.requirements.letVary(this.site);
      b.refuse(
        `an array that is made in the function may have at most ${LONGEST_ARRAY} elements; pass long data in params`,
      );
    }
    const room = typeof length === "number" ? length : Math.min(capacity, LONGEST_ARRAY);
    this.storage?.reserve(b, room);
    // Less room than the limit is always enough. Its check tells the optimiser how long the array can be.
    b.check(
      "CheckRange",
      length,
      0,
      this.storage?.values.length ?? room,
      (x) => `an array that is made in the function may have at most ${LONGEST_ARRAY} elements, got ${x}`,
    );
    if (!this.storage) b.spend(Math.max(room - this.cells.length, 0));
    while (!this.storage && this.cells.length < room) this.cells.push(new Cell(undefined, this.born));
    b.write(this.#length, length);
  }

  at(b: Builder, index: Operand): Value {
    const value = this.storage?.get(b, index);
    if (this.storage)
      return value instanceof Register && this.holes.value !== false
        ? new Register(value.id, value.kinds | UNDEFINED)
        : value;
    if (typeof index === "number") {
      const { value: length } = this.#length,
        within = typeof length === "number" ? nearestIndex(index, length) : index;
      return within in this.cells ? b.read(this.cells[within]) : 0;
    }
    const items = this.items(b);
    if (items.filter(isUnknown).length > FEW) this.needMemory(b);
    return items.length === 0 ? 0 : choose(b, index, items);
  }

  /** An empty slot cannot be told from NaN or undefined, so all are errors in an array that may have one. */
  override presentAt(b: Builder, index: Operand): Value {
    const value = this.at(b, index),
      reason = "the array has an element that was never set, or NaN in its place; fill it first";
    if (this.holes.value === false) return value;
    if (value === undefined) b.fail(reason);
    const options = value instanceof Choice ? value.options : [value],
      isSet = (option: Value): Operand =>
        option instanceof Register ? b.calculate("Equal", option, option) : Number(option !== undefined);
    b.check(
      "CheckRange",
      choose(b, value instanceof Choice ? value.index : 0, options.map(isSet)) as Operand,
      1,
      1,
      () => reason,
    );
    return value instanceof Register ? new Register(value.id, value.kinds & ~UNDEFINED) : value;
  }

  /** Sets the element at an index that is in range. */
  put(b: Builder, index: Operand, given: Value): void {
    const value = asElement(b, this.kind, given);
    this.checkUnaliased(b);
    if (this.storage) this.storage.put(b, index, value);
    else if (typeof index !== "number") this.needMemory(b);
    else if (index in this.cells) b.write(this.cells[index], value);
  }

  /** `capacity` is the most that its length can get, if the caller knows. */
  push(b: Builder, value: Value, capacity?: number): void {
    const index = this.length(b),
      most = capacity ?? (b.repeatsSince(this.born) && this.varies ? Infinity : this.capacity(b) + 1);
    this.resize(b, b.calculate("Add", index, 1), most);
    this.put(b, index, value);
  }

  override set(b: Builder, key: Key, value: Value): void {
    if (key === "length" && this.kind === "Array") {
      const shorter = numberOf(b, value);
      checkIndex(b, shorter, b.calculate("Add", this.length(b), 1));
      return this.resize(b, shorter, this.capacity(b));
    }
    if (typeof key === "string") b.refuse(`\`${key}\` of an array cannot be set; make a new array, or use an object`);
    const length = this.length(b);
    if (
      this.kind === "Array" &&
      (key === length || (key instanceof Register && length instanceof Register && key.id === length.id))
    )
      return this.push(b, value);
    checkIndex(b, key as Operand, length);
    this.put(b, key as Operand, value);
  }
}

/** What `keys`, `values` and `entries` give. It can only be looped over, spread or copied. */
export class ListIterator extends List {
  override readonly title = "an iterator";
  readonly kind = "Array";

  constructor(
    b: Builder,
    readonly list: List,
    readonly at: List["at"],
  ) {
    super();
    this.born = b.tick();
  }

  length(b: Builder): Operand {
    return this.list.length(b);
  }

  capacity(b: Builder): number {
    return this.list.capacity(b);
  }

  override get(b: Builder): Value {
    return b.refuse("an iterator can only be looped over or spread; make an array of it with [...iterator]");
  }
}
