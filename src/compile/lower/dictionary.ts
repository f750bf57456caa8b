// An object that a trial uses as a tally: its fields, and not only their values, differ between trials.
//
// It is four arrays. A field that is named by a small whole number is an element of the first. The others are listed by name and
// by value, in the order in which they were added. A name that is text finds its place there by a table, and a number by a search.

import type { Operand } from "../ir/instructions.js";
import type { Allocation, Slot } from "../plan/allocations.js";
import { HOLE, NOTHING, NUMERAL, type Value, isNumber, optionsOf } from "../plan/values.js";
import type { Builder } from "./builder.js";
import { elementOr, reach } from "./elements.js";
import { LocalObject, checkOwnName } from "./fields.js";
import { GivenList, type List, LocalList, asOneList } from "./lists.js";
import { forEachIndex } from "./loops.js";
import { ObjectValue } from "./objects.js";
import { equality } from "./operators.js";
import { branch, eachGroup, eachOption, onlyIf } from "./regions.js";
import { type Local, Slots } from "./slots.js";
import { mapOptions, narrow, present, tabulateOptions, testOptions } from "./unions.js";

/** JavaScript lists the whole numbers up to this first, in order, and then the other names as they were added. */
const LAST_INDEX = 4294967294;
/** Whole numbers below this need no search. A trial clears a place for each up to its greatest, which for more would cost too much. */
export const INDEXED = 1024;

const PARTS = ["indexed", "names", "values", "places"] as const;
type Part = (typeof PARTS)[number];

/** Notes that a round has made a dictionary. */
export class Tallies {
  isUsed = false;
}

const numberIn = (b: Builder, name: Value): Operand =>
  tabulateOptions(b, name, (option) => (isNumber(option) ? option : -1)) as Operand;

export class Dictionary extends ObjectValue implements Local {
  readonly title = "an object";
  override readonly kind: Allocation;

  constructor(readonly slots: Slots) {
    super();
    this.kind = slots.allocation;
    this.payload = slots.row;
  }

  static make(b: Builder, allocation: Allocation): Dictionary {
    const dictionary = Slots.make(b, allocation, (slots) => new Dictionary(slots));
    for (const part of PARTS) dictionary.slots.start(b, part, LocalList.make(b, "Array", true, part));
    b.part(Tallies).isUsed = true;
    return dictionary;
  }

