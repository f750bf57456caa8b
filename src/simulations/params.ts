// Copies of a plain trial's parameters, so that no later change to the originals reaches a simulation.
//
// A trial may keep a tally or a cache in its parameters, so it gets a copy that is not frozen. What is shared within them stays
// shared. Functions, distributions and instances of other classes may hold what no copy can reach, and stay themselves.

import { typedKind } from "../checks/arrays.js";

type Params = Record<string, unknown>;

function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  const isBare = prototype === null || Object.getPrototypeOf(prototype) === null;
  return isBare && Object.prototype.toString.call(value) === "[object Object]";
}

/** A spread keeps an object's layout, and with it the speed of the code that reads it. */
function copyOfRecord(record: object): object {
  const copy = Object.setPrototypeOf({ ...record }, Object.getPrototypeOf(record));
  for (const name of Reflect.ownKeys(record)) {
    const field = Object.getOwnPropertyDescriptor(record, name) as PropertyDescriptor;
    const isData = "value" in field;
    if (!isData || !field.enumerable)
      Object.defineProperty(copy, name, { ...field, configurable: true, ...(isData && { writable: true }) });
  }
  return copy;
}

/** Item by item, or V8 would box the numbers of a frozen array's copy. Holes and named fields, such as a table's `columns`, stay. */
function copyOfArray(array: unknown[], copyOf: (value: unknown) => unknown, copy: unknown[]): void {
  let items = 0;
  array.forEach((item, i) => {
    copy[i] = copyOf(item);
    items++;
  });
  copy.length = array.length;
  for (const name of Object.keys(array).slice(items)) Reflect.set(copy, name, copyOf(Reflect.get(array, name)));
}

/** The copy of each object within the parameters, by its original. */
function copiesOf(params: Params): Map<object, object> {
  const copies = new Map<object, object>();

  /** What will be filled with the copies of an object's parts, or nothing for one that is not copied. */
  function begin(value: object): object | undefined {
    const prototype = Object.getPrototypeOf(value);
    if (typedKind(value)) return Uint8Array.prototype.slice.call(value);
    if (Array.isArray(value)) return Array.isArray(prototype) ? [] : undefined;
    if (prototype === Map.prototype) return new Map();
    if (prototype === Set.prototype) return new Set();
    if (prototype === Date.prototype) return new Date(value as Date);
    return isPlain(value) ? copyOfRecord(value) : undefined;
  }

  function copyOf(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    const copy = copies.get(value) ?? begin(value);
    if (copy) copies.set(value, copy);
    return copy ?? value;
  }

  copyOf(params);
  // The loop also meets the entries that it adds, so no depth can exhaust the stack.
  for (const [original, copy] of copies) {
    if (Array.isArray(copy)) copyOfArray(original as unknown[], copyOf, copy);
    else if (copy instanceof Map)
      for (const [key, item] of original as typeof copy) copy.set(copyOf(key), copyOf(item));
    else if (copy instanceof Set) for (const item of original as typeof copy) copy.add(copyOf(item));
    else if (isPlain(copy))
      for (const name of Reflect.ownKeys(copy)) {
        const { value } = Object.getOwnPropertyDescriptor(copy, name) as PropertyDescriptor;
        if (typeof value === "object") Reflect.set(copy, name, copyOf(value));
      }
  }
  return copies;
}

export function copyOfParams(params: Params): Params {
  return copiesOf(params).get(params) as Params;
}

/** A typed array cannot be frozen, and is only copied. */
export function frozenCopyOfParams(params: Params): Params {
  const copies = copiesOf(params);
  for (const copy of copies.values()) if (!typedKind(copy)) Object.freeze(copy);
  return copies.get(params) as Params;
}
