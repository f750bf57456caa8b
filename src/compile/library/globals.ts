// The names that JavaScript gives every function.

import { BOOLEAN, type Operand, Register } from "../ir/instructions.js";
import { type Calculation, MEANINGS, OPERATIONS } from "../ir/operations.js";
import { not, truthOf } from "../lower/operators.js";
import { eachOption } from "../lower/regions.js";
import type { Library } from "../lower/scope.js";
import type { Builder } from "../values/builder.js";
import { asKinds, numberOf } from "../values/choose.js";
import { LONGEST_ARRAY, List, LocalList } from "../values/lists.js";
import { Native } from "../values/objects.js";
import { Choice, type Value, isSimple, kindsOf } from "../values/values.js";

/** The functions that take any number of arguments, each with what it gives for none. */
const VARIADIC: Partial<Record<Calculation, number>> = { Min: Infinity, Max: -Infinity, Hypot: 0 };

function numeric(name: string, body: (b: Builder, ...args: Operand[]) => Value): [string, Native] {
  return [name, new Native(`\`${name}\``, (b, args) => body(b, ...args.map((arg) => numberOf(b, arg))))];
}

function constantsOf(holder: object): [string, number][] {
  return Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([name, { value }]) =>
    /^[A-Z]/.test(name) || name === "NaN" ? [[name, value]] : [],
  );
}

function mathFunction(name: string, op: Calculation): [string, Native] {
  const none = VARIADIC[op];
  return numeric(name, (b, ...args) =>
    none === undefined
      ? b.calculate(op, ...Array.from({ length: OPERATIONS[op].arity }, (_, i) => args[i] ?? NaN))
      : (args.length > 1 ? args : [none, ...args]).reduce((x, y) => b.calculate(op, x, y)),
  );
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

function arrayMaker(name: string, isTyped: boolean): Native {
  return new Native(`\`${name}\``, (b, args) => {
    const [first = 0] = args;
    if (isTyped && first instanceof List) return LocalList.of(b, first.items(b), true);
    if (!isTyped && args.length !== 1) return LocalList.of(b, args);
    if (first instanceof Register)
      b.refuse("an array's length must be known from params; make it as long as it can get");
    if (args[0] === undefined && args.length > 0) b.refuse("an array's length is undefined; check its name in params");
    if (typeof first !== "number" || !Number.isInteger(first) || first < 0 || first > LONGEST_ARRAY)
      b.refuse(`an array's length must be a whole number up to ${LONGEST_ARRAY}; pass long data in params`);
    return LocalList.ofLength(b, first as number, isTyped);
  });
}

const GLOBALS: Record<string, Value> = {
  Math: new Native("Math", undefined, MATH),
  Number: new Native("Number", (b, args) => (args.length > 0 ? numberOf(b, args[0]) : 0), NUMBER_MEMBERS),
  Boolean: new Native("Boolean", (b, [value]) => not(b, b.calculate("Not", truthOf(b, value)))),
  Array: arrayMaker("Array", false),
  Float64Array: arrayMaker("Float64Array", true),
  isFinite: numeric("isFinite", (b, x = NaN) => asKinds(isFinite(b, x), BOOLEAN))[1],
  isNaN: numeric("isNaN", (b, x = NaN) => asKinds(isNaN(b, x), BOOLEAN))[1],
  Infinity,
  NaN,
  undefined,
  __pow: MATH.get("pow"),
};

export const LIBRARY: Library = { globals: GLOBALS };
