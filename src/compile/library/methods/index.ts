// The methods of arrays and of text. Each has JavaScript's meaning, and calls its callback in the same order.

import type { Builder } from "../../lower/builder.js";
import { changeable } from "../../lower/elements.js";
import { type LocalList, asOneList, isList } from "../../lower/lists.js";
import { Native } from "../../lower/objects.js";
import { eachGroup, eachOption } from "../../lower/regions.js";
import { demand, isNumberOrBoolean } from "../../lower/unions.js";
import { type Value, isMissing, optionsOf, titleOf } from "../../plan/values.js";
import { RUN_PLAIN, didYouMean } from "../../syntax/advice.js";
import { CHANGERS } from "./changers.js";
import { READERS } from "./readers.js";
import { TEXT_METHODS, callOnText } from "./text.js";

const NUMBER_TO_TEXT = ["toFixed", "toPrecision"];
const UNTYPED_ONLY = ["push", "pop", "shift", "unshift", "splice", "concat", "flat", "flatMap"];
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

export function methodOf(b: Builder, object: Value, name: string): Value {
  const options = optionsOf(object);
  if (NUMBER_TO_TEXT.includes(name) && options.every(isNumberOrBoolean))
    b.refuse(`\`${name}\` gives text, which a compiled function cannot build; round with Math.round(100 * x) / 100`);
  const holders = options.filter((option) => isList(option) || isString(option));
  if (holders.length === 0 || name === "length" || String(Number(name)) === name) return undefined;
  if (holders.some((option) => hasMethod(option, name))) return METHODS.get(name);
  // What is another kind of thing in some trials may have the name there.
  return options.every((option) => holders.includes(option) || isMissing(option))
    ? b.refuse(describeLack(holders[0], name))
    : undefined;
}
