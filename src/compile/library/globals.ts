// The names that JavaScript gives every function.

import type { Op } from "../../kernel/index.js";
import { eachOption } from "../lower/regions.js";
import type { Builder } from "../values/builder.js";
import { asKinds } from "../values/choose.js";
import { LONGEST_ARRAY, List, LocalList } from "../values/lists.js";
import { not, toNumber, truthOf } from "../lower/operators.js";
import { BOOLEAN, type Operand, Register } from "../ir/instructions.js";
import { Choice, Native, type Value, isSimple, kindsOf } from "../values/values.js";

const OF_ONE =
  "Abs Sqrt Floor Ceil Trunc Round Sign Fround Clz32 Exp Expm1 Log Log1p Log2 Log10 Cbrt Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh Asinh Acosh Atanh".split(
    " ",
  ) as Op[];
const OF_TWO: Record<string, Op> = { pow: "Power", atan2: "Atan2", imul: "Imul" };
/** Each with what it gives for no arguments. */
const OF_ANY: Record<string, [Op, number]> = { min: ["Min", Infinity], max: ["Max", -Infinity], hypot: ["Hypot", 0] };

function numeric(name: string, body: (b: Builder, ...args: Operand[]) => Value): [string, Native] {
  return [name, new Native(`\`${name}\``, (b, args) => body(b, ...args.map((arg) => toNumber(b, arg))))];
}

function constantsOf(holder: object): [string, number][] {
  return Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([name, { value }]) =>
    /^[A-Z]/.test(name) || name === "NaN" ? [[name, value]] : [],
  );
}

const MATH = new Map<string, Value>([
  ...constantsOf(Math),
  ...OF_ONE.map((op) => numeric(op.toLowerCase(), (b, x = NaN) => b.calculate(op, x))),
  ...Object.entries(OF_TWO).map(([name, op]) => numeric(name, (b, x = NaN, y = NaN) => b.calculate(op, x, y))),
  ...Object.entries(OF_ANY).map(([name, [op, none]]) =>
    numeric(name, (b, ...args) => (args.length > 1 ? args : [none, ...args]).reduce((x, y) => b.calculate(op, x, y))),
  ),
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

export const GLOBALS: Record<string, Value> = {
  Math: new Native("Math", undefined, MATH),
  Number: new Native("Number", (b, args) => (args.length > 0 ? toNumber(b, args[0]) : 0), NUMBER_MEMBERS),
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
