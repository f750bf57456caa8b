// An object that a trial uses as a tally: its fields, and not only their values, differ between trials.

import type { Node } from "acorn";
import { NUMBER, type Operand, Register } from "../ir/instructions.js";
import type { Builder } from "../values/builder.js";
import { mapOptions } from "../values/choose.js";
import { Fields, checkOwnName, numberNamed } from "../values/fields.js";
import { List, LocalList } from "../values/lists.js";
import { ObjectValue } from "../values/objects.js";
import { Storage } from "../values/storage.js";
import { type Value, titleOf } from "../values/values.js";
import { copyInto, forEachIndex } from "./loops.js";
import { binary, truthOf } from "./operators.js";
import { branch, onlyIf } from "./regions.js";

/** JavaScript lists the whole numbers up to this first, in order, and then the other names as they were added. */
const LAST_INDEX = 4294967294;
/** Whole numbers below this need no search. A trial clears a place for each up to its greatest, which for more would cost too much. */
export const INDEXED = 1024;

/** A name that spells a number is kept as that number, so that 3 and "3" are one field. */
function nameOf(b: Builder, key: Value): Value {
  const name = mapOptions(b, key, (option) => {
    if (typeof option === "string") return numberNamed(checkOwnName(b, option)) ?? option;
    if (typeof option === "number" || (option instanceof Register && option.kinds === NUMBER)) return option;
    return b.refuse(`${titleOf(option)} is used as the name of a field; use a number or text`);
  });
  const number = mapOptions(b, name, (option) => (typeof option === "string" ? 0 : option)) as Operand;
  b.check("CheckRange", number, -Infinity, Infinity, () => "NaN is used as the name of a field");
  return name;
}

/** A name as a number, and whether that is a whole one from 0 up to `last`. */
function asIndex(b: Builder, name: Value, last: number): [index: Operand, isIndex: Operand] {
  const x = mapOptions(b, name, (option) => (typeof option === "string" ? -1 : option)) as Operand,
    nearest = b.calculate("Min", b.calculate("Abs", b.calculate("Trunc", x)), last);
  return [nearest, b.calculate("Equal", x, nearest)];
}

/** Fields are listed by this, and then by age. */
function rankOf(b: Builder, name: Value): Operand {
  const [index, isIndex] = asIndex(b, name, LAST_INDEX);
  return b.calculate("Select", isIndex, index, Infinity);
}

/** Does one thing in the trials whose key is a small whole number, and another in the rest. */
function byName(
  b: Builder,
  key: Value,
  ifIndexed: (index: Operand) => Value | void,
  ifSearched: (name: Value) => Value | void,
): Value {
  const name = nameOf(b, key),
    [index, isIndex] = asIndex(b, name, INDEXED - 1);
  return branch(
    b,
    isIndex,
    () => ifIndexed(index),
    () => ifSearched(name),
  );
}

/** `Object.keys` would give numbers as text, which a trial cannot make. So it can only count them. */
class CountedNames extends List {
  readonly kind = "Array";

  constructor(
    b: Builder,
    readonly count: Operand,
    readonly most: number,
  ) {
    super();
    this.born = b.tick();
  }

  length(): Operand {
    return this.count;
  }

  capacity(): number {
    return this.most;
  }

  at(b: Builder): never {
    return b.refuse("these names are numbers, which a trial cannot turn into text; keep the tally in an array");
  }
}

/** The fields that are named by small whole numbers, each at its own index. */
class IndexedFields {
  /** 1 or 0, up to the greatest index so far. */
  readonly #isThere: LocalList;
  readonly #values: Storage;

  constructor(b: Builder) {
    this.#values = new Storage(b.tick());
    this.#isThere = new LocalList(b, "Array", { varies: true });
  }

  /** Whether no trial has any. */
  isEmpty(b: Builder): boolean {
    return this.#isThere.length(b) === 0;
  }

