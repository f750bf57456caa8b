// All the fields of an object at once: listing them, and making an object of some.

import type { Operand } from "../ir/instructions.js";
import type { Frame } from "../plan/sites.js";
import { HOLE, NUMERAL, type Value, isNumber, optionsOf } from "../plan/values.js";
import { type Builder, MOST_INSTRUCTIONS } from "./builder.js";
import { Dictionary, allocateObject } from "./dictionary.js";
import { tabulate } from "./elements.js";
import { Fields } from "./fields.js";
import { GivenList, type List, LocalList, asOneList, isList } from "./lists.js";
import { forEachIndex } from "./loops.js";
import { getMember, keyOf } from "./members.js";
import { ObjectValue } from "./objects.js";
import { eachGroup, onlyIf } from "./regions.js";
import { isAnyText, isBuiltText } from "./text.js";
import { mapOptions, present, testOptions } from "./unions.js";

export type Entry = readonly [key: Value, value: Value];

/** So many entries that are known only as a trial runs. */
export interface Entries {
  readonly count: Operand;
  readonly most: number;
  /** Passes one to `add`, unless it is to be left out. */
  visit(index: Operand, add: (entry: Entry) => void): void;
}

/** The keys of an object, if all trials have the same ones; and unless `inAnyOrder`, in the same order. */
export function fixedKeysOf(b: Builder, object: Value, inAnyOrder = false): readonly string[] | undefined {
  const options = optionsOf(object);
  if (!options.every((option) => option instanceof Fields)) return undefined;
  const lists = options.map((option) => option.keys(b));
  const [first] = lists;
  const isAlike = (keys: readonly string[]): boolean =>
    keys.length === first.length && keys.every((key, i) => key === first[i] || (inAnyOrder && first.includes(key)));
  return lists.every(isAlike) ? first : undefined;
}

function indicesOf(b: Builder, list: List): LocalList {
  const indices = LocalList.make(b, "Array", false, "indices");
  forEachIndex(b, { role: "indices", to: list.length(b), most: list.most }, (i) => {
    const isThere = testOptions(b, list.at(b, i), (item) => item !== HOLE);
    onlyIf(b, isThere, () => indices.push(b, NUMERAL.make(i)));
  });
  return indices;
}

/** What `for…in` visits. It must not be changed. */
export function keysOf(b: Builder, object: Value): List {
  function namesIn(option: Value): Value {
    if (isAnyText(option) || (option instanceof ObjectValue && !(option instanceof Fields)))
      b.refuse("only the keys of an array or a plain object can be listed; check the expression");
    const keys = option instanceof Fields ? option.keys(b) : [];
    return b.lowering.once(`keys ${JSON.stringify(keys)}`, () => new GivenList(keys));
  }
  const classOf = (option: Value): unknown => (option instanceof Dictionary ? option.kind : isList(option));
  const keys = eachGroup(b, object, classOf, (group) => {
    if (group instanceof Dictionary) return group.list(b, "keys");
    return isList(optionsOf(group)[0]) ? indicesOf(b, asOneList(group)) : mapOptions(b, group, namesIn);
  });
  return asOneList(keys);
}

/** A new array of what `itemOf` makes of each key and its value, which it reads only if asked to. */
export function listEntries(b: Builder, object: Value, itemOf: (key: Value, value: () => Value) => Value): LocalList {
  const item = (key: Value): Value => itemOf(key, () => getMember(b, object, key));
  const fixed = fixedKeysOf(b, object);
  if (fixed) return LocalList.of(b, fixed.map(item), "Array", "listing");
  const keys = keysOf(b, object);
  return tabulate(b, "Array", { length: keys.length(b), most: keys.most }, (i) => item(present(b, keys.at(b, i))));
}

export function valuesOf(b: Builder, object: Value): LocalList {
  return object instanceof Dictionary ? object.list(b, "values") : listEntries(b, object, (_, value) => value());
}

/** An object's entries as they are now, but for those with some names. */
export function entriesOf(b: Builder, object: Value, leftOut: readonly string[] = []): (Entry | Entries)[] {
  const fixed = fixedKeysOf(b, object);
  if (fixed) return fixed.filter((key) => !leftOut.includes(key)).map((key) => [key, getMember(b, object, key)]);
  if (!optionsOf(object).some((option) => option instanceof ObjectValue || isAnyText(option))) return [];
  const [keys, values] = [keysOf(b, object), valuesOf(b, object)];
  function visit(i: Operand, add: (entry: Entry) => void): void {
    const key = keyOf(b, present(b, keys.at(b, i)));
    const isLeftOut = mapOptions(b, key, (name) =>
      isNumber(name)
        ? leftOut.reduce<Operand>(
            (any, other) =>
              b.calculate("Max", any, b.calculate("Equal", name, keyOf(b, other) === other ? NaN : Number(other))),
            0,
          )
        : Number(leftOut.includes(name as string)),
    );
    onlyIf(b, b.calculate("Not", isLeftOut as Operand), () => add([key, values.at(b, i)]));
  }
  return [{ count: keys.length(b), most: keys.most, visit }];
}

/** Each fixed field takes a column of memory. */
const MOST_FIXED_FIELDS = 1024;

/**
 * Unrolls a loop whose iterations each give an object a name of their own, as the object then has fixed fields. `length` is
 * about the instructions of one iteration.
 */
export function unrollForNames(
  { plan }: Builder,
  { site, count = Infinity }: Frame,
  name: Value,
  length: number,
): void {
  const isSmall = count <= MOST_FIXED_FIELDS && count * length <= MOST_INSTRUCTIONS;
  const isNamedByLoop = optionsOf(name).length >= count || optionsOf(name).some(isBuiltText);
  if (site && !plan.hasRun && isSmall && isNamedByLoop) plan.setUnrolling(site, "needed");
}

/** An object that a trial makes where the compiler is. */
export function newObject(b: Builder, parts: readonly (Entry | Entries)[]): Value {
  // In `{ ...all, [row.id]: x }`, an iteration copies half of the fields on average.
  if (b.frame && parts.some((part) => "visit" in part))
    for (const part of parts) if (!("visit" in part)) unrollForNames(b, b.frame, part[0], (b.frame.count ?? 0) / 2);
  const known = parts.map((part) =>
    "visit" in part || !isNumber(part[0]) ? part : ([b.known(part[0]), part[1]] as const),
  );
  const isFixed = known.every(
    (part) => !("visit" in part) && (typeof part[0] === "string" || typeof part[0] === "number"),
  );
  const object = allocateObject(
    b,
    isFixed ? new Map((known as Entry[]).map(([key, value]) => [String(key), value])) : undefined,
  );
  if (!(object instanceof Dictionary)) return object;
  const add = ([key, value]: Entry): void => object.set(b, keyOf(b, key), value);
  for (const part of known) {
    if ("visit" in part)
      forEachIndex(b, { role: "entries", to: part.count, most: part.most }, (i) => part.visit(i, add));
    else add(part);
  }
  return object;
}
