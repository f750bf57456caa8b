// The names that JavaScript gives every function.

import { BOOLEAN, type Operand } from "../ir/instructions.js";
import { type Calculation, MEANINGS, OPERATIONS } from "../ir/operations.js";
import { Dictionary, newObject } from "../lower/dictionary.js";
import { forEachIndex } from "../lower/loops.js";
import { entriesOf, itemsOf, listOf } from "../lower/members.js";
import { not, truthOf } from "../lower/operators.js";
import { eachOption } from "../lower/regions.js";
import type { Library } from "../lower/scope.js";
import type { Builder } from "../values/builder.js";
import { asKinds, numberOf, optionsOf } from "../values/choose.js";
import { Fields } from "../values/fields.js";
import { LocalList } from "../values/lists.js";
import { Native, Spread } from "../values/objects.js";
import { TYPED_KINDS } from "../values/typed.js";
import { Choice, type Value, isSimple, kindsOf, titleOf } from "../values/values.js";
import { arrayMaker, arrayOf } from "./arrays.js";
import { methodOf } from "./methods/index.js";

/** The functions that take any number of arguments, each with what it gives for none. */
const VARIADIC: Partial<Record<Calculation, number>> = { Min: Infinity, Max: -Infinity, Hypot: 0 };

function numeric(name: string, body: (b: Builder, ...args: Operand[]) => Value, arity = 1): [string, Native] {
  return [
    name,
    new Native(`\`${name}\``, (b, args) => body(b, ...args.slice(0, arity).map((arg) => numberOf(b, arg)))),
  ];
}

function constantsOf(holder: object): [string, number][] {
  return Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([name, { value }]) =>
    /^[A-Z]/.test(name) || name === "NaN" ? [[name, value]] : [],
  );
}

/** A spread is folded in by a loop. */
function fold(b: Builder, op: Calculation, none: number, args: readonly (Value | Spread)[]): Operand {
  const total = b.cell(none),
    foldIn = (item: Value): void => b.write(total, b.calculate(op, b.read(total) as Operand, numberOf(b, item)));
  args.forEach((arg, i) => {
    if (!(arg instanceof Spread)) return i === 0 && args.length > 1 ? b.write(total, numberOf(b, arg)) : foldIn(arg);
    const list = listOf(b, arg.list);
    forEachIndex(b, b.requirements.partOf(b.place.node, `spread ${i}`), [0, list.length(b)], (index) =>
      foldIn(list.at(b, index)),
    );
  });
  return b.read(total) as Operand;
}

function mathFunction(name: string, op: Calculation): [string, Native] {
  const none = VARIADIC[op];
  if (none === undefined)
    return numeric(
      name,
      (b, ...args) => b.calculate(op, ...Array.from({ length: OPERATIONS[op].arity }, (_, i) => args[i] ?? NaN)),
      OPERATIONS[op].arity,
    );
  const native = new Native(`\`${name}\``, (b, args) => fold(b, op, none, args));
  native.callWithSpreads = (b, args) => fold(b, op, none, args);
  return [name, native];
}

const MATH = new Map<string, Value>([
  ...constantsOf(Math),
  ...Array.from(MEANINGS).flatMap(([js, op]) =>
    js.startsWith("Math.") ? [mathFunction(js.slice("Math.".length), op)] : [],
  ),
  mathFunction("pow", "Power"),
]);

type Test = (b: Builder, x: Operand) => Operand;

const isFinite: Test = (b, x) => b.calculate("Less", b.calculate("Abs", x), Infinity);
const isNaN: Test = (b, x) => b.calculate("Unequal", x, x);
const isInteger: Test = (b, x) => b.calculate("Equal", b.calculate("Subtract", x, b.calculate("Trunc", x)), 0);

/** `Number`'s tests convert nothing, so they are false for all but numbers. */
function ofNumbersOnly(name: string, test: Test): [string, Native] {
  function apply(b: Builder, value: Value): Value {
    if (value instanceof Choice) return eachOption(b, value, (option) => apply(b, option));
    if (!isSimple(value) || !(kindsOf(value) & kindsOf(0))) return false;
    if (kindsOf(value) !== kindsOf(0))
      b.refuse(`this is not a number in every trial, which Number.${name} cannot tell; convert it with +`);
    return asKinds(test(b, value as Operand), BOOLEAN);
  }
  return [name, new Native(`\`${name}\``, (b, [value]) => apply(b, value))];
}

const NUMBER_MEMBERS = new Map<string, Value>([
  ...constantsOf(Number),
  ...Object.entries({ isFinite, isNaN, isInteger }).map(([name, test]) => ofNumbersOnly(name, test)),
]);

function entriesIn(b: Builder, object: Value): [string, Value][] {
  const options = optionsOf(object),
    orders = new Set(
      options.map((option) =>
        option instanceof Fields ? JSON.stringify(option.entries(b).map(([name]) => name)) : "",
      ),
    );
  if (orders.size > 1)
    b.refuse(
      "these objects differ in their fields, or in the order of those, from trial to trial; give them the same ones",
    );
  return entriesOf(b, object);
}

function listing(
  name: "keys" | "values" | "entries",
  itemOf: (b: Builder, entry: [string, Value]) => Value,
): [string, Native] {
  function list(b: Builder, [object]: readonly Value[]): Value {
    if (name !== "entries" && object instanceof Dictionary) return object.list(b, name);
    if (name !== "entries" && object instanceof Fields && !object.isFixed(b)) object.needDictionary(b);
    return LocalList.of(
      b,
      entriesIn(b, object).map((entry) => itemOf(b, entry)),
    );
  }
  return [name, new Native(`\`${name}\``, list)];
}

function fromEntries(b: Builder, [pairs]: readonly Value[]): Value {
  const entries = itemsOf(b, pairs).map((pair): [string, Value] => {
    const [name, value] = itemsOf(b, pair);
    if (typeof name === "string" || typeof name === "number") return [String(name), value];
    return b.refuse(`${titleOf(name)} cannot name a field; use a name that is known from params`);
  });
  return newObject(b, entries);
}

const OBJECT_MEMBERS = new Map([
  listing("keys", (_, [name]) => name),
  listing("values", (_, [, value]) => value),
  listing("entries", (b, entry) => LocalList.of(b, entry, "Array", b.requirements.partOf(b.place.node, "entry"))),
  ["fromEntries", new Native("`fromEntries`", fromEntries)],
]);

const GLOBALS: Record<string, Value> = {
  Math: new Native("Math", undefined, MATH),
  Number: new Native("Number", (b, args) => (args.length > 0 ? numberOf(b, args[0]) : 0), NUMBER_MEMBERS),
  Boolean: new Native("Boolean", (b, [value]) => not(b, b.calculate("Not", truthOf(b, value)))),
  Object: new Native("Object", undefined, OBJECT_MEMBERS),
  ...Object.fromEntries((["Array", ...TYPED_KINDS] as const).map((kind) => [kind, arrayMaker(kind)])),
  isFinite: numeric("isFinite", (b, x = NaN) => asKinds(isFinite(b, x), BOOLEAN))[1],
  isNaN: numeric("isNaN", (b, x = NaN) => asKinds(isNaN(b, x), BOOLEAN))[1],
  Infinity,
  NaN,
  undefined,
  __pow: MATH.get("pow"),
};

export const LIBRARY: Library = { globals: GLOBALS, methodOf, arrayOf };
