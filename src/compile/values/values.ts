// What the compiler knows of each value while it walks a function.

import type { Node } from "acorn";
import { show } from "../../checks/arguments.js";
import { BOOLEAN, NUMBER, type Operand, Register, UNDEFINED } from "../ir/instructions.js";

/** What fits in one number of the kernel. */
export type Simple = number | boolean | undefined | Register;
export type Value = Simple | string | null | Identity | Choice | Unknown;
/** What names a field or an element. */
export type Key = string | number | Register;

/** A variable, a field or an element. */
export class Cell {
  constructor(
    public value: Value,
    /** When it was made, on the builder's clock. */
    readonly born: number,
    /** Set if it is the length of an array from this site, which is taken to be the same in every trial. */
    readonly lengthOf?: Node,
  ) {}
}

/** One of several values that are not all simple. */
export class Choice {
  constructor(
    readonly index: Register,
    readonly options: readonly Value[],
  ) {}
}

/** What a cell holds when it cannot be read. Unrolling `loop` may make it known, and so may letting the arrays of `site` vary in length. */
export class Unknown {
  constructor(
    readonly reason: string,
    readonly loop?: Node,
    readonly site?: Node,
  ) {}
}

/** A value that is equal only to itself: an `ObjectValue`. */
export interface Identity {
  /** What errors call it, such as "an array". */
  readonly title: string;
  /** When it was made, on the builder's clock. What was there before the function ran is born at 0. */
  readonly born: number;
}

export function isSimple(value: Value): value is Simple {
  return typeof value === "number" || value instanceof Register || typeof value === "boolean" || value === undefined;
}

export function isIdentity(value: Value): value is Identity {
  return typeof value === "object" && value !== null && "born" in value;
}

export function kindsOf(value: Simple): number {
  return value instanceof Register
    ? value.kinds
    : value === undefined
      ? UNDEFINED
      : typeof value === "boolean"
        ? BOOLEAN
        : NUMBER;
}

export function operandOf(value: Simple): Operand {
  return value instanceof Register ? value : Number(value);
}

export function isSame(a: Value, b: Value): boolean {
  return Object.is(a, b) || (a instanceof Register && b instanceof Register && a.id === b.id && a.kinds === b.kinds);
}

export function titleOf(value: Value): string {
  if (value instanceof Choice) return titleOf(value.options.find((option) => !isSimple(option)));
  if (value instanceof Register) return value.kinds === BOOLEAN ? "a boolean" : "a number";
  return isIdentity(value) ? value.title : show(value);
}
