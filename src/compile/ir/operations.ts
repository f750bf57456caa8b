// Every operation of a compiled program, one to a row. The build writes the kernel's opcodes and its dispatch from this
// table, and library/ finds here what JavaScript's operators and `Math` stand for. The order of the rows means nothing.

import { type Form, below, round, sign } from "./forms.js";
import { type FastPath, bitwise, hypot, remainder, shiftLeft, shiftRight, sine, smallPower } from "./fast-paths.js";

/** What an operation does besides giving a value. One with "none" is pure, and may be folded, moved or dropped. */
type Effect = "none" | "reads" | "draws" | "writes" | "checks" | "calls the host" | "steers";

/** How the kernel does an operation for all lanes. */
export type Pass =
  /** By its form, two lanes at a time. */
  | { readonly by: "form" }
  /** By an AssemblyScript expression in x and y, a lane at a time. `scalar` is assembly/passes/scalar.ts. A fast path does the lanes that it can. */
  | { readonly by: "expression"; readonly code: string; readonly fastPath?: FastPath }
  /** By a function of columns in assembly/passes/columns.ts. */
  | { readonly by: "columns"; readonly name: string }
  /** By a function of the frame and the instruction in assembly/passes/steps.ts. */
  | { readonly by: "step"; readonly name: string };

export interface Operation<E extends Effect = Effect> {
  readonly arity: number;
  readonly effect: E;
  /** About what it costs, in additions. */
  readonly cost: number;
  /** The operator or the function of JavaScript that means it, such as "+" or "Math.sin". */
  readonly js?: string;
  readonly pass: Pass;
  /** For a calculation that can be fused. */
  readonly form?: Form;
}

type Pure = Operation<"none">;
const CALL_COST = 40;

function vector(js: string | undefined, arity: number, form: Form, cost = 1): Pure {
  return { arity, effect: "none", cost, js, pass: { by: "form" }, form };
}

function scalar(js: string | undefined, arity: number, code: string, fastPath?: FastPath, cost = CALL_COST): Pure {
  return { arity, effect: "none", cost, js, pass: { by: "expression", code, fastPath } };
}

function columns(js: string | undefined, arity: number, name: string, cost: number): Pure {
  return { arity, effect: "none", cost, js, pass: { by: "columns", name } };
}

function step<E extends Effect>(effect: E, arity: number, name: string, cost = CALL_COST): Operation<E> {
  return { arity, effect, cost, pass: { by: "step", name } };
}

/** Functions of their arguments alone. */
const CALCULATIONS = {
  Copy: vector(undefined, 1, (_, a) => a),
  Add: vector("+", 2, (v, a, b) => v.add(a, b)),
  Subtract: vector("-", 2, (v, a, b) => v.sub(a, b)),
  Multiply: vector("*", 2, (v, a, b) => v.mul(a, b)),
  Divide: vector("/", 2, (v, a, b) => v.div(a, b), 3),
  Negate: vector(undefined, 1, (v, a) => v.neg(a)),
  Abs: vector("Math.abs", 1, (v, a) => v.abs(a)),
  Sqrt: vector("Math.sqrt", 1, (v, a) => v.sqrt(a), 3),
  Floor: vector("Math.floor", 1, (v, a) => v.floor(a)),
  Ceil: vector("Math.ceil", 1, (v, a) => v.ceil(a)),
  Trunc: vector("Math.trunc", 1, (v, a) => v.trunc(a)),
  Round: vector("Math.round", 1, round),
  Sign: vector("Math.sign", 1, sign),
  Min: vector("Math.min", 2, (v, a, b) => v.min(a, b)),
  Max: vector("Math.max", 2, (v, a, b) => v.max(a, b)),
  Below: vector(undefined, 2, below),
  Less: vector(undefined, 2, (v, a, b) => v.oneWhere(v.lt(a, b))),
  AtMost: vector(undefined, 2, (v, a, b) => v.oneWhere(v.le(a, b))),
  Equal: vector(undefined, 2, (v, a, b) => v.oneWhere(v.eq(a, b))),
  Unequal: vector(undefined, 2, (v, a, b) => v.oneWhere(v.ne(a, b))),
  Not: vector(undefined, 1, (v, a) => v.oneWhere(v.not(v.truthOf(a)))),
  Select: vector(undefined, 3, (v, test, a, b) => v.select(a, b, v.truthOf(test))),
  Exp: columns("Math.exp", 1, "expPass", 6),
  Log: columns("Math.log", 1, "logPass", 6),
  /** The count for a uniform, a mean below 10, and the mass at 0. */
  InvertPoisson: columns(undefined, 3, "poissonPass", CALL_COST),
  Remainder: scalar("%", 2, "scalar.remainder(x, y)", remainder, 6),
  Power: scalar("**", 2, "scalar.power(x, y)"),
  Cube: scalar(undefined, 1, "scalar.power(x, 3)", smallPower(3), 12),
  FourthPower: scalar(undefined, 1, "scalar.power(x, 4)", smallPower(4), 12),
  And: scalar("&", 2, "scalar.toInt(x) & scalar.toInt(y)", bitwise("and"), 5),
  Or: scalar("|", 2, "scalar.toInt(x) | scalar.toInt(y)", bitwise("or"), 5),
  Xor: scalar("^", 2, "scalar.toInt(x) ^ scalar.toInt(y)", bitwise("xor"), 5),
  ShiftLeft: scalar("<<", 2, "scalar.toInt(x) << scalar.toInt(y)", shiftLeft, 6),
  ShiftRight: scalar(">>", 2, "scalar.toInt(x) >> scalar.toInt(y)", shiftRight(true), 6),
  ShiftUnsigned: scalar(">>>", 2, "<u32>scalar.toInt(x) >>> <u32>scalar.toInt(y)", shiftRight(false), 6),
  Imul: scalar("Math.imul", 2, "scalar.toInt(x) * scalar.toInt(y)"),
  Clz32: scalar("Math.clz32", 1, "clz(scalar.toInt(x))"),
  Fround: scalar("Math.fround", 1, "<f64>(<f32>x)"),
  Hypot: scalar("Math.hypot", 2, "Math.hypot(x, y)", hypot, 15),
  Atan2: scalar("Math.atan2", 2, "Math.atan2(x, y)"),
  Expm1: scalar("Math.expm1", 1, "Math.expm1(x)"),
  Log1p: scalar("Math.log1p", 1, "Math.log1p(x)"),
  Log2: scalar("Math.log2", 1, "Math.log2(x)"),
  Log10: scalar("Math.log10", 1, "Math.log10(x)"),
  Cbrt: scalar("Math.cbrt", 1, "Math.cbrt(x)"),
  Sin: scalar("Math.sin", 1, "Math.sin(x)", sine(0), 20),
  Cos: scalar("Math.cos", 1, "Math.cos(x)", sine(1), 20),
  Tan: scalar("Math.tan", 1, "Math.tan(x)"),
  Asin: scalar("Math.asin", 1, "Math.asin(x)"),
  Acos: scalar("Math.acos", 1, "Math.acos(x)"),
  Atan: scalar("Math.atan", 1, "Math.atan(x)"),
  Sinh: scalar("Math.sinh", 1, "Math.sinh(x)"),
  Cosh: scalar("Math.cosh", 1, "Math.cosh(x)"),
  Tanh: scalar("Math.tanh", 1, "Math.tanh(x)"),
  Asinh: scalar("Math.asinh", 1, "Math.asinh(x)"),
  Acosh: scalar("Math.acosh", 1, "Math.acosh(x)"),
  Atanh: scalar("Math.atanh", 1, "Math.atanh(x)"),
};

