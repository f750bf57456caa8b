// Changes to the arrays and objects of a text, which are outside its trial. state.ts says what follows from them.

import { LENGTH } from "../plan/allocations.js";
import type { Cell } from "../plan/sites.js";
import { type Value, isMissing, optionsOf, titleOf } from "../plan/values.js";
import { BEFORE_TRIALS, type Builder } from "./builder.js";
import { GAINED, LocalObject } from "./fields.js";
import { type Local, isLocal } from "./slots.js";
import { stateOf } from "./state.js";
import { demand } from "./unions.js";

export function isOutsideTrial(b: Builder, objects: Value): boolean {
  const present = optionsOf(objects).filter((object) => !isMissing(object));
  const isConstant = (object: Value): boolean => isLocal(object) && object.slots.isConstant;
  return b.round !== BEFORE_TRIALS && present.length > 0 && present.every(isConstant);
}

/** The cell of a field that one object has, which is followed as a variable is. */
export function followedCell(object: Value, key: Value): Cell | undefined {
  return object instanceof LocalObject && typeof key === "string" ? object.slots.cells.get(key) : undefined;
}

/** The cells by which a later read would see a change at some key. An array is never read without its length. */
function cellsThatShow(object: Local, key: Value): (Cell | undefined)[] {
  const { cells } = object.slots;
  if (!(object instanceof LocalObject)) return [cells.get(LENGTH)];
  return optionsOf(key).flatMap((name) =>
    typeof name === "string" ? (cells.get(name) ?? cells.get(GAINED)) : [...cells.values()],
  );
}

/** Makes unreadable all that a change to `objects[key]` may reach. */
export function forgetMember(b: Builder, given: Value, key: Value): void {
  const objects = demand(b, given, isLocal, (option) => `${titleOf(option)} has no fields or elements`);
  b.spend((optionsOf(objects).length * optionsOf(key).length) >> 3);
  for (const object of new Set(optionsOf(objects) as Local[]))
    for (const cell of cellsThatShow(object, key)) stateOf(b).forget(b, cell as Cell);
}
