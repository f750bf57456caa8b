// What JavaScript would keep on its heap: the base of arrays, objects, functions and distributions.

import type { Operand } from "../ir/instructions.js";
import type { Allocation } from "../plan/allocations.js";
import type { Frame } from "../plan/sites.js";
import { Thing, type Value } from "../plan/values.js";
import { RUN_PLAIN, didYouMean } from "../syntax/advice.js";
import type { Builder } from "./builder.js";

export abstract class ObjectValue extends Thing {
  /** For one from the parameters: the first that stands for the same object, which may be there in several places. */
  declare original?: ObjectValue;

  get isFunction(): boolean {
    return false;
  }

  /** Its member of a name that is known. */
  get(b: Builder, name: string): Value {
    const guess = didYouMean(name, this.names(b));
    return b.refuse(
      `${this.title} has no \`${name}\` in a compiled function; ${guess ? `${guess}? If not, ` : ""}check the name, or ${RUN_PLAIN}`,
    );
  }

  /** The members that it does have. */
  names(_b: Builder): Iterable<string> {
    return [];
  }

  /** `self` is what `this` means in the call. */
  call(b: Builder, _args: readonly Value[], _self?: Value): Value {
    return b.refuse(`${this.title} is not a function; check the call`);
  }
}

/** What a trial makes that is neither an array nor an object. It is never in memory: a tag alone stands for it. */
export abstract class Transient extends ObjectValue {
  override readonly kind: Allocation;

  constructor(b: Builder, role: unknown) {
    super();
    this.kind = b.allocate(b.site(role));
    this.kind.make = () => this;
  }

  /** Whether every iteration of a loop makes one that does the same, so that one can stand for all. */
  abstract isSameIn(loop: Frame): boolean;
}

/** In a list of arguments or items: the first `length` elements of an array that is too long to list, or whose length varies. */
export class Spread {
  constructor(
    readonly list: { at(b: Builder, index: Operand): Value; readonly most: number },
    readonly length: Operand,
  ) {}
}

export type Body = (b: Builder, args: readonly Value[], self: Value) => Value;

/** A function of the compiler's own, or a holder of some. */
export class Native extends ObjectValue {
  /** For one that takes any number of arguments: the call that may have spreads among them. */
  declare callWithSpreads?: (b: Builder, args: readonly (Value | Spread)[], self: Value) => Value;
  /** Whether it may, or must, be called with `new`. */
  declare withNew?: "may" | "must";

  constructor(
    readonly title: string,
    readonly body: Body | undefined,
    readonly members: ReadonlyMap<string, Value> = new Map(),
  ) {
    super();
  }

  override get isFunction(): boolean {
    return this.body !== undefined;
  }

  override get(b: Builder, name: string): Value {
    return this.members.get(name) ?? super.get(b, name);
  }

  override names(): Iterable<string> {
    return this.members.keys();
  }

  override call(b: Builder, args: readonly Value[], self?: Value): Value {
    return this.body ? this.body(b, args, self) : super.call(b, args);
  }
}
