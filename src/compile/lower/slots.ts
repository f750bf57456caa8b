// The slots of an array or an object that a trial makes. Each is a cell or a place in a column, as the plan has it.

import type { Operand } from "../ir/instructions.js";
import type { Allocation, Extent, Slot } from "../plan/allocations.js";
import { Cell, type Frame } from "../plan/sites.js";
import { HOLE, NOTHING, Union, type Value, payloadOf } from "../plan/values.js";
import { BEFORE_TRIALS, type Builder } from "./builder.js";
import { TOO_MUCH, columnOf } from "./memory.js";
import { ObjectValue } from "./objects.js";
import { isVarying, mapOptions } from "./unions.js";

/** A pick among so few values that vary is quicker by selection than from memory. */
export const FEW = 4;
/** No extent is expected to be larger. A trial that needs more teaches the plan so. */
export const MOST_EXPECTED = 4096;
const ROWS_TAKEN = Symbol("rows taken");

/** An array or an object that a trial makes. */
export interface Local extends ObjectValue {
  readonly slots: Slots;
  /** A text that is the same for all whose slots mean the same. */
  readonly form: string;
  /** What a loop needs to copy it: a text that is the same for all that one copy can stand for, and its slots. */
  layout(b: Builder): string;
  slotsToCopy(b: Builder): (Slot | number)[];
  /** One like it, with other slots. */
  withSlots(slots: Slots): Local;
  peek(b: Builder, slot: Slot | number): Value;
  poke(b: Builder, slot: Slot | number, value: Value): void;
  /** Puts a slot in memory. */
  store(b: Builder, slot: Slot): void;
}

export const isLocal = (value: Value): value is Local => value instanceof ObjectValue && "slots" in value;

function cellOf({ cells }: Allocation, slot: Slot | number): Cell {
  if (!cells.has(slot)) cells.set(slot, new Cell());
  return cells.get(slot) as Cell;
}

/** The cell that counts an allocation's rows. */
export const counterOf = (allocation: Allocation): Cell => cellOf(allocation, ROWS_TAKEN);

/** Checks that a size fits in its extent. One that does not has the extent enlarged, and the trial run again. */
export function assumeRoom(b: Builder, size: Operand, extent: Extent): void {
  function learn([wanted]: readonly number[]): boolean {
    extent.outgrow(wanted);
    return true;
  }
  b.assume("CheckRange", size, [0, extent], { describe: () => TOO_MUCH, learn });
}

export class Slots {
  readonly cells = new Map<Slot | number, Cell>();
  isChanged = false;

  /** `made` is where its object was, unless that is one of many rows. */
  private constructor(
    readonly allocation: Allocation,
    readonly row: Operand | undefined,
    readonly made?: { readonly frame: Frame | undefined; readonly position: number },
  ) {}

  /** Makes an allocation's next object. `wrap` gives the object that has some slots. */
  static make<T extends Local>(b: Builder, allocation: Allocation, wrap: (slots: Slots) => T): T {
    const { outlives, stored } = allocation;
    if (!outlives) {
      const row = stored.size > 0 ? allocation.pool.members.indexOf(allocation) : undefined;
      const object = wrap(new Slots(allocation, row, { frame: b.frame, position: b.code.length }));
      // If it is given rows, the next round may read one at the top of a loop, before it gets here.
      allocation.make = (at) =>
        allocation.outlives && allocation.round < allocation.plan.round ? wrap(new Slots(allocation, at)) : object;
      return object;
    }
    const before = allocation.make(0);
    const counter = counterOf(allocation);
    // In the round that gives it rows, its loop began with no counter.
    if (counter.round !== b.round) b.start(counter, 0);
    const taken = counter.value as Operand;
    b.write(counter, b.calculate("Add", taken, 1));
    const { rows, firstRow, pool } = allocation;
    rows.expected = Math.max(rows.expected, Math.min(b.repetitionsIn(outlives.parent), MOST_EXPECTED));
    assumeRoom(b, counter.value as Operand, rows);
    allocation.make = (row) => wrap(new Slots(allocation, row));
    const object = allocation.make(pool.members.length > 1 ? b.calculate("Add", firstRow, taken) : taken) as T;
    // What this round has read of earlier iterations had the form that the last round gave it.
    if (!isLocal(before) || before.form !== object.form) b.plan.changes++;
    return object;
  }

