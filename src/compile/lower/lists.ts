// Arrays: those in the parameters, those that a trial makes, and one of several that it has picked.

import type { Operand, Table } from "../ir/instructions.js";
import { type Allocation, ELEMENTS, LENGTH, type Slot } from "../plan/allocations.js";
import { NOTHING, Union, type Value } from "../plan/values.js";
import { BEFORE_TRIALS, type Builder } from "./builder.js";
import { columnOf } from "./memory.js";
import { ObjectValue } from "./objects.js";
import { FEW, type Local, MOST_EXPECTED, Slots, assumeRoom, readShared, sharedRow } from "./slots.js";
import { type ArrayKind, asElement, rangeOfElements } from "./typed.js";
import { choose, isVarying, mapOptions, tabulateOptions } from "./unions.js";

/** One of many arrays that loops add to is expected to get so many of their additions. */
const ROW_GROWTH = 8;
/** A program leans on the range of a shorter array in the parameters. A longer one, such as a grid, may hold anything in each setting. */
const LONGEST_CHECKED = 1024;

export abstract class List extends ObjectValue {
  readonly title: string = "an array";
  abstract readonly arrayKind: ArrayKind;
  /** About the most that its length gets. Nothing rests on this but the room that is first reserved. */
  abstract readonly most: number;

  /** Whether a trial may change it. */
  abstract readonly canChange: boolean;

  abstract length(b: Builder): Operand;

  /** The element at an index, which may be an empty slot. It has no effect, and an index out of range gives rubbish. */
  abstract at(b: Builder, index: Operand): Value;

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

export const isList = (value: Value): value is List => value instanceof List;

/** An array that never changes. */
export class GivenList extends List {
  override readonly title = "an array from params";
  readonly canChange = false;
  #table: Table | undefined;

  /** It holds values; or the numbers at a place in the parameters. */
  constructor(
    readonly contents: readonly Value[] | { readonly place: number; readonly length: number },
    readonly arrayKind: ArrayKind = "Array",
  ) {
    super();
  }

  get most(): number {
    return this.contents.length;
  }

  length(): number {
    return this.contents.length;
  }

