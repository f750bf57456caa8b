// Copies of a plain trial's parameters, so that no later change to the originals reaches a simulation.
//
// A simulation shows a frozen copy. What its trial gets is in watched-params.ts.
// What is shared within the parameters stays shared. Functions, distributions and instances of other classes may hold what
// no copy can reach, and stay themselves. So does a constant that its owner has frozen throughout.

import { arrayKind, typedKind } from "../../core/checks/arrays.js";
import { Source } from "../../core/distributions/base/source.js";

export type Params = Record<string, unknown>;
type Buffers = Map<ArrayBufferLike, ArrayBuffer>;
type CopyOf = (value: unknown) => unknown;

/** The frozen copies, which `with` need not copy again. */
const frozen = /* @__PURE__ */ new WeakSet<object>();
/** The users' own objects that can never change, and so need no copy. */
const constants = /* @__PURE__ */ new WeakSet<object>();
/** The last frozen copy of each original. */
const lastCopies = /* @__PURE__ */ new WeakMap<object, object>();
/** The original of each frozen copy. */
const originals = /* @__PURE__ */ new WeakMap<object, object>();
/** The named fields of each copy of an array, such as a table's `columns`. They are slow to find among many items. */
const namesOfArrays = /* @__PURE__ */ new WeakMap<object, readonly string[]>();

function isPlain(value: object, prototype: object | null): boolean {
  const isBare = prototype === null || Object.getPrototypeOf(prototype) === null;
  return isBare && Object.prototype.toString.call(value) === "[object Object]";
}

/** Whether an object is plain data that its owner has frozen, as is all that it holds. */
function isConstant(value: object): boolean {
  if (!Object.isFrozen(value) || frozen.has(value)) return false;
  if (constants.has(value)) return true;
  const parts = new Set([value]);
  for (const part of parts) {
    if (constants.has(part) || part instanceof Source) continue;
    const isData = Array.isArray(part) || isPlain(part, Object.getPrototypeOf(part));
    if (!isData || !Object.isFrozen(part) || frozen.has(part)) return false;
    for (const item of partsOf(part) as unknown[]) if (typeof item === "object" && item !== null) parts.add(item);
  }
  for (const part of parts) constants.add(part);
  return true;
}

/** The start of an object's copy, or nothing for one that is not copied. A spread keeps the layout, and so the speed of code that reads it. */
function beginCopy(value: object): object | undefined {
  const prototype = Object.getPrototypeOf(value);
  if (typedKind(value)) return Uint8Array.prototype.slice.call(value);
  if (Array.isArray(value)) return Array.isArray(prototype) ? [] : undefined;
  if (prototype === Map.prototype) return new Map();
  if (prototype === Set.prototype) return new Set();
  if (prototype === Date.prototype) return new Date(value as Date);
  return isPlain(value, prototype) ? Object.setPrototypeOf({ ...value }, prototype) : undefined;
}

/** Item by item, or V8 would box the numbers of a frozen array's copy. Holes stay. */
function fillArray(copy: unknown[], array: unknown[], copyOf: CopyOf): void {
  let items = 0;
  for (let i = 0; i < array.length; i++) {
    const item = array[i];
    if (item === undefined && !(i in array)) continue;
    copy[i] = typeof item === "object" ? copyOf(item) : item;
    items++;
  }
  copy.length = array.length;
  const names = (frozen.has(array) && namesOfArrays.get(array)) || Object.keys(array).slice(items);
  namesOfArrays.set(copy, names);
  for (const name of names) Reflect.set(copy, name, copyOf(Reflect.get(array, name)));
}

/** Getters, and fields that a spread leaves out, come along. */
function fillRecord(copy: object, record: object, copyOf: CopyOf): void {
  for (const name of Reflect.ownKeys(record)) {
    const { value, get, set, enumerable } = Object.getOwnPropertyDescriptor(record, name) as PropertyDescriptor;
    if (get || set) Object.defineProperty(copy, name, { get, set, enumerable });
    else if (typeof value === "object" || !enumerable)
      Object.defineProperty(copy, name, { value: copyOf(value), enumerable, writable: true, configurable: true });
  }
}

function fill(copy: object, original: object, copyOf: CopyOf): void {
  if (Array.isArray(copy)) fillArray(copy, original as unknown[], copyOf);
  else if (copy instanceof Map) for (const [key, item] of original as typeof copy) copy.set(copyOf(key), copyOf(item));
  else if (copy instanceof Set) for (const item of original as typeof copy) copy.add(copyOf(item));
  else if (!typedKind(copy)) fillRecord(copy, original, copyOf);
}

/** All that a copy takes from an object. */
export function partsOf(value: object): ArrayLike<unknown> {
  if (typedKind(value)) return value as Float64Array;
  if (value instanceof Date) return [value.getTime()];
  if (value instanceof Map) return [...value].flat();
  if (value instanceof Set) return [...value];
  const items = Array.isArray(value) ? value : [];
  const names = Array.isArray(value) ? Object.keys(value).slice(items.length) : Reflect.ownKeys(value);
  const fields = names.map((name) => Object.getOwnPropertyDescriptor(value, name) as PropertyDescriptor);
  return [...items, ...names, ...fields.map((field) => field.get ?? field.value)];
}

