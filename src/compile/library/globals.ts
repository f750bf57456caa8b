// The names that JavaScript gives every function.

import type { Operand } from "../ir/instructions.js";
import { type Calculation, MEANINGS, OPERATIONS } from "../ir/operations.js";
import type { Builder } from "../lower/builder.js";
import { iterableOf } from "../lower/elements.js";
import { type Entry, listEntries, newObject, unrollForNames, valuesOf } from "../lower/entries.js";
import { LocalList } from "../lower/lists.js";
import { forEachIndex } from "../lower/loops.js";
import { getMember } from "../lower/members.js";
import { Native, ObjectValue, Spread } from "../lower/objects.js";
import { not, toNumber } from "../lower/operators.js";
import type { Library } from "../lower/scope.js";
import { TYPED_KINDS } from "../lower/typed.js";
import { asBoolean, demand, mapOptions, numberOf, present, truthOf } from "../lower/unions.js";
import { type Value, isMissing, isNumber, titleOf } from "../plan/values.js";
import { arrayMaker, arrayOf, filledArray } from "./arrays.js";
import { MATH_RANDOM } from "./draws.js";
import { methodOf } from "./methods/index.js";
import { PARSERS, STRING } from "./methods/text.js";

/** The functions that take any number of arguments, each with what it gives for none. */
const VARIADIC: Partial<Record<Calculation, number>> = { Min: Infinity, Max: -Infinity, Hypot: 0 };

const native = (name: string, body: Native["body"]): [string, Native] => [name, new Native(`\`${name}\``, body)];

function constantsOf(holder: object): [string, number][] {
  return Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([name, { value }]) =>
    /^[A-Z]/.test(name) ? [[name, value]] : [],
  );
}

/** A spread is folded in by a loop. */
function fold(b: Builder, op: Calculation, none: number, args: readonly (Value | Spread)[]): Operand {
  // With two plain arguments at the front, `none` would change nothing.
  const startsPlain = args.length > 1 && !(args[0] instanceof Spread) && !(args[1] instanceof Spread);
  const total = b.cell("total", startsPlain ? numberOf(b, args[0] as Value) : none);
  const foldIn = (item: Value): void => b.write(total, b.calculate(op, total.value as Operand, numberOf(b, item)));
  for (const arg of args.slice(Number(startsPlain))) {
    if (arg instanceof Spread) forEachIndex(b, { role: "spread", to: arg.length }, (i) => foldIn(arg.list.at(b, i)));
    else foldIn(arg);
  }
  return total.value as Operand;
}

function mathFunction(name: string, op: Calculation): [string, Native] {
  const none = VARIADIC[op];
  const { arity: length } = OPERATIONS[op];
  if (none === undefined)
    return native(name, (b, args) => b.calculate(op, ...Array.from({ length }, (_, i) => numberOf(b, args[i]))));
  const entry = native(name, (b, args) => fold(b, op, none, args));
  entry[1].callWithSpreads = (b, args) => fold(b, op, none, args);
  return entry;
}

const MATH = new Map<string, Value>([
  ...constantsOf(Math),
  ...Array.from(MEANINGS).flatMap(([js, op]) =>
    js.startsWith("Math.") ? [mathFunction(js.slice("Math.".length), op)] : [],
  ),
  mathFunction("pow", "Power"),
  ["random", MATH_RANDOM],
]);

const TESTS: Record<string, (b: Builder, x: Operand) => Operand> = {
  isFinite: (b, x) => b.calculate("Less", b.calculate("Abs", x), Infinity),
  isNaN: (b, x) => b.calculate("Unequal", x, x),
  isInteger: (b, x) => b.calculate("Equal", b.calculate("Subtract", x, b.calculate("Trunc", x)), 0),
};

const NUMBER_MEMBERS = new Map<string, Value>([
  ...constantsOf(Number),
  ...PARSERS,
  // These convert nothing, so they are false for all but numbers.
  ...Object.entries(TESTS).map(([name, test]) =>
    native(name, (b, [value]) => mapOptions(b, value, (option) => isNumber(option) && asBoolean(test(b, option)))),
  ),
]);

function objectIn(b: Builder, value: Value): Value {
  return demand(
    b,
    value,
    (option) => !isMissing(option),
    (option) => `an object is needed here, and this is ${titleOf(option)}`,
  );
}

function fromEntries(b: Builder, [pairs]: readonly Value[]): Value {
  const list = iterableOf(b, pairs);
  const count = list.length(b);
  function entryAt(index: Operand): Entry {
    const pair = demand(
      b,
      present(b, list.at(b, index)),
      (option) => option instanceof ObjectValue,
      (option) => `an entry must be a [key, value] pair, and this is ${titleOf(option)}`,
    );
    return [getMember(b, pair, 0), getMember(b, pair, 1)];
  }
  if (typeof count === "number" && !(list instanceof LocalList && list.isStored))
    return newObject(
      b,
      Array.from({ length: count }, (_, i) => entryAt(i)),
    );
  const pair = typeof count === "number" && !b.frame ? list.at(b, 0) : undefined;
  const loop = pair instanceof LocalList ? pair.kind.outlives : undefined;
  // A loop that branches would move the values of all fields at each branch.
  if (loop && loop.count === count) unrollForNames(b, loop, getMember(b, pair, 0), loop.straightLength ?? Infinity);
  return newObject(b, [{ count, most: list.most, visit: (index, add) => add(entryAt(index)) }]);
}

const OBJECT_MEMBERS = new Map([
  native("keys", (b, [object]) => listEntries(b, objectIn(b, object), (key) => key)),
  native("values", (b, [object]) => valuesOf(b, objectIn(b, object))),
  native("entries", (b, [object]) =>
    listEntries(b, objectIn(b, object), (key, value) => LocalList.of(b, [key, value()], "Array", "entry")),
  ),
  native("fromEntries", fromEntries),
]);

const GLOBALS = new Map<string, Value>([
  ["Math", new Native("Math", undefined, MATH)],
  ["Number", new Native("Number", (b, args) => (args.length > 0 ? toNumber(b, args[0]) : 0), NUMBER_MEMBERS)],
  ["Boolean", new Native("Boolean", (b, [value]) => not(b, b.calculate("Not", truthOf(b, value))))],
  ["String", STRING],
  [
    "Object",
    new Native("Object", (b) => b.refuse("`Object` cannot be called here; use an object literal"), OBJECT_MEMBERS),
  ],
  ...(["Array", ...TYPED_KINDS] as const).map((kind) => [kind, arrayMaker(kind)] as const),
  ...["isFinite", "isNaN"].map((name) => native(name, (b, [value]) => asBoolean(TESTS[name](b, toNumber(b, value))))),
  ...PARSERS,
  ["Infinity", Infinity],
  ["NaN", NaN],
  ["undefined", undefined],
]);

export const LIBRARY: Library = { globals: GLOBALS, methodOf, arrayOf, filledArray };
