// An object that a trial uses as a tally: its fields, and not only their values, differ between trials.

import type { Node } from "acorn";
import { NUMBER, type Operand, Register } from "../ir/instructions.js";
import type { Builder } from "../values/builder.js";
import { mapOptions } from "../values/choose.js";
import { Fields, checkOwnName, numberNamed } from "../values/fields.js";
import { List, LocalList } from "../values/lists.js";
import { ObjectValue } from "../values/objects.js";
import { type Value, titleOf } from "../values/values.js";
import { copyInto, forEachIndex } from "./loops.js";
import { binary, truthOf } from "./operators.js";
import { branch } from "./regions.js";

/** JavaScript lists the whole numbers up to this first, in order, and then the other names as they were added. */
const LAST_INDEX = 4294967294;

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

/** Fields are listed by this, and then by age. */
function rankOf(b: Builder, name: Value): Operand {
  const x = mapOptions(b, name, (option) => (typeof option === "string" ? -1 : option)) as Operand,
    nearestIndex = b.calculate("Min", b.calculate("Abs", b.calculate("Trunc", x)), LAST_INDEX);
  return b.calculate("Select", b.calculate("Equal", x, nearestIndex), x, Infinity);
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

/** Two arrays, of names and of values, in the order in which JavaScript lists them. */
export class Dictionary extends ObjectValue {
  readonly title = "an object whose fields differ between trials";
  readonly #names: LocalList;
  readonly #values: LocalList;

  constructor(b: Builder, entries: readonly [string, Value][]) {
    super();
    this.born = b.tick();
    this.#names = new LocalList(b, "Array", { varies: true });
    this.#values = new LocalList(b, "Array", { varies: true });
    for (const [name, value] of Object.entries(Object.fromEntries(entries))) {
      this.#names.push(b, nameOf(b, name));
      this.#values.push(b, value);
    }
  }

  /** The place of a name, or −1. */
  #find(b: Builder, name: Value): Operand {
    return forEachIndex(
      b,
      part(b, "find"),
      [0, this.#names.length(b)],
      (i, region) => region.leaveIf(truthOf(b, binary(b, "===", this.#names.at(b, i), name)), false, i),
      () => -1,
    ) as Operand;
  }

  #add(b: Builder, name: Value, value: Value): void {
    const [names, values] = [this.#names, this.#values],
      last = b.calculate("Subtract", names.length(b), 1),
      rank = rankOf(b, name);
    names.push(b, name);
    values.push(b, value);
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

  override get(b: Builder, key: Value): Value {
    const place = this.#find(b, nameOf(b, key));
    return branch(
      b,
      b.calculate("Less", place, 0),
      () => undefined,
      () => this.#values.at(b, place),
    );
  }

  override set(b: Builder, key: Value, value: Value): void {
    const name = nameOf(b, key),
      place = this.#find(b, name);
    branch(
      b,
      b.calculate("Less", place, 0),
      () => this.#add(b, name, value),
      () => this.#values.put(b, place, value),
    );
  }

  /** What `Object.keys` or `Object.values` gives. */
  list(b: Builder, what: "keys" | "values"): List {
    const names = this.#names;
    if (what === "keys" && names.storage?.kinds !== 0) return new CountedNames(b, names.length(b), names.capacity(b));
    return copyInto(b, new LocalList(b, "Array", { varies: true }), what === "keys" ? names : this.#values);
  }
}

const part = (b: Builder, role: string): Node => b.requirements.partOf(b.place.node, role);

/** An object that a trial makes where the compiler is. */
export function newObject(b: Builder, entries: readonly [string, Value][]): Fields | Dictionary {
  const isDictionary = !b.isInConstants && b.requirements.dictionaries.has(b.place.node);
  return isDictionary ? new Dictionary(b, entries) : Fields.of(b, entries);
}