  #list(b: Builder, part: Part): List {
    const list = this.slots.get(b, part);
    return list === NOTHING ? new GivenList([]) : asOneList(list);
  }

  #change(b: Builder, part: Part, change: (list: LocalList) => void): void {
    eachOption(b, present(b, this.slots.get(b, part)), (list) => change(list as LocalList));
  }

  #setSparse(b: Builder, part: Part, index: Operand, value: Value, blank: Value, most: number): void {
    this.#change(b, part, (list) => {
      const { width } = list.kind.pool;
      width.expected = Math.max(width.expected, most);
      reach(b, list, index, { value: blank });
      list.put(b, index, value);
    });
  }

  /** Each text that names a field of any dictionary has a number. */
  #numberOf(b: Builder, name: Value): [number: Operand, count: number] {
    const numbers = b.lowering.once(Dictionary, () => new Map<Value, number>());
    for (const text of optionsOf(name))
      if (!numbers.has(text)) numbers.set(checkOwnName(b, text as string), numbers.size);
    return [tabulateOptions(b, name, (text) => numbers.get(text), true) as Operand, numbers.size];
  }

  /** The place of a name among the names, or −1. */
  #find(b: Builder, name: Value): Operand {
    if (!isNumber(name))
      return elementOr(b, this.#list(b, "places"), this.#numberOf(b, name)[0], () => -1, true) as Operand;
    const names = this.#list(b, "names");
    return forEachIndex(
      b,
      { role: "find", to: names.length(b) },
      (i, region) => region.leaveIf(equality(b, names.at(b, i), name), false, i),
      () => -1,
    ) as Operand;
  }

  /** Does one thing in the trials whose name is a small whole number, and another in the rest. */
  #byName(
    b: Builder,
    key: Value,
    ifIndexed: (index: Operand) => Value | void,
    ifListed: (name: Value) => Value | void,
  ): Value {
    return eachGroup(b, key, isNumber, (name) => {
      if (!isNumber(name)) return ifListed(name);
      b.check("CheckRange", name, [-Infinity, Infinity], () => "NaN is used as the name of a field");
      const index = b.calculate("Min", b.calculate("Abs", b.calculate("Trunc", name)), INDEXED - 1);
      return branch(
        b,
        b.calculate("Equal", name, index),
        () => ifIndexed(index),
        () => ifListed(name),
      );
    });
  }

  /** The text that may name its fields. */
  possibleNames(b: Builder): string[] {
    return optionsOf(this.#list(b, "names").at(b, 0)).filter((name) => typeof name === "string");
  }

  /** A field, or `HOLE` where it has none. */
  lookUp(b: Builder, key: Value): Value {
    const elementOf = (part: Part, index: Operand): Value => elementOr(b, this.#list(b, part), index, () => HOLE, true);
    return this.#byName(
      b,
      key,
      (index) => elementOf("indexed", index),
      (name) => elementOf("values", this.#find(b, name)),
    );
  }

  set(b: Builder, key: Value, value: Value): void {
    const add = (name: Value): void => {
      if (!isNumber(name)) {
        const [number, count] = this.#numberOf(b, name);
        this.#setSparse(b, "places", number, this.#list(b, "names").length(b), -1, count);
      }
      this.#change(b, "names", (names) => names.push(b, name));
      this.#change(b, "values", (values) => values.push(b, value));
    };
    this.slots.change(b);
    this.#byName(
      b,
      key,
      (index) => this.#setSparse(b, "indexed", index, value, HOLE, INDEXED / 4),
      (name) => {
        const place = this.#find(b, name);
        const replace = (): void => this.#change(b, "values", (values) => values.put(b, place, value));
        branch(b, b.calculate("Less", place, 0), () => add(name), replace);
      },
    );
  }

  /** Visits the names that are large whole numbers, from the least up. */
  #eachLargeIndex(b: Builder, names: List, visit: (place: Operand) => void): void {
    const to = names.length(b);
    const last = b.cell("last", INDEXED - 1);
    forEachIndex(b, { role: "large", to }, (_, region) => {
      const [least, place] = [b.cell("least", Infinity), b.cell("place", 0)];
      forEachIndex(b, { role: "least", to }, (i) => {
        const name = numberIn(b, names.at(b, i));
        const isNext = b.all(
          b.isWithin("CheckIndex", name, 0, LAST_INDEX),
          b.calculate("Less", last.value as Operand, name),
        );
        onlyIf(b, b.all(isNext, b.calculate("Less", name, least.value as Operand)), () => {
          b.write(least, name);
          b.write(place, i);
        });
      });
      region.leaveIf(b.calculate("Equal", least.value as Operand, Infinity));
      b.write(last, least.value);
      visit(place.value as Operand);
    });
  }

  /** Its keys or its values, in JavaScript's order. */
  list(b: Builder, what: "keys" | "values"): LocalList {
    const [indexed, names, values] = PARTS.map((part) => this.#list(b, part));
    const list = LocalList.make(b, "Array", true, what);
    const asKey = (name: Value): Value =>
      mapOptions(b, name, (option) => (isNumber(option) ? NUMERAL.make(option) : option));
    const addListed = (i: Operand): void =>
      list.push(b, what === "keys" ? asKey(names.at(b, i)) : values.at(b, i), Infinity);
    forEachIndex(b, { role: "indexed", to: indexed.length(b), most: indexed.most }, (i) => {
      const value = indexed.at(b, i);
      const isThere = (option: Value): boolean => option !== HOLE;
      onlyIf(b, testOptions(b, value, isThere), () =>
        list.push(b, what === "keys" ? asKey(i) : narrow(value, isThere), Infinity),
      );
    });
    if (optionsOf(names.at(b, 0)).some(isNumber)) this.#eachLargeIndex(b, names, addListed);
    forEachIndex(b, { role: "listed", to: names.length(b), most: names.most }, (i) => {
      const isIndex = b.isWithin("CheckIndex", numberIn(b, names.at(b, i)), 0, LAST_INDEX);
      onlyIf(b, b.calculate("Not", isIndex), () => addListed(i));
    });
    return list;
  }

  peek(b: Builder, slot: Slot | number): Value {
    return this.slots.get(b, slot);
  }

  poke(b: Builder, slot: Slot | number, value: Value): void {
    this.slots.put(b, slot, value);
  }

  store(b: Builder, slot: Slot): void {
    this.slots.store(b, slot);
  }

  get form(): string {
    return "dictionary";
  }

  layout(): string {
    return this.form;
  }

  slotsToCopy(): Slot[] {
    return [...PARTS];
  }

  withSlots(slots: Slots): Dictionary {
    return new Dictionary(slots);
  }
}

/** An object that a trial makes where the compiler is: one with these fields, unless the plan makes it an empty dictionary. */
export function allocateObject(b: Builder, entries: ReadonlyMap<string, Value> | undefined): LocalObject | Dictionary {
  const allocation = b.allocate(b.site("object"));
  return entries && !allocation.isDictionary
    ? LocalObject.make(b, allocation, entries)
    : Dictionary.make(b, allocation);
}
