// What JavaScript would keep on its heap. Lowering reads, sets and calls these, and none is left when a trial runs.

import { Register } from "../ir/instructions.js";
import { RUN_PLAIN, didYouMean } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import type { Identity, Key, Value } from "./values.js";

/** An array, an object, a function or a distribution. */
export abstract class ObjectValue implements Identity {
  abstract readonly title: string;
  born = 0;
  /** For one from the parameters: a text that is the same for all that may be copies of one original. */
  declare twin?: string;
  /** Set on a copy that a loop has made of an object with two names, through which a change would not show alike. */
  isAliased = false;

  /** Refuses what an aliased copy cannot do. */
  checkUnaliased(b: Builder): void {
    if (this.isAliased)
      b.refuse(
        `${this.title} that a loop makes anew is kept under two names, and then changed or compared; keep a copy under one of them`,
      );
  }

  get(b: Builder, key: Key): Value {
    if (key instanceof Register) b.refuse(`${this.title} has no elements; index an array`);
    const guess = didYouMean(String(key), this.names());
    return b.refuse(
      `${this.title} has no \`${key}\` in a compiled function; ${guess ? `${guess}? If not, ` : ""}check the name, or ${RUN_PLAIN}`,
    );
  }

  /** What it does have. */
  names(): Iterable<string> {
    return [];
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

/** In a list of arguments or items: all the elements of an array that is too long to list, or whose length is not known. */
export class Spread {
  constructor(readonly list: Value) {}
}

/** A function of the compiler's own. */
export class Native extends ObjectValue {
  /** For one that takes any number of arguments: the call that may have spreads among them. */
  declare callWithSpreads?: (b: Builder, args: readonly (Value | Spread)[]) => Value;
  /** Whether it may, or must, be called with `new`. */
  declare withNew?: "may" | "must";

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
