// The methods of arrays, in terms of loops over indices. Each has JavaScript's meaning, and calls its callback in the same order.

import { listOf } from "../../lower/members.js";
import { eachOption } from "../../lower/regions.js";
import { RUN_PLAIN, didYouMean } from "../../syntax/advice.js";
import type { Builder } from "../../values/builder.js";
import { checkPresent, optionsOf } from "../../values/choose.js";
import { List, ListIterator, LocalList } from "../../values/lists.js";
import { method } from "../../values/objects.js";
import { Choice, type Value, isSimple } from "../../values/values.js";
import { CHANGERS } from "./changers.js";
import { READERS } from "./readers.js";

const NUMBER_TO_TEXT = ["toFixed", "toPrecision"];
const UNTYPED_ONLY = ["push", "pop", "shift", "unshift", "splice", "concat", "flat", "flatMap"];

function callOn(b: Builder, self: Value, name: string, args: readonly Value[]): Value {
  const list = listOf(b, self),
    isPlain = (option: Value): boolean => (option as List).kind === list.kind && !(option instanceof ListIterator);
  if (self instanceof ListIterator) self.get(b);
  if (self instanceof Choice && (name in CHANGERS || !self.options.every(isPlain)))
    return eachOption(b, self, (option) => callOn(b, option, name, args));
  if (list.kind !== "Array" && UNTYPED_ONLY.includes(name))
    b.refuse(`a typed array has no \`${name}\`; use a plain array`);
  if (name in READERS) return READERS[name]({ b, list, self }, ...args);
  if (!(list instanceof LocalList))
    return b.refuse(`${list.title} cannot be changed; change a copy that is made inside the function`);
  return CHANGERS[name]({ b, list, self }, ...args);
}

export function methodOf(b: Builder, object: Value, name: string): Value {
  if (NUMBER_TO_TEXT.includes(name) && isSimple(object) && object !== undefined)
    b.refuse(`\`${name}\` gives text, which a compiled function cannot build; round with Math.round(100 * x) / 100`);
  if (name === "length" || !optionsOf(object).some((option) => option instanceof List)) return undefined;
  if (!Object.hasOwn(READERS, name) && !Object.hasOwn(CHANGERS, name)) {
    const guess = didYouMean(name, ["length", ...Object.keys(READERS), ...Object.keys(CHANGERS)]);
    b.refuse(
      `an array has no \`${name}\` in a compiled function; ${guess ? `${guess}? If not, ` : ""}write it out with a loop, or ${RUN_PLAIN}`,
    );
  }
  const self = checkPresent(b, object, (missing) => `${missing} has no fields or elements`),
    bound = method(b, `\`${name}\``, (_, args) => callOn(b, self, name, args));
  // Only `push` looks for spreads among its arguments.
  if (name === "push") bound.callWithSpreads = (_, args) => callOn(b, self, name, args as Value[]);
  return bound;
}