/**
 * The last frozen copy of an object, if nothing in it has changed since. So after `with({ home: teams[3] })`, `home` is still one of
 * the `teams` that the simulation was given before. `found` holds the copies that are known to be unchanged.
 */
function unchangedCopyOf(value: object, found: Map<object, object>): object | undefined {
  const met = new Set([value]);
  for (const original of met) {
    if (found.has(original)) continue;
    const copy = lastCopies.get(original);
    if (!copy) return undefined;
    const parts = partsOf(original);
    const copied = partsOf(copy);
    if (parts.length !== copied.length) return undefined;
    for (let i = 0; i < parts.length; i++) {
      if (Object.is(parts[i], copied[i])) continue;
      if (copied[i] === undefined || lastCopies.get(parts[i] as object) !== copied[i]) return undefined;
      met.add(parts[i] as object);
    }
  }
  for (const original of met) found.set(original, lastCopies.get(original) as object);
  return found.get(value);
}

/** A copy of each buffer in which some of these objects are typed arrays that overlap, as a matrix and its rows do. */
function copiesOfSharedBuffers(objects: Iterable<object>): Buffers {
  const views = [...objects].filter(typedKind) as Float64Array[];
  const ends = new Map<ArrayBufferLike, number>();
  const copies: Buffers = new Map();
  for (const { buffer, byteOffset, byteLength } of views.sort((a, b) => a.byteOffset - b.byteOffset)) {
    if (copies.has(buffer) || byteLength === 0) continue;
    if (byteOffset < (ends.get(buffer) ?? 0)) copies.set(buffer, new Uint8Array(buffer).slice().buffer);
    ends.set(buffer, byteOffset + byteLength);
  }
  return copies;
}

/** The same view of a copy of its buffer, if there is one. */
function viewOfCopy(value: object, buffers: Buffers | undefined): object | undefined {
  const kind = buffers && typedKind(value);
  const view = value as Float64Array;
  const buffer = kind && buffers.get(view.buffer);
  if (!buffer) return undefined;
  const copy = new (arrayKind<object>(kind))(buffer, view.byteOffset, view.length);
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(view));
}

/**
 * The new copy of each object within the parameters, by its original. `existing` may give one that needs none, and
 * `contentOf` another object to copy in its place.
 */
export function copiesOf(
  params: Params,
  existing: (value: object) => object | undefined,
  contentOf = (value: object): object => value,
  buffers?: Buffers,
): Map<object, object> {
  const copies = new Map<object, object>();
  function copyOf(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (value !== params && isConstant(value)) return value;
    const known = copies.get(value) ?? existing(value);
    if (known) return known;
    const copy = viewOfCopy(value, buffers) ?? beginCopy(contentOf(value));
    if (copy) copies.set(value, copy);
    return copy ?? value;
  }
  copyOf(params);
  // The loop also meets the entries that it adds, so no depth can exhaust the stack.
  for (const [original, copy] of copies) fill(copy, contentOf(original), copyOf);
  if (buffers) return copies;
  const shared = copiesOfSharedBuffers(copies.keys());
  return shared.size > 0 ? copiesOf(params, existing, contentOf, shared) : copies;
}

/** The caller's object of which this is a frozen copy. */
export function originalOf(copy: object): object | undefined {
  return originals.get(copy);
}

/** Whether a part of a frozen copy is an instance that others can still change. */
export function isExposed(part: object): boolean {
  return !frozen.has(part) && !(part instanceof Source) && !isConstant(part);
}

/** The objects that one holds directly. */
export function objectsIn(value: object): object[] {
  if (typedKind(value)) return [];
  const isList = Array.isArray(value) && namesOfArrays.get(value)?.length === 0;
  return ((isList ? value : partsOf(value)) as object[]).filter((part) => typeof part === "object" && part !== null);
}

/** A copy of one level of a frozen copy, and whether it has only numbered items. */
export function shallowCopy(part: object, itemOf: CopyOf): { content: object; isList: boolean } {
  const content = beginCopy(part) as object;
  fill(content, part, itemOf);
  return { content, isList: Boolean(typedKind(content)) || namesOfArrays.get(content)?.length === 0 };
}

/** Makes an object hold what a shallow copy of it does. */
export function refill(object: object, content: object): void {
  if (typedKind(object)) (object as Float64Array).set(content as Float64Array);
  else if (object instanceof Date) object.setTime((content as Date).getTime());
  else if (object instanceof Map || object instanceof Set) {
    object.clear();
    fill(object, content, (item) => item);
  } else {
    for (const name of Reflect.ownKeys(object)) Reflect.deleteProperty(object, name);
    for (const name of Reflect.ownKeys(content))
      Reflect.defineProperty(object, name, Object.getOwnPropertyDescriptor(content, name) as PropertyDescriptor);
  }
}

/** Of parameters that have just been merged into a new object. A typed array cannot be frozen, and is only copied. */
export function frozenCopyOfParams(params: Params): Params {
  const unchanged = new Map<object, object>();
  const copies = copiesOf(params, (value) => (frozen.has(value) ? value : unchangedCopyOf(value, unchanged)));
  for (const [original, copy] of copies) {
    frozen.add(typedKind(copy) ? copy : Object.freeze(copy));
    lastCopies.set(original, copy);
    originals.set(copy, original);
  }
  return copies.get(params) as Params;
}
