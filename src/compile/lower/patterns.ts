// Lowers what values are assigned to: names, members and patterns.

import type { AnyNode, AssignmentProperty, MemberExpression, Pattern, Property } from "acorn";
import type { Operand } from "../ir/instructions.js";
import { NOTHING, type Value, isMissing, isNumber, isUndefined, titleOf } from "../plan/values.js";
import { copyOf, iterableOf } from "./elements.js";
import { entriesOf, newObject } from "./entries.js";
import type { List } from "./lists.js";
import { getMember, setMember } from "./members.js";
import { branch } from "./regions.js";
import type { Scope } from "./scope.js";
import { isLeftOver } from "./state.js";
import { followedCell, isOutsideTrial } from "./tallies.js";
import { choose, demand, narrow, present, testOptions } from "./unions.js";

/** A place that can be read and then written, with its parts evaluated once. */
export interface Reference {
  get(mayMiss?: boolean): Value;
  set(value: Value): void;
  /** Whether it is outside the trial, and what it holds is not followed. */
  isTally?(): boolean;
}

export function keyIn(node: MemberExpression, scope: Scope): Value {
  return node.computed ? scope.evaluate(node.property) : (node.property as { name: string }).name;
}

export function nameIn({ key, computed }: Property | AssignmentProperty, scope: Scope): Value {
  const name = !computed && key.type === "Identifier" ? key.name : scope.evaluate(key);
  return name === "__proto__" ? scope.at(key).refuse("`__proto__` cannot name a field; use another name") : name;
}

export function referenceTo(node: AnyNode, scope: Scope): Reference {
  if (node.type === "Identifier")
    return {
      get: () => scope.read(node),
      set: (value) => scope.assign(node, value),
      isTally: () => isLeftOver(scope.cellOf(node)),
    };
  if (node.type !== "MemberExpression")
    return { get: () => undefined, set: (value) => assignTo(node as Pattern, value, scope, false) };
  const object = scope.evaluate(node.object);
  const key = keyIn(node, scope);
  return {
    get: (mayMiss) => getMember(scope.at(node.property), object, key, mayMiss),
    set: (value) => setMember(scope.at(node.property), object, key, value),
    isTally() {
      const cell = followedCell(object, key);
      return isOutsideTrial(scope.b, object) && (!cell || isLeftOver(cell));
    },
  };
}

/** The place is evaluated before the value is. */
function assignLazily(node: Pattern, value: (hasDefault: boolean) => Value, scope: Scope, isNew: boolean): void {
  const target = node.type === "AssignmentPattern" ? node.left : node;
  const reference = isNew ? undefined : referenceTo(target, scope);
  let given = value(target !== node);
  if (node.type === "AssignmentPattern") {
    const own = given;
    given = branch(
      scope.at(node),
      testOptions(scope.b, own, isUndefined),
      () => scope.evaluate(node.right),
      () => narrow(own, (option) => !isUndefined(option)),
    );
  }
  if (reference) reference.set(given);
  else assignTo(target, given, scope, true);
}

/** Each element is read when its turn comes, as an earlier pattern may have changed the array. */
export function assignElements(patterns: readonly (Pattern | null)[], list: List, scope: Scope, isNew: boolean): void {
  const { b } = scope;
  let hasMore: Operand = 1;
  function next(index: number): Value {
    hasMore = b.all(hasMore, b.calculate("Less", index, list.length(b)));
    return hasMore === 0 ? undefined : present(b, choose(b, hasMore, [undefined, list.at(b, index)]));
  }
  function rest(index: number): Value {
    const length = b.calculate(
      "Select",
      hasMore,
      b.calculate("Max", b.calculate("Subtract", list.length(b), index), 0),
      0,
    );
    return copyOf(b, list, index, length, (item) => (item === NOTHING ? item : present(b, item)), "Array");
  }
  patterns.forEach((node, i) => {
    if (node?.type === "RestElement") assignLazily(node.argument, () => rest(i), scope, isNew);
    else if (node) assignLazily(node, () => next(i), scope, isNew);
  });
}

/** `isNew` says that the pattern's variables are being declared. */
export function assignTo(node: Pattern, value: Value, scope: Scope, isNew: boolean): void {
  if (node.type === "Identifier" && isNew) return scope.initialise(node, value);
  if (node.type === "ArrayPattern")
    return assignElements(node.elements, iterableOf(scope.at(node), value), scope, isNew);
  if (node.type !== "ObjectPattern") return referenceTo(node, scope).set(value);
  const describe = (option: Value): string => `${titleOf(option)} has no fields or elements`;
  const object = demand(scope.at(node), value, (option) => !isMissing(option), describe);
  const taken: Value[] = [];
  function rest(part: AnyNode): Value {
    const b = scope.at(part);
    const names = taken.map((name) => (isNumber(name) ? b.known(name) : name));
    if (names.some((name) => typeof name === "object"))
      b.refuse("a name before `...` differs between trials; use brackets");
    return newObject(b, entriesOf(b, object, names.map(String)));
  }
  for (const part of node.properties) {
    if (part.type === "RestElement") return assignLazily(part.argument, () => rest(part), scope, isNew);
    const name = nameIn(part, scope);
    taken.push(name);
    assignLazily(part.value, (hasDefault) => getMember(scope.at(part), object, name, hasDefault), scope, isNew);
  }
}
