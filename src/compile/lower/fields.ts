// Objects whose fields are known by name: those in the parameters, and those that a trial makes.

import type { Allocation, Slot } from "../plan/allocations.js";
import { HOLE, NOTHING, Unreadable, type Value, optionsOf } from "../plan/values.js";
import { BEFORE_TRIALS, type Builder, UNREACHABLE } from "./builder.js";
import { ObjectValue } from "./objects.js";
import { type Local, Slots } from "./slots.js";

export function checkOwnName(b: Builder, name: string): string {
  return name in Object.prototype ? b.refuse(`\`${name}\` is a name that every object has; use another`) : name;
}

/** JavaScript lists whole numbers first. */
const inListedOrder = (names: Iterable<string>): string[] =>
  Object.keys(Object.fromEntries(Array.from(names, (name) => [name, 0])));

export abstract class Fields extends ObjectValue {
  /** All the fields that it may have. */
  abstract override names(): readonly string[];

  /** Those of them that a spread would copy. */
  listedNames(_b: Builder): readonly string[] {
    return this.names();
  }

  /** Those that it has, in JavaScript's order. */
  abstract keys(b: Builder): readonly string[];

  /** A field, or `HOLE` where it has none. */
  abstract peek(b: Builder, name: string): Value;
}

export class GivenObject extends Fields {
  readonly title = "an object from params";

  /** `hidden` names the fields of its original that were not copied. */
  constructor(
    readonly entries: Map<string, Value>,
    readonly hidden: readonly string[],
  ) {
    super();
  }

  names(): string[] {
    return [...this.entries.keys(), ...this.hidden];
  }

  override listedNames(): string[] {
    return [...this.entries.keys()];
  }

  keys(): string[] {
    return this.listedNames();
  }

  peek(b: Builder, name: string): Value {
    const value = this.entries.get(name);
    if (value instanceof Unreadable) b.refuse(value.title);
    if (this.entries.has(name)) return value;
    if (this.hidden.includes(name))
      b.refuse(`\`${name}\` is inherited or not enumerable, so params has no copy of it; pass it as a plain field`);
    return HOLE;
  }
}

/** The slot that lists the fields which an object has gained, in their order, as JSON; or has null, where trials differ in that. */
export const GAINED = Symbol("gained");

export class LocalObject extends Fields implements Local {
  readonly title = "an object";
  override readonly kind: Allocation;

  /** `initial` are the fields that it is made with. Its allocation has the names of those that it may gain. */
  constructor(
    readonly slots: Slots,
    readonly initial: ReadonlySet<string>,
  ) {
    super();
    this.kind = slots.allocation;
    this.payload = slots.row;
  }

  static make(b: Builder, allocation: Allocation, entries: ReadonlyMap<string, Value>): LocalObject {
    const initial = new Set(entries.keys());
    const object = Slots.make(b, allocation, (slots) => new LocalObject(slots, initial));
    for (const name of object.names()) object.slots.start(b, name, entries.has(name) ? entries.get(name) : HOLE);
    object.slots.start(b, GAINED, "");
    return object;
  }

  names(): string[] {
    return [...new Set([...this.initial, ...this.kind.names])];
  }

  override listedNames(b: Builder): string[] {
    this.checkAbsence(b);
    return this.names();
  }

  keys(b: Builder): string[] {
    const held = this.slots.get(b, GAINED);
    const gained = held === NOTHING ? "" : held;
    if (typeof gained !== "string") this.needDictionary(b);
    return inListedOrder([...this.initial, ...(JSON.parse(`[${gained.slice(1)}]`) as string[])]);
  }

  /** Has the objects of its site made as dictionaries. */
  needDictionary(b: Builder): never {
    b.checkChange({ round: this.kind.round, frame: b.frame });
    if (b.round === BEFORE_TRIALS) b.refuse("a constant must follow from params alone; pass its value there");
    for (const origin of this.kind.origins) {
      const { make } = origin;
      origin.isDictionary = true;
      // The next round must not read one in this form, or it would end here before it made the first dictionary.
      origin.make = (row) => (origin.round < origin.plan.round ? NOTHING : make(row));
    }
    b.plan.changes++;
    throw UNREACHABLE;
  }

  peek(b: Builder, slot: Slot | number): Value {
    const isKnown = typeof slot !== "string" || this.initial.has(slot) || this.kind.names.has(slot);
    if (!isKnown) this.checkAbsence(b);
    return isKnown ? this.slots.get(b, slot) : HOLE;
  }

  /** An object from outside the trial may have gained any field in an earlier one. */
  checkAbsence(b: Builder): void {
    if (this.slots.isConstant) this.slots.get(b, GAINED);
  }

  poke(b: Builder, slot: Slot | number, value: Value): void {
    this.slots.put(b, slot, value);
  }

  set(b: Builder, name: string, value: Value): void {
    const { slots, kind } = this;
    slots.change(b);
    const before = this.initial.has(name) ? [] : optionsOf(this.peek(b, checkOwnName(b, name)));
    if (before.includes(HOLE)) {
      // Each row must start without the field.
      if (!kind.names.has(name) && kind.outlives) b.plan.changes++;
      kind.names.add(name);
      const gained = slots.get(b, GAINED);
      slots.put(
        b,
        GAINED,
        before.length === 1 && typeof gained === "string" ? `${gained},${JSON.stringify(name)}` : null,
      );
    }
    slots.put(b, name, value);
  }

  store(b: Builder, slot: Slot): void {
    this.slots.store(b, slot);
  }

  get form(): string {
    return JSON.stringify([...this.initial]);
  }

  layout(): string {
    return this.form;
  }

  slotsToCopy(): Slot[] {
    return [...this.names(), GAINED];
  }

  withSlots(slots: Slots): LocalObject {
    return new LocalObject(slots, this.initial);
  }
}