/** These take words from the trial's generator. */
const DRAWS = {
  DrawUniform: step("draws", 0, "drawUniform"),
  DrawNormal: step("draws", 0, "drawNormal"),
  DrawExponential: step("draws", 0, "drawExponential"),
  /** A gamma of shape d + 1/3, which is at least 1, given d and 1 / √(9d). */
  DrawGamma: step("draws", 2, "drawGamma"),
  /** A whole number from one bound to the other. */
  DrawInteger: step("draws", 2, "drawInteger"),
  /** Counts of a mean of 10 or more, and of a mean below that. A binomial's p is at most a half. */
  DrawLargePoisson: step("draws", 1, "drawLargePoisson"),
  DrawLargeBinomial: step("draws", 2, "drawLargeBinomial"),
  DrawSmallBinomial: step("draws", 2, "drawSmallBinomial"),
};

/** instructions.ts says what else each of these holds. */
const OTHERS = {
  LookUp: step("none", 1, "lookUp", 1),
  Search: step("none", 1, "search", 4),
  Read: step("reads", 0, "readInput"),
  Load: step("reads", 1, "loadElement"),
  Store: step("writes", 2, "storeElement"),
  Write: step("writes", 1, "writeOutput"),
  CheckRange: step("checks", 3, "checkRange"),
  CheckIndex: step("checks", 3, "checkIndex"),
  Task: step("calls the host", 0, "stop"),
  Buffered: step("calls the host", 0, "stop"),
  Quantile: step("calls the host", 1, "stop"),
  Open: step("steers", 0, "open"),
  Exit: step("steers", 1, "exit"),
  Close: step("steers", 0, "close"),
  Loop: step("steers", 0, "goOn"),
  Repeat: step("steers", 0, "repeat"),
  Fused: step("steers", 0, "handOver"),
  End: step("steers", 0, "stop"),
};

export type Calculation = keyof typeof CALCULATIONS;
export type Draw = keyof typeof DRAWS;
export type Op = Calculation | Draw | keyof typeof OTHERS;

export const isDraw = (op: Op): op is Draw => op in DRAWS;

export const OPERATIONS: Readonly<Record<Op, Operation>> = { ...CALCULATIONS, ...DRAWS, ...OTHERS };

/** The kernel's number for each. */
export const OPCODES = Object.fromEntries(Object.keys(OPERATIONS).map((op, code) => [op, code])) as Record<Op, number>;

/** The calculation that each operator or function of JavaScript means. */
export const MEANINGS: ReadonlyMap<string, Calculation> = new Map(
  Object.entries(CALCULATIONS).flatMap(([op, { js }]) => (js ? [[js, op as Calculation]] : [])),
);
