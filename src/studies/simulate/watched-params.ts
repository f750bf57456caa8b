// The parameters that a plain trial gets. It may compare one by `===` with an object outside them, so it gets the caller's own
// objects for as long as they equal the simulation's frozen copy.
//
// Those objects are watched: they are checked before and after each batch of trials. One that the caller has changed gives way to a copy
// of what it held. One that the trial has changed gives way to a copy of what it now holds, and is put back as it was. The objects that
// hold either are copied too.

import { typedKind } from "../../core/checks/arrays.js";
import { type Params, copiesOf, isExposed, objectsIn, originalOf, partsOf, refill, shallowCopy } from "./params.js";

/** A check of so many values takes tens of microseconds, about as long as a batch of quick trials. */
const QUICK_VALUES = 2048;

interface Watch {
  /** A shallow copy of the object, as it must be. */
  readonly content: object;
  /** The values that a check reads. */
  readonly size: number;
  readonly isIntact: () => boolean;
}

function areSame(first: ArrayLike<unknown>, second: ArrayLike<unknown>): boolean {
  if (first.length !== second.length) return false;
  for (let i = 0; i < first.length; i++) if (!Object.is(first[i], second[i])) return false;
  return true;
}

/** A test that an object still has this content, and its size. Lists and records of ordinary fields are tested with no allocation. */
function checkOf(object: object, content: object, isList: boolean): [() => boolean, number] {
  if (isList) return [() => areSame(object as unknown[], content as unknown[]), (content as unknown[]).length];
  const parts = partsOf(content);
  const names = Object.keys(content);
  const isOrdinary = Object.getPrototypeOf(content) === Object.prototype && parts.length === 2 * names.length;
  if (!isOrdinary || Array.prototype.some.call(parts, (part) => typeof part === "function"))
    return [() => areSame(partsOf(object), parts), parts.length];
  function isIntact(): boolean {
    let i = 0;
    for (const name in object) {
      if (name !== names[i] || !Object.is((object as Params)[name], parts[names.length + i])) return false;
      i++;
    }
    return i === names.length;
  }
  return [isIntact, names.length];
}

/** The objects that a frozen copy was made of, by the part of it that each stands for. */
function watchesOf(snapshot: Params): Map<object, Watch> {
  const watches = new Map<object, Watch>();
  const parts = new Set(objectsIn(snapshot));
  for (const part of parts) {
    const original = originalOf(part);
    if (!original) continue;
    const { content, isList } = shallowCopy(part, (item) => originalOf(item as object) ?? item);
    const [isIntact, size] = checkOf(original, content, isList);
    watches.set(part, { content, size: size + 1, isIntact });
    for (const item of objectsIn(part)) parts.add(item);
  }
  return watches;
}

/** Some objects, and all the candidates that hold one of them at any depth. */
function withHolders(objects: object[], candidates: Iterable<object>, contentOf: (at: object) => object): Set<object> {
  const found = new Set(objects);
  if (found.size === 0) return found;
  const holders = new Map<object, object[]>();
  for (const holder of candidates)
    for (const item of objectsIn(contentOf(holder))) {
      if (!holders.has(item)) holders.set(item, []);
      holders.get(item)?.push(holder);
    }
  for (const object of found) for (const holder of holders.get(object) ?? []) found.add(holder);
  return found;
}

/** Typed arrays that share a buffer must go on sharing it, so the trial gets copies of all of them. */
function overlapping(parts: Iterable<object>): object[] {
  const views = [...parts].filter(typedKind) as Float64Array[];
  const counts = new Map<ArrayBufferLike, number>();
  for (const { buffer } of views) counts.set(buffer, (counts.get(buffer) ?? 0) + 1);
  return views.filter(({ buffer }) => counts.get(buffer) !== 1);
}

export class WatchedParams {
  /** What the trial gets. */
  current!: Params;
  /** Whether they hold an instance that cannot be copied, and that others can still change. */
  readonly isExposed: boolean;
  /** Whether a check of them takes longer than a batch of quick trials. */
  readonly isLarge: boolean;
  /** By the caller's object. */
  readonly #watches = new Map<object, Watch>();
  #copies = new Set<object>();

  /** Large data is slow to check, so a trial gets copies of it if `takesCopies` says that it cannot tell. */
  constructor(snapshot: Params, takesCopies: () => boolean) {
    const watches = watchesOf(snapshot);
    this.isExposed = [snapshot, ...watches.keys()].some((part) => objectsIn(part).some(isExposed));
    const isLarge = (): boolean => [...watches.values()].reduce((sum, { size }) => sum + size, 0) > QUICK_VALUES;
    if (isLarge() && takesCopies()) watches.clear();
    const changed = [...watches.keys()].filter((part) => !watches.get(part)?.isIntact());
    for (const part of withHolders([...changed, ...overlapping(watches.keys())], watches.keys(), (at) => at))
      watches.delete(part);
    this.isLarge = isLarge();
    for (const [part, watch] of watches) this.#watches.set(originalOf(part) as object, watch);
    this.#adopt(
      snapshot,
      copiesOf(snapshot, (part) => (watches.has(part) ? originalOf(part) : undefined)),
    );
  }

  /** Stops watching what the caller has changed, and says whether there were any. */
  dropChanged(): boolean {
    const changed = this.#changed();
    if (changed.length > 0) this.#replace(changed, (object) => this.#watches.get(object)?.content ?? object);
    return changed.length > 0;
  }

  /** Moves what trials have just changed to copies, and puts the caller's data back. */
  takeChanges(): void {
    const changed = this.#changed();
    if (changed.length === 0) return;
    const contents = changed.map((object) => (this.#watches.get(object) as Watch).content);
    this.#replace(changed, (object) => object);
    changed.forEach((object, i) => refill(object, contents[i]));
  }

  #changed(): object[] {
    const changed: object[] = [];
    this.#watches.forEach((watch, object) => {
      if (!watch.isIntact()) changed.push(object);
    });
    return changed;
  }

  #replace(objects: object[], contentOf: (object: object) => object): void {
    const ended = withHolders(objects, this.#watches.keys(), contentOf);
    const kept = (object: object): object | undefined =>
      ended.has(object) || this.#copies.has(object) ? undefined : object;
    this.#adopt(this.current, copiesOf(this.current, kept, contentOf));
    for (const object of ended) this.#watches.delete(object);
  }

  #adopt(params: Params, copies: Map<object, object>): void {
    this.#copies = new Set(copies.values());
    this.current = Object.freeze(copies.get(params) as Params);
  }
}
