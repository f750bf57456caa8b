// The programs that a function keeps, so that another setting of its parameters need not lower it again.

import QuickLRU from "quick-lru";
import type { Bound } from "./bind/bind.js";
import type { Params } from "./bind/params.js";
import type { Job, Lowered, Use } from "./program.js";

/** It keeps so many shapes of parameters, so many uses of each, and for each use so many programs that differ in what they pin. */
export const MOST_KEPT = 6;

type ByUse = QuickLRU<string, Lowered[]>;

const byFunction = /* @__PURE__ */ new WeakMap<Bound, QuickLRU<string, ByUse>>();
/** These two only save making and looking up long keys in each frame of an animation. */
const byShape = /* @__PURE__ */ new WeakMap<Params["shape"], ByUse>();
const keys = /* @__PURE__ */ new WeakMap<Use, string>();

const newCache = <T>(): QuickLRU<string, T> => new QuickLRU({ maxSize: MOST_KEPT });

export function entryOf<Key, T>(
  map: { get(key: Key): T | undefined; set(key: Key, value: T): unknown },
  key: Key,
  make: () => T,
): T {
  const known = map.get(key);
  if (known !== undefined) return known;
  const made = make();
  map.set(key, made);
  return made;
}

/** The programs for a job, the latest first. The caller adds to them. */
export function keptFor({ bound, params, use }: Job): Lowered[] {
  const byUse = entryOf(byShape, params.shape, () =>
    entryOf(entryOf(byFunction, bound, newCache<ByUse>), params.key, newCache<Lowered[]>),
  );
  return entryOf(
    byUse,
    entryOf(keys, use, () => JSON.stringify(use)),
    (): Lowered[] => [],
  );
}