  at(b: Builder, given: Operand): Value {
    const { contents } = this;
    if (!("place" in contents)) return choose(b, given, contents);
    const { place, length } = contents;
    const index = b.known(given);
    if (typeof index === "number") return index >= 0 && index < length ? b.prologue.given(place, index + 0) : NOTHING;
    if (length === 0) return NOTHING;
    const range = length > LONGEST_CHECKED ? rangeOfElements(this.arrayKind) : undefined;
    this.#table ??= b.prologue.table(({ numbers }) => numbers[place] as Float64Array, range);
    return b.produce({ op: "LookUp", args: [index], table: this.#table });
  }
}

function addressOf(b: Builder, { pool }: Allocation, row: Operand, index: Operand): Operand {
  return row === 0 ? index : b.calculate("Add", b.calculate("Multiply", row, pool.width), index);
}

/** Counts the changes of length that are not constant, by which a loop sees that unrolling it settles none. */
export class VaryingLengths {
  count = 0;
}

export class LocalList extends List implements Local {
  override readonly kind: Allocation;
  /** Whether its elements are in memory. */
  isStored: boolean;
  /** About the most that its length has got so far. */
  #most = 0;

  constructor(
    readonly slots: Slots,
    readonly arrayKind: ArrayKind,
  ) {
    super();
    this.kind = slots.allocation;
    this.payload = slots.row;
    this.isStored = this.kind.has(ELEMENTS);
  }

  /** Earlier rounds know of what the code that follows adds. */
  get most(): number {
    return this.isStored ? Math.max(this.#most, this.kind.pool.width.expected) : this.#most;
  }

  get canChange(): boolean {
    return !this.slots.isConstant;
  }

  /** An empty one. `isStored` saves a round where its elements are known to belong in memory. */
  static make(b: Builder, arrayKind: ArrayKind, isStored = false, role?: unknown): LocalList {
    return LocalList.ofLength(b, arrayKind, { length: 0, most: 0 }, isStored, role);
  }

  /** One whose elements the caller sets. */
  static ofLength(
    b: Builder,
    arrayKind: ArrayKind,
    { length, most }: { readonly length: Operand; readonly most: number },
    isStored = false,
    role: unknown = "array",
  ): LocalList {
    const allocation = b.allocate(b.site(role));
    if (isStored && b.round !== BEFORE_TRIALS) allocation.stored.add(ELEMENTS);
    const list = Slots.make(b, allocation, (slots) => new LocalList(slots, arrayKind));
    // Rows that are never given another length keep a constant one.
    if (length === 0 || !allocation.outlives) list.slots.start(b, LENGTH, 0);
    if (length !== 0) list.setLength(b, length, most);
    return list;
  }

  static of(b: Builder, values: readonly Value[], arrayKind: ArrayKind = "Array", role?: unknown): LocalList {
    const list = LocalList.ofLength(b, arrayKind, { length: values.length, most: 0 }, false, role);
    b.spend(values.length >> 2);
    values.forEach((value, i) => list.poke(b, i, asElement(b, arrayKind, value)));
    return list;
  }

  length(b: Builder): Operand {
    const length = this.slots.get(b, LENGTH);
    return length === NOTHING ? 0 : (length as Operand);
  }

  #cells(b: Builder): Value[] {
    const length = this.length(b);
    const count = typeof length === "number" ? length : this.slots.cells.size - 1;
    return Array.from({ length: count }, (_, i) => this.slots.get(b, i));
  }

  store(b: Builder, slot: Slot): void {
    this.slots.store(b, slot);
    if (slot !== ELEMENTS || this.isStored) return;
    const values = this.#cells(b);
    this.isStored = true;
    values.forEach((value, i) => this.poke(b, i, value));
  }

  at(b: Builder, given: Operand): Value {
    if (this.isStored)
      return columnOf(b, this.kind, ELEMENTS).load(b, addressOf(b, this.kind, this.payload ?? 0, given));
    const index = b.known(given);
    if (typeof index === "number") return this.slots.get(b, index + 0);
    const values = this.#cells(b);
    if (this.slots.isConstant || values.filter(isVarying).length <= FEW) return choose(b, index, values);
    this.store(b, ELEMENTS);
    return this.at(b, index);
  }

  /** Sets an element as the array is made or copied. */
  setElement(b: Builder, given: Operand, value: Value): void {
    const index = this.isStored ? given : b.known(given);
    // A loop can carry only the cells that there were as it began.
    const { cells, made } = this.slots;
    if (typeof index !== "number" || (!cells.has(index) && made?.frame !== b.frame)) this.store(b, ELEMENTS);
    if (!this.isStored) this.slots.put(b, (index as number) + 0, value);
    else columnOf(b, this.kind, ELEMENTS).store(b, addressOf(b, this.kind, this.payload ?? 0, index), value);
  }

  /** Sets the element at an index that is in range. */
  put(b: Builder, index: Operand, value: Value): void {
    this.slots.change(b);
    this.setElement(b, index, asElement(b, this.arrayKind, value));
  }

  /** Sets its length as it is made or copied. The caller sets any new elements. */
  setLength(b: Builder, given: Operand, most = this.#most): void {
    const length = b.knownSize(given);
    const isKnown = typeof length === "number";
    if (!isKnown || (length > MOST_EXPECTED && b.round !== BEFORE_TRIALS)) this.store(b, ELEMENTS);
    if (!isKnown) b.part(VaryingLengths).count++;
    this.#most = Math.max(this.#most, isKnown ? length : most);
    if (this.isStored) {
      const { width } = this.kind.pool;
      // The column is laid out even if no element is ever set.
      columnOf(b, this.kind, ELEMENTS);
      if (isKnown) width.needed = Math.max(width.needed, length);
      else assumeRoom(b, length, width);
      width.expected = Math.max(width.expected, Math.min(this.#most, MOST_EXPECTED));
    }
    this.slots.put(b, LENGTH, length);
  }

  /** Changes its length. `growth` is about how many elements that may add, and `eagerness` from which its loops are unrolled. */
  resize(b: Builder, length: Operand, growth = 0, eagerness = 1): void {
    const { frame, outlives } = this.kind;
    this.slots.change(b);
    for (let open = b.frame; open && !open.contains(frame); open = open.parent) {
      this.store(b, ELEMENTS);
      if (open.site && b.plan.eagerness >= eagerness) b.plan.setUnrolling(open.site, "for a length");
    }
    this.#most = outlives ? Math.max(this.#most, ROW_GROWTH * growth) : this.#most + growth * b.repetitionsIn(frame);
    this.setLength(b, length);
  }

  push(b: Builder, value: Value, eagerness?: number): void {
    const index = this.length(b);
    this.resize(b, b.calculate("Add", index, 1), 1, eagerness);
    this.put(b, index, value);
  }

  get form(): string {
    return this.arrayKind;
  }

  layout(b: Builder): string {
    const length = this.length(b);
    return this.isStored || typeof length !== "number" ? this.arrayKind : `${this.arrayKind} of ${length}`;
  }

  /** One whose length varies, or that is in memory, is copied by a loop. */
  slotsToCopy(b: Builder): (Slot | number)[] {
    return this.layout(b) === this.arrayKind ? [ELEMENTS] : [LENGTH, ...this.#cells(b).keys()];
  }

  withSlots(slots: Slots): LocalList {
    return new LocalList(slots, this.arrayKind);
  }

  peek(b: Builder, slot: Slot | number): Value {
    return typeof slot === "number" ? this.at(b, slot) : this.length(b);
  }

  poke(b: Builder, slot: Slot | number, value: Value): void {
    if (typeof slot === "number") this.setElement(b, slot, value);
    else this.setLength(b, value as Operand);
  }
}

/** Several arrays of one kind, of which each trial has picked one, seen as one. */
export class PickedList extends List {
  readonly arrayKind: ArrayKind;
  readonly most: number;
  readonly canChange: boolean;
  readonly #lists: readonly List[];

  constructor(readonly union: Union) {
    super();
    this.#lists = union.options as List[];
    this.arrayKind = this.#lists[0].arrayKind;
    this.canChange = this.#lists.some(({ canChange }) => canChange);
    this.most = this.#lists.reduce((most, list) => Math.max(most, list.most), 0);
  }

  length(b: Builder): Operand {
    const length = readShared(b, this.union, LENGTH, (list) => (list as List).length(b));
    return length === NOTHING ? 0 : (length as Operand);
  }

  /** Arrays that never change are read as one long one. */
  #fixedAt(b: Builder, index: Operand): Value {
    const starts = new Map<Value, number>();
    const all: Value[] = [];
    for (const list of new Set(this.#lists)) {
      starts.set(list, all.length);
      for (const item of list.items(b)) all.push(item);
    }
    const start = tabulateOptions(b, this.union, (list) => starts.get(list)) as Operand;
    return choose(b, b.calculate("Add", start, index), all);
  }

  /** Where the element lies, if they are in memory or had better be. */
  #addressOf(b: Builder, index: Operand, isWanted: boolean): Operand | undefined {
    const row = sharedRow(b, this.union, ELEMENTS, isWanted);
    return row === undefined ? row : addressOf(b, (this.#lists[0] as LocalList).kind, row, index);
  }

  at(b: Builder, given: Operand): Value {
    const index = b.known(given);
    const lists = this.#lists;
    if (typeof index !== "number" && !this.canChange) return this.#fixedAt(b, index);
    const varying = lists.filter((list) => isVarying((list as LocalList).slots?.cells.get(index as number)?.value));
    const isWanted = typeof index === "number" ? varying.length > 2 * FEW : lists.length > FEW;
    const address = this.#addressOf(b, index, isWanted);
    if (address === undefined) return mapOptions(b, this.union, (list) => (list as List).at(b, index));
    return columnOf(b, (lists[0] as LocalList).kind, ELEMENTS).load(b, address);
  }

  /** Sets the element at an index that is in range, if that takes no branch. It returns whether it did. */
  tryToPut(b: Builder, index: Operand, value: Value): boolean {
    const address = this.#addressOf(b, index, this.#lists.length > FEW || typeof index !== "number");
    if (address === undefined) return false;
    const lists = this.#lists as LocalList[];
    for (const { slots } of lists) slots.change(b);
    columnOf(b, lists[0].kind, ELEMENTS).store(b, address, asElement(b, this.arrayKind, value));
    return true;
  }
}

/** A value whose options are all arrays, as one. */
export function asOneList(value: Value): List {
  return value instanceof Union ? new PickedList(value) : (value as List);
}
