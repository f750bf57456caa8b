// The methods of arrays and of text. Each has JavaScript's meaning, and calls its callback in the same order.

import type { Builder } from "../../lower/builder.js";
import { Dictionary } from "../../lower/dictionary.js";
import { changeable } from "../../lower/elements.js";
import { Fields } from "../../lower/fields.js";
import { type LocalList, asOneList, isList } from "../../lower/lists.js";
import { functionIn, getMember } from "../../lower/members.js";
import { Native } from "../../lower/objects.js";
import { eachGroup, eachOption } from "../../lower/regions.js";
import { demand } from "../../lower/unions.js";
import { type Value, isMissing, isNumber, optionsOf, titleOf } from "../../plan/values.js";
import { RUN_PLAIN, didYouMean } from "../../syntax/advice.js";
import { CHANGERS } from "./changers.js";
import { READERS } from "./readers.js";
import { TEXT_METHODS, callOnText } from "./text.js";
import { TO_FIXED } from "./to-fixed.js";

const UNTYPED_ONLY = ["push", "pop", "shift", "unshift", "splice", "concat", "flat", "flatMap"];
const WITH_CALLBACK = "forEach map filter reduce some every find findIndex findLast findLastIndex flatMap".split(" ");
const WITH_COMPARATOR = ["sort", "toSorted"];
const ARRAY_METHODS = [...Object.keys(READERS), ...Object.keys(CHANGERS)];

const isString = (option: Value): boolean => typeof option === "string";

function hasMethod(option: Value, name: string): boolean {
  if (!isList(option)) return isString(option) && TEXT_METHODS.includes(name);
  return ARRAY_METHODS.includes(name) && (option.arrayKind === "Array" ? name !== "set" : !UNTYPED_ONLY.includes(name));
}

function describeLack(option: Value, name: string): string {
  if (isMissing(option)) return `${titleOf(option)} has no fields or elements`;
  if (isList(option) && ARRAY_METHODS.includes(name))
    return name === "set"
      ? "a plain array has no `set`; use a typed one"
      : `a typed array has no \`${name}\`; use a plain array`;
  const guess = didYouMean(name, ["length", ...(isList(option) ? ARRAY_METHODS : TEXT_METHODS)]);
  const title = isList(option) ? "an array" : isString(option) ? "text" : titleOf(option);
  return `${title} has no \`${name}\` in a compiled function; ${guess ? `${guess}? If not, ` : ""}write it out with a loop, or ${RUN_PLAIN}`;
}

function callOn(b: Builder, given: Value, name: string, args: readonly Value[]): Value {
  const self = demand(
    b,
    given,
    (option) => hasMethod(option, name),
    (option) => describeLack(option, name),
  );
  return eachGroup(
    b,
    self,
    (option) => isList(option) && option.arrayKind,
    (own) => {
      if (!isList(optionsOf(own)[0])) return callOnText(b, own, name, args);
      // An array too short to call it still needs a function.
      if (WITH_CALLBACK.includes(name) || (WITH_COMPARATOR.includes(name) && args[0] !== undefined))
        functionIn(b, args[0]);
      if (name in READERS) return READERS[name]({ b, list: asOneList(own), self: own }, ...args);
      return eachOption(b, changeable(b, own), (list) =>
        CHANGERS[name]({ b, list: list as LocalList, self: list }, ...args),
      );
    },
  );
}

const METHODS = new Map(
  [...ARRAY_METHODS, ...TEXT_METHODS].map((name) => [
    name,
    new Native(`\`${name}\``, (b, args, self) => callOn(b, self, name, args)),
  ]),
);
// Only `push` looks for spreads among its arguments.
(METHODS.get("push") as Native).callWithSpreads = (b, args, self) => callOn(b, self, "push", args as Value[]);

/** In the trials that have an object in place of the array or the text, the name is that of a field. */
function methodOrField(b: Builder, given: Value, name: string): Value {
  const hasFields = (option: Value): boolean => option instanceof Fields || option instanceof Dictionary;
  const object = demand(
    b,
    given,
    (option) => hasFields(option) || hasMethod(option, name),
    (option) => describeLack(option, name),
  );
  return eachGroup(b, object, hasFields, (group) =>
    hasFields(optionsOf(group)[0]) ? getMember(b, group, name) : METHODS.get(name),
  );
}

/** What reading a name gives, if in some trial it is a method of an array or of text. */
export function methodOf(b: Builder, object: Value, name: string): Value {
  if (name === "hasOwnProperty") b.refuse('`hasOwnProperty` cannot be compiled; write `"name" in object`');
  const options = optionsOf(object);
  if (name === "toFixed" && options.every(isNumber)) return TO_FIXED;
  if (name === "toPrecision" && options.every(isNumber))
    b.refuse("`toPrecision` gives text, which a compiled function cannot build; round with +x.toFixed(2)");
  const holders = options.filter((option) => isList(option) || isString(option));
  if (holders.length === 0 || name === "length" || String(Number(name)) === name) return undefined;
  if (holders.some((option) => hasMethod(option, name))) return methodOrField(b, object, name);
  // What is another kind of thing in some trials may have the name there.
  return options.every((option) => holders.includes(option) || isMissing(option))
    ? b.refuse(describeLack(holders[0], name))
    : undefined;
}