  get(b: Builder, index: Operand): Value {
    if (this.isEmpty(b)) return undefined;
    const isThere = branch(
      b,
      b.calculate("Less", index, this.#isThere.length(b)),
      () => this.#isThere.at(b, index),
      () => 0,
    ) as Operand;
    return branch(
      b,
      isThere,
      () => this.#values.get(b, index),
      () => undefined,
    );
  }

  set(b: Builder, index: Operand, value: Value): void {
    const isThere = this.#isThere,
      length = isThere.length(b);
    onlyIf(b, b.calculate("AtMost", length, index), () => {
      isThere.resize(b, b.calculate("Add", index, 1), INDEXED);
      forEachIndex(b, part(b, "clear"), [length, index], (i) => isThere.put(b, i, 0));
    });
    isThere.put(b, index, 1);
    this.#values.reserve(b, INDEXED);
    this.#values.put(b, index, value);
  }

  /** Adds the values to a list, in the order of their names. */
  listIn(b: Builder, list: LocalList): void {
    forEachIndex(b, part(b, "list indexed"), [0, this.#isThere.length(b)], (i) =>
      onlyIf(b, this.#isThere.at(b, i) as Operand, () => list.push(b, this.#values.get(b, i), INDEXED)),
    );
  }
}

/** The other fields, in two arrays that are searched. Those are in the order in which JavaScript lists them. */
class SearchedFields {
  readonly names: LocalList;
  readonly #values: LocalList;

  constructor(b: Builder) {
    this.names = new LocalList(b, "Array", { varies: true });
    this.#values = new LocalList(b, "Array", { varies: true });
  }

  /** The place of a name, or −1. */
  #find(b: Builder, name: Value): Operand {
    return forEachIndex(
      b,
      part(b, "find"),
      [0, this.names.length(b)],
      (i, region) => region.leaveIf(truthOf(b, binary(b, "===", this.names.at(b, i), name)), false, i),
      () => -1,
    ) as Operand;
  }

  /** Adds a field that is not there, and that comes after those that are. */
  append(b: Builder, name: Value, value: Value): void {
    this.names.push(b, name);
    this.#values.push(b, value);
  }

  #add(b: Builder, name: Value, value: Value): void {
    const [names, values] = [this.names, this.#values],
      last = b.calculate("Subtract", names.length(b), 1),
      rank = rankOf(b, name);
    this.append(b, name, value);
    if (rank === Infinity) return;
    forEachIndex(b, part(b, "add"), [last, -1, -1], (i, region) => {
      region.leaveIf(b.calculate("AtMost", rankOf(b, names.at(b, i)), rank));
      for (const [list, item] of [
        [names, name],
        [values, value],
      ] as const) {
        list.put(b, b.calculate("Add", i, 1), list.at(b, i));
        list.put(b, i, item);
      }
    });
  }

  get(b: Builder, name: Value): Value {
    const place = this.#find(b, name);
    return branch(
      b,
      b.calculate("Less", place, 0),
      () => undefined,
      () => this.#values.at(b, place),
    );
  }

  set(b: Builder, name: Value, value: Value): void {
    const place = this.#find(b, name);
    branch(
      b,
      b.calculate("Less", place, 0),
      () => this.#add(b, name, value),
      () => this.#values.put(b, place, value),
    );
  }

  listIn(b: Builder, list: LocalList): void {
    const values = this.#values,
      most = list.capacity(b) + values.capacity(b);
    forEachIndex(b, part(b, "list searched"), [0, values.length(b)], (i) => list.push(b, values.at(b, i), most));
  }
}

export class Dictionary extends ObjectValue {
  readonly title = "an object whose fields differ between trials";
  readonly #indexed: IndexedFields;
  readonly #searched: SearchedFields;

  constructor(b: Builder, entries: readonly [string, Value][]) {
    super();
    this.born = b.tick();
    this.#indexed = new IndexedFields(b);
    this.#searched = new SearchedFields(b);
    for (const [key, value] of Object.entries(Object.fromEntries(entries)))
      byName(
        b,
        key,
        (index) => this.#indexed.set(b, index, value),
        (name) => this.#searched.append(b, name, value),
      );
  }

  override get(b: Builder, key: Value): Value {
    return byName(
      b,
      key,
      (index) => this.#indexed.get(b, index),
      (name) => this.#searched.get(b, name),
    );
  }

  override set(b: Builder, key: Value, value: Value): void {
    byName(
      b,
      key,
      (index) => this.#indexed.set(b, index, value),
      (name) => this.#searched.set(b, name, value),
    );
  }

  /** What `Object.keys` or `Object.values` gives. */
  list(b: Builder, what: "keys" | "values"): List {
    const { names } = this.#searched,
      list = new LocalList(b, "Array", { varies: true });
    if (what === "keys" && this.#indexed.isEmpty(b) && names.storage?.kinds === 0) return copyInto(b, list, names);
    this.#indexed.listIn(b, list);
    this.#searched.listIn(b, list);
    return what === "keys" ? new CountedNames(b, list.length(b), list.capacity(b)) : list;
  }
}

const part = (b: Builder, role: string): Node => b.requirements.partOf(b.place.node, role);

/** An object that a trial makes where the compiler is. */
export function newObject(b: Builder, entries: readonly [string, Value][]): Fields | Dictionary {
  const isDictionary = !b.isInConstants && b.requirements.dictionaries.has(b.place.node);
  return isDictionary ? new Dictionary(b, entries) : Fields.of(b, entries);
}
