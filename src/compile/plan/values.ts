// What the compiler knows of a value. At run time each is at most two numbers: a tag that says which of some alternatives it
// is, and a payload, such as a number's own value or an object's row in memory.

import { show } from "../../core/checks/arguments.js";
import { type Operand, Register } from "../ir/instructions.js";

export type Constant = number | boolean | string | null | undefined;
/** A register is a number. */
export type Value = Constant | Register | Thing | Union;

/** Values that their payloads tell apart. */
export class Kind {
  constructor(public make: (payload: Operand) => Value) {}

  get hasPayload(): boolean {
    return true;
  }
}

/** What a tag stands for: a kind, or one value. */
export type Alternative = Kind | Thing | string | null | undefined;

/** Any value but a constant or a number. One with no kind is an alternative by itself. */
export abstract class Thing {
  /** What errors call it, such as "an array". */
  abstract readonly title: string;
  declare readonly kind?: Kind;
  declare payload?: Operand;
}

/** A value that is only a number with another meaning. */
export class Labelled extends Thing {
  constructor(
    readonly title: string,
    override readonly kind: Kind,
    override readonly payload: Operand,
  ) {
    super();
  }
}

export class Marker extends Thing {
  constructor(readonly title: string) {
    super();
  }
}

/** What must not be read, with the reason. Wherever it meets another value, it is the result. */
export class Unreadable extends Marker {
  /** `cause` is the site of a loop, if unrolling that would make the value readable. */
  constructor(
    reason: string,
    readonly cause?: object,
  ) {
    super(reason);
  }
}

/** A value that is one of several, by a tag that differs between trials. An option may stand there more than once. */
export class Union {
  constructor(
    readonly tag: Register,
    readonly options: readonly Value[],
    /** That of the option which a trial has, if any option has one. */
    readonly payload: Operand | undefined,
    /** Whether the payload is what `Number` makes of each option. */
    readonly isNumeric = false,
  ) {}
}

export const NUMBER = new Kind((x) => x);
export const BOOLEAN: Kind = new Kind((x) => (typeof x === "number" ? x !== 0 : new Labelled("a boolean", BOOLEAN, x)));
/** The text that spells a number, as the keys of an array do. */
export const NUMERAL: Kind = new Kind((x) => (typeof x === "number" ? String(x) : new Labelled("text", NUMERAL, x)));

/** The `undefined` that is read past the end of an array. Its payload is the index, for the error that arithmetic on it is. */
export class PastEnd extends Kind {
  constructor(readonly length: number | undefined) {
    super((index) => new Labelled("undefined", this, index));
  }
}

/** An empty slot of an array, or a field that an object has not gained. */
export const HOLE = new Marker("an empty slot");
/** What no trial has. Wherever it meets another value, that one is the result. */
export const NOTHING = new Marker("nothing");

export const optionsOf = (value: Value): readonly Value[] => (value instanceof Union ? value.options : [value]);

export const isNumber = (value: Value): value is Operand => typeof value === "number" || value instanceof Register;

export const isConstant = (value: Value): value is Constant => typeof value !== "object" || value === null;

export function alternativeOf(option: Value): Alternative {
  if (option instanceof Thing) return option.kind ?? option;
  return isNumber(option) ? NUMBER : typeof option === "boolean" ? BOOLEAN : (option as Alternative);
}

export const isBoolean = (option: Value): boolean => alternativeOf(option) === BOOLEAN;
export const isText = (option: Value): boolean => typeof option === "string" || alternativeOf(option) === NUMERAL;
export const isPastEnd = (option: Value): option is Labelled => alternativeOf(option) instanceof PastEnd;
export const isUndefined = (option: Value): boolean => option === undefined || isPastEnd(option);
export const isMissing = (option: Value): boolean => option === null || isUndefined(option);

export function payloadOf(value: Value): Operand | undefined {
  if (value instanceof Thing || value instanceof Union) return value.payload;
  return isNumber(value) ? value : typeof value === "boolean" ? Number(value) : undefined;
}

export function isSame(x: Value, y: Value): boolean {
  if (Object.is(x, y)) return true;
  if (!(x instanceof Thing && y instanceof Thing)) return false;
  return x.kind !== undefined && x.kind === y.kind && Object.is(x.payload, y.payload);
}

export function titleOf(value: Value): string {
  if (value instanceof Union) return titleOf(value.options.find((option) => !isNumber(option)));
  return value instanceof Register ? "a number" : value instanceof Thing ? value.title : show(value);
}

/** The alternatives that a place may hold, each with its tag. */
export class Type {
  readonly alternatives: Alternative[] = [];
  readonly #tags = new Map<Alternative, number>();

  add(alternative: Alternative): void {
    if (alternative === NOTHING || this.#tags.has(alternative)) return;
    this.#tags.set(alternative, this.alternatives.length);
    this.alternatives.push(alternative);
  }

  addAllOf(value: Value): void {
    for (const option of optionsOf(value)) this.add(alternativeOf(option));
  }

  get hasPayload(): boolean {
    return this.alternatives.some((each) => each instanceof Kind && each.hasPayload);
  }

  tagOf(option: Value): number | undefined {
    return this.#tags.get(alternativeOf(option));
  }

  /** The value that a tag and a payload stand for. It asks only for those that it needs. */
  decode(tag: () => Operand, payload: () => Operand): Value {
    const { alternatives } = this;
    const unreadable = alternatives.find((each) => each instanceof Unreadable);
    if (alternatives.length === 0 || unreadable) return unreadable ?? NOTHING;
    const shared = this.hasPayload ? payload() : undefined;
    const options = alternatives.map((each) => (each instanceof Kind ? each.make(shared ?? 0) : each));
    const chosen = options.length === 1 ? 0 : tag();
    return typeof chosen === "number" ? options[chosen] : new Union(chosen, options, shared);
  }
}
