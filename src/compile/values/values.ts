// What the compiler knows of each value while it walks a function.

import type { Node } from "acorn";
import { show } from "../../checks/arguments.js";
import { RUN_PLAIN, didYouMean } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import { BOOLEAN, NUMBER, type Operand, Register, UNDEFINED } from "../ir/instructions.js";

/** What fits in one number of the kernel. */
export type Simple = number | boolean | undefined | Register;
export type Value = Simple | string | null | Thing | Choice | Unknown;
/** What names a field or an element. */
export type Key = string | number | Register;

/** A variable, a field or an element. */
export class Cell {
  constructor(
    public value: Value,
    /** When it was made, on the builder's clock. */
    readonly born: number,
    /** Set if its value must be the same in every trial: what to say if it is not. */
    readonly ifVarying?: string,
  ) {}
}

/** One of several values that are not all simple. */
export class Choice {
  constructor(
    readonly index: Register,
    readonly options: readonly Value[],
  ) {}
}

/** What a cell holds when it cannot be read. Writing out `loop` pass by pass may make it known. */
export class Unknown {
  constructor(
    readonly reason: string,
    readonly loop?: Node,
  ) {}
}

/** An array, an object, a function or a distribution. None exists when a trial runs. */
export abstract class Thing {
  abstract readonly title: string;
  /** What was there before the function ran is born at 0. */
  born = 0;

  get(b: Builder, key: Key): Value {
    if (key instanceof Register) b.refuse(`${this.title} has no elements; index an array`);
    const guess = didYouMean(String(key), this.names());
    return b.refuse(
      `${this.title} has no \`${key}\` in a compiled function; ${guess ? `${guess}? If not, ` : ""}${this.wayOut}`,
    );
  }

  /** What it does have. */
  names(): Iterable<string> {
    return [];
  }

  /** The advice for a name that it lacks. */
  protected get wayOut(): string {
    return `check the name, or ${RUN_PLAIN}`;
  }

  /** Whether `get` can neither fail nor have an effect, so that trials which never reach it may do it too. */
  canPeek(_key: Key): boolean {
    return false;
  }

  set(b: Builder, _key: Key, _value: Value): void {
    b.refuse(`${this.title} cannot be changed; change a copy that is made inside the function`);
  }

  call(b: Builder, _args: readonly Value[]): Value {
    return b.refuse(`${this.title} is not a function; check the call`);
  }
}

/** A function of the compiler's own. */
export class Native extends Thing {
  constructor(
    readonly title: string,
    readonly body: ((b: Builder, args: readonly Value[]) => Value) | undefined,
    readonly members: ReadonlyMap<Key, Value> = new Map(),
  ) {
    super();
  }

  override get(b: Builder, key: Key): Value {
    return this.members.get(key) ?? super.get(b, key);
  }

  override names(): Iterable<string> {
    return this.members.keys() as Iterable<string>;
  }

  override call(b: Builder, args: readonly Value[]): Value {
    return this.body ? this.body(b, args) : super.call(b, args);
  }
}

/** A function that closes over something made in a trial, and so is as young as the call that made it. */
export function method(b: Builder, title: string, body: Native["body"]): Native {
  return Object.assign(new Native(title, body), { born: b.tick() });
}

export function isSimple(value: Value): value is Simple {
  return typeof value === "number" || value instanceof Register || typeof value === "boolean" || value === undefined;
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
  return value instanceof Thing ? value.title : show(value);
}
