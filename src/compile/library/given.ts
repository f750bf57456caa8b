// The parameters as the values that a function sees.

import type { Bound } from "../bind/bind.js";
import { type ObjectParameter, type Parameter, namesOf } from "../bind/params.js";
import type { Prologue } from "../ir/prologue.js";
import type { Builder } from "../lower/builder.js";
import { GivenObject } from "../lower/fields.js";
import { GivenList } from "../lower/lists.js";
import { getMember } from "../lower/members.js";
import { Native, type ObjectValue } from "../lower/objects.js";
import type { Source } from "../lower/scope.js";
import { functionOf } from "../lower/statements.js";
import type { ArrayKind } from "../lower/typed.js";
import { HOLE, type Value } from "../plan/values.js";
import { adviceOnNames } from "../syntax/advice.js";
import { builderNamed, isBuilder } from "./builders.js";
import { GivenDistribution, GivenFamily } from "./distributions.js";
import { LIBRARY } from "./globals.js";

/**
 * The arguments of a call, with the parameters last. A caller such as `map` may pass more than the function names. A function
 * that reads names from outside may have no place for its parameters, so it gets them only where a place is left.
 */
export function withParams<T>(
  { node, freeNames }: Bound,
  args: readonly T[],
  params: T,
  names: readonly string[],
): T[] {
  const named = node.params.some(({ type }) => type === "RestElement") ? Infinity : node.params.length;
  const readsOutside = names.some((name) => freeNames.has(name) && !LIBRARY.globals.has(name));
  const last = node.params.at(-1);
  const isOptional = last?.type === "AssignmentPattern" && ["Literal", "UnaryExpression"].includes(last.right.type);
  const takesLast =
    names.length > 0 &&
    (!readsOutside ||
      (args.length < named && named < Infinity && !isOptional) ||
      (named > 1 && last?.type === "ObjectPattern"));
  const given = args.slice(0, takesLast ? Math.max(1, named - 1) : named);
  return takesLast || node.params[given.length]?.type === "ObjectPattern" ? [...given, params] : given;
}

export class Given {
  readonly root: GivenObject;
  /** The first value that was made for each object. */
  readonly #originals = new Map<unknown, ObjectValue>();

  constructor(
    shape: ObjectParameter,
    readonly prologue: Prologue,
  ) {
    this.root = this.#valueOf(shape) as GivenObject;
  }

  /** A text, whose names from outside are in its own parameters, or else in the whole, or else in the library. */
  sourceOf(bound: Bound, own = this.root): Source {
    const holderOf = (name: string): GivenObject | undefined =>
      [own, this.root].find(({ entries, hidden }) => entries.has(name) || hidden.includes(name));
    function lookUp(b: Builder, name: string): Value {
      if (holderOf(name)) return getMember(b, holderOf(name), name);
      return isBuilder(name)
        ? b.lowering.once(`builder ${name}`, () => builderNamed(name))
        : b.refuse(adviceOnNames([name], []));
    }
    return { bound, library: LIBRARY, has: (name) => holderOf(name) !== undefined, lookUp };
  }

  #helper({ bound, params }: Parameter & { is: "function" }): ObjectValue {
    const own = this.#valueOf(params) as GivenObject;
    return new Native("a function", (b, args, self) => {
      if (bound.before.length > 0)
        b.refuse("a function in params must be one function; put its constants in params too");
      const { place } = b;
      const helper = functionOf(b, this.sourceOf(bound, own));
      b.place = place;
      return helper.call(b, withParams<Value>(bound, args, own, namesOf(params)), self);
    });
  }

  #objectOf(parameter: Exclude<Parameter, { is: "constant" | "hole" | "number" }>): ObjectValue {
    switch (parameter.is) {
      case "family":
        return new GivenFamily(parameter.handle);
      case "distribution":
        return new GivenDistribution(parameter.source, parameter.number);
      case "function":
        return this.#helper(parameter);
      case "numbers":
        return new GivenList(parameter, parameter.kind as ArrayKind);
      case "array":
        return new GivenList(
          parameter.items.map((item) => this.#valueOf(item)),
          parameter.kind as ArrayKind,
        );
      case "object":
        return new GivenObject(
          new Map(Array.from(parameter.fields, ([name, field]) => [name, this.#valueOf(field)])),
          parameter.hidden,
        );
    }
  }

  #valueOf(parameter: Parameter): Value {
    if (parameter.is === "constant") return parameter.value;
    if (parameter.is === "hole") return HOLE;
    if (parameter.is === "number") return this.prologue.given(parameter.place);
    const value = this.#objectOf(parameter);
    const identity = parameter.is === "family" ? parameter.handle : parameter.identity;
    value.original = this.#originals.get(identity);
    if (!value.original) this.#originals.set(identity, value);
    return value;
  }
}