  get isConstant(): boolean {
    return this.allocation.round === BEFORE_TRIALS;
  }

  #isInMemory(slot: Slot | number): slot is Slot {
    return typeof slot !== "number" && !this.cells.has(slot) && this.allocation.has(slot);
  }

  get(b: Builder, slot: Slot | number): Value {
    if (this.#isInMemory(slot)) return columnOf(b, this.allocation, slot).load(b, this.row ?? 0);
    const cell = this.cells.get(slot);
    return cell ? b.read(cell) : typeof slot === "number" ? NOTHING : HOLE;
  }

  /** Gives a slot the value that it has had since its object was made. */
  start(b: Builder, slot: Slot | number, value: Value): void {
    if (this.#isInMemory(slot)) this.put(b, slot, value);
    else this.cells.set(slot, b.start(cellOf(this.allocation, slot), value, this.made));
  }

  put(b: Builder, slot: Slot | number, value: Value): void {
    if (this.#isInMemory(slot)) return columnOf(b, this.allocation, slot).store(b, this.row ?? 0, value);
    if (!this.cells.has(slot)) this.start(b, slot, typeof slot === "number" ? NOTHING : HOLE);
    b.write(this.cells.get(slot) as Cell, value);
  }

  /** Has the plan keep a slot in memory, and returns whether that is new. The rest of the round only looks for more. */
  store(b: Builder, slot: Slot): boolean {
    if (this.allocation.has(slot)) return false;
    if (b.round === BEFORE_TRIALS) b.refuse("a constant must follow from params alone; pass its value there");
    this.allocation.stored.add(slot);
    b.plan.changes++;
    return true;
  }

  /** Notes that its identity shows. A loop can then no longer give each of two names a copy of its own. */
  observe(b: Builder): void {
    const { copy } = this.allocation;
    if (!copy) return;
    copy.isTouched = true;
    if (copy.isOneOfTwo) b.plan.outlive(this.allocation, copy.loop);
  }

  /** Notes a change that the function makes. */
  change(b: Builder): void {
    b.checkChange(this.allocation);
    this.isChanged = true;
    this.observe(b);
  }
}

/**
 * The row of whichever of some objects a trial has, in a column that they share. They are given one if all have the slot in
 * memory, or if `isWanted` says that they had better.
 */
export function sharedRow(b: Builder, union: Union, slot: Slot, isWanted: boolean): Operand | undefined {
  const { options } = union;
  if (!options.every(isLocal) || options.some(({ slots }) => slots.isConstant)) return undefined;
  if (!isWanted && !options.every(({ slots }) => slots.allocation.has(slot))) return undefined;
  for (const option of options) {
    option.store(b, slot);
    if (option.slots.allocation.joinPoolOf(options[0].slots.allocation)) b.plan.changes++;
  }
  return payloadOf(union) ?? 0;
}

/** A slot that all of some objects have. `peek` reads it from one. */
export function readShared(b: Builder, value: Value, slot: Slot, peek: (option: Value) => Value): Value {
  if (!(value instanceof Union)) return peek(value);
  const varying = value.options.filter((option) => isLocal(option) && isVarying(option.slots.cells.get(slot)?.value));
  const row = sharedRow(b, value, slot, varying.length > 2 * FEW);
  if (row === undefined) return mapOptions(b, value, peek);
  return columnOf(b, (value.options[0] as Local).slots.allocation, slot).load(b, row);
}
