// Lowers expressions and the patterns that values are assigned to.

import type {
  AnyNode,
  AssignmentExpression,
  AssignmentProperty,
  CallExpression,
  MemberExpression,
  NewExpression,
  ObjectExpression,
  Pattern,
  Property,
} from "acorn";
import { RUN_PLAIN, adviceOnNames } from "../syntax/advice.js";
import { namesAFunction, stringIn } from "../syntax/tree.js";
import type { Builder } from "../values/builder.js";
import { choose, ifPresent, numberOf } from "../values/choose.js";
import { LocalList, isUnknown } from "../values/lists.js";
import { Native, Spread } from "../values/objects.js";
import { Choice, type Value, isIdentity, titleOf } from "../values/values.js";
import { newObject } from "./dictionary.js";
import { callValue, entriesOf, getMember, getMemberIfAny, itemsOf, listOf, setMember } from "./members.js";
import { binary, isMissing, truthOf, unary } from "./operators.js";
import { type Region, branch, inRegion, onlyIf } from "./regions.js";
import type { Scope } from "./scope.js";

/** A place that can be read and then written, with its parts evaluated once. */
interface Reference {
  get(): Value;
  set(value: Value): void;
}

function keyOf(node: MemberExpression, scope: Scope): Value {
  return node.computed ? evaluate(node.property, scope) : (node.property as { name: string }).name;
}

function referenceTo(node: AnyNode, scope: Scope): Reference {
  if (node.type === "Identifier")
    return { get: () => evaluate(node, scope), set: (value) => scope.assign(node, value) };
  if (node.type !== "MemberExpression")
    return { get: () => undefined, set: (value) => bind(node as Pattern, value, scope, false) };
  const object = evaluate(node.object, scope),
    key = keyOf(node, scope);
  return {
    get: () => getMember(scope.at(node.property), object, key),
    set: (value) => setMember(scope.at(node.property), object, key, value),
  };
}

function nameOf({ key, computed }: Property | AssignmentProperty, scope: Scope): string {
  const name = !computed && key.type === "Identifier" ? key.name : evaluate(key, scope);
  if ((typeof name === "string" && name !== "__proto__") || typeof name === "number") return String(name);
  const b = scope.at(key);
  if (isUnknown(name))
    b.refuse("this name differs between trials, so it cannot stand in braces; use brackets, as in counts[name] = 1");
  return b.refuse(`${titleOf(name)} cannot name a field; use a name that is known from params`);
}

/** Assigns to a pattern. `isNew` says that its variables are being declared. The place is evaluated before the value is. */
function bindLazily(node: Pattern, value: () => Value, scope: Scope, isNew: boolean): void {
  const target = node.type === "AssignmentPattern" ? node.left : node;
  const reference = isNew ? undefined : referenceTo(target, scope);
  let given = value();
  if (node.type === "AssignmentPattern") {
    const own = given;
    given = branch(
      scope.b,
      isMissing(scope.at(node), own, false),
      () => evaluate(node.right, scope),
      () => own,
    );
  }
  if (reference) reference.set(given);
  else bind(target, given, scope, true);
}

/** `items` is asked again for each pattern, as an earlier one may have changed the array. */
export function bindAll(
  patterns: readonly (Pattern | null)[],
  items: () => readonly Value[],
  scope: Scope,
  isNew: boolean,
): void {
  let hasEnded = false;
  function itemsFrom(index: number): Value[] {
    const rest = hasEnded ? [] : items().slice(index);
    hasEnded = rest.length === 0;
    return rest;
  }
  patterns.forEach((node, i) => {
    if (node?.type === "RestElement")
      bindLazily(node.argument, () => LocalList.of(scope.at(node), itemsFrom(i)), scope, isNew);
    else if (node) bindLazily(node, () => itemsFrom(i)[0], scope, isNew);
  });
}

/** The elements that some patterns take. Where the length is not known, each may be undefined. */
function firstItems(b: Builder, value: Value, patterns: readonly (Pattern | null)[]): Value[] {
  const list = listOf(b, value),
    length = list.length(b);
  if (patterns.at(-1)?.type === "RestElement") return list.items(b);
  const count = typeof length === "number" ? Math.min(length, patterns.length) : patterns.length;
  return Array.from({ length: count }, (_, i) =>
    branch(
      b,
      b.calculate("Less", i, length),
      () => list.at(b, i),
      () => undefined,
    ),
  );
}

export function bind(node: Pattern, value: Value, scope: Scope, isNew: boolean): void {
  if (node.type === "ArrayPattern") {
    const items = (): Value[] => firstItems(scope.at(node), value, node.elements),
      first = items(),
      // Declaring plain names runs no code that could change the array.
      isInert = isNew && node.elements.every((element) => !element || element.type === "Identifier");
    return bindAll(node.elements, isInert ? () => first : items, scope, isNew);
  }
  if (node.type === "Identifier" && isNew) return scope.initialise(node.name, value);
  if (node.type !== "ObjectPattern") return referenceTo(node, scope).set(value);
  const taken: string[] = [];
  for (const part of node.properties) {
    const b = scope.at(part);
    if (part.type === "RestElement") {
      bindLazily(
        part.argument,
        () =>
          newObject(
            scope.at(part),
            entriesOf(b, value).filter(([name]) => !taken.includes(name)),
          ),
        scope,
        isNew,
      );
    } else {
      const name = nameOf(part, scope);
      taken.push(name);
      bindLazily(part.value, () => getMember(scope.at(part), value, name), scope, isNew);
    }
  }
}

function logical(operator: string, left: Value, right: () => Value, scope: Scope): Value {
  const { b } = scope;
  // Null and undefined never get through, so the result must not keep them among its options.
  if (operator === "||") return branch(b, truthOf(b, left), () => ifPresent(b, left), right);
  if (operator === "??") return branch(b, isMissing(b, left, true), right, () => ifPresent(b, left));
  return branch(b, truthOf(b, left), right, () => ifFalsy(b, left));
}

/** A value as it is in the trials in which it is falsy, where it is no object. */
function ifFalsy(b: Builder, value: Value): Value {
  if (!(value instanceof Choice) || value.options.every(isIdentity)) return value;
  const falsy = value.options.find((option) => !isIdentity(option));
  return choose(
    b,
    value.index,
    value.options.map((option) => (isIdentity(option) ? falsy : option)),
  );
}

function assignment(node: AssignmentExpression, scope: Scope): Value {
  const reference = referenceTo(node.left, scope),
    operator = node.operator.slice(0, -1);
  function assigned(value: Value): Value {
    reference.set(value);
    return value;
  }
  if (operator === "") return assigned(evaluate(node.right, scope));
  const left = reference.get();
  if (["&&", "||", "??"].includes(operator))
    return logical(operator, left, () => assigned(evaluate(node.right, scope)), scope);
  const right = evaluate(node.right, scope);
  return assigned(binary(scope.at(node), operator, left, right));
}

/** A spread of more elements than this is a loop, where it can be. */
const MOST_SPREAD = 64;

function evaluateAll(nodes: readonly (AnyNode | null)[], scope: Scope): (Value | Spread)[] {
  return nodes.flatMap((node, i): (Value | Spread)[] => {
    if (node?.type !== "SpreadElement") return [node ? evaluate(node, scope) : undefined];
    const value = evaluate(node.argument, scope),
      b = scope.at(node),
      list = listOf(b, value),
      length = list.length(b);
    if (typeof length === "number" && (length <= MOST_SPREAD || !(list instanceof LocalList && list.storage)))
      return list.items(b);
    // What follows may change the array.
    const isLast = nodes.slice(i + 1).every((later) => later?.type === "Literal" || later?.type === "Identifier");
    return [new Spread(isLast ? list : scope.source.library.arrayOf(b, [new Spread(list)]))];
  });
}

function objectOf(node: ObjectExpression, scope: Scope): Value {
  const entries = node.properties.flatMap((part): [string, Value][] => {
    if (part.type === "Property") return [[nameOf(part, scope), evaluate(part.value, scope)]];
    const spread = evaluate(part.argument, scope);
    return spread === undefined || spread === null || spread === false ? [] : entriesOf(scope.at(part), spread);
  });
  return newObject(scope.at(node), entries);
}

/** The part of a member or a call before its `.` or `(`. After `?.`, trials in which it is missing leave the chain. */
function headOf(head: AnyNode, isOptional: boolean, scope: Scope, chain: Region | undefined): Value {
  const value = evaluate(head, scope, chain, isOptional);
  if (isOptional) onlyIf(scope.b, isMissing(scope.at(head), value, true), () => chain?.leave());
  return isOptional ? ifPresent(scope.b, value) : value;
}

function call(node: CallExpression, scope: Scope, chain: Region | undefined): Value {
  if (node.callee.type === "Identifier" && !scope.has(node.callee.name) && namesAFunction(node)) {
    const named = evaluate(node.arguments[0], scope);
    return titleOf(named) === "a function" ? named : scope.at(node).refuse(adviceOnNames([node.callee.name], []));
  }
  const callee = headOf(node.callee, node.optional, scope, chain),
    args = evaluateAll(node.arguments, scope);
  if (callee instanceof Native && callee.withNew === "must")
    scope.at(node).refuse(`${callee.title} needs \`new\`; add it`);
  return callWith(scope.at(node), callee, args);
}

function callWith(b: Builder, callee: Value, args: readonly (Value | Spread)[]): Value {
  if (callee instanceof Native && callee.callWithSpreads) return callee.callWithSpreads(b, args);
  return callValue(
    b,
    callee,
    args.flatMap((arg) => (arg instanceof Spread ? itemsOf(b, arg.list) : [arg])),
  );
}

function construct(node: NewExpression, scope: Scope): Value {
  const callee = evaluate(node.callee, scope),
    args = evaluateAll(node.arguments, scope);
  if (!(callee instanceof Native && callee.withNew))
    scope.at(node).refuse(`\`new\` makes only arrays here; use an object literal, or ${RUN_PLAIN}`);
  return callWith(scope.at(node), callee, args);
}

/** `chain` is the region of the optional chain that it is in. `mayMiss` says that what uses the value is ready for `undefined`. */
export function evaluate(node: AnyNode, scope: Scope, chain?: Region, mayMiss = false): Value {
  const { b } = scope;
  b.spend(1);
  switch (node.type) {
    case "Literal":
      return node.value as Value;
    case "TemplateLiteral":
      return stringIn(node);
    case "Identifier":
      scope.at(node);
      return scope.read(node.name);
    case "ArrayExpression": {
      const items = evaluateAll(node.elements, scope),
        list = scope.source.library.arrayOf(scope.at(node), items);
      if (node.elements.includes(null)) b.write((list as LocalList).holes, true);
      return list;
    }
    case "ObjectExpression":
      return objectOf(node, scope);
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return scope.source.closureOf(node, scope);
    case "UnaryExpression": {
      const value = evaluate(node.argument, scope);
      return unary(scope.at(node), node.operator, value);
    }
    case "UpdateExpression": {
      const reference = referenceTo(node.argument, scope),
        before = numberOf(b, reference.get());
      const after = b.calculate(node.operator === "++" ? "Add" : "Subtract", before, 1);
      reference.set(after);
      return node.prefix ? after : before;
    }
    case "BinaryExpression": {
      const left = evaluate(node.left, scope),
        right = evaluate(node.right, scope);
      return binary(scope.at(node), node.operator, left, right);
    }
    case "LogicalExpression":
      return logical(
        node.operator,
        evaluate(node.left, scope, undefined, true),
        () => evaluate(node.right, scope),
        scope,
      );
    case "AssignmentExpression":
      return assignment(node, scope);
    case "ConditionalExpression":
      return branch(
        b,
        truthOf(b, evaluate(node.test, scope)),
        () => evaluate(node.consequent, scope),
        () => evaluate(node.alternate, scope),
      );
    case "SequenceExpression":
      return node.expressions.map((part) => evaluate(part, scope)).pop();
    case "ChainExpression":
      return inRegion(b, (region) => evaluate(node.expression, scope, region, true));
    case "MemberExpression": {
      const object = headOf(node.object, node.optional, scope, chain),
        key = keyOf(node, scope);
      scope.at(node.property);
      return (
        (typeof key === "string" && scope.source.library.methodOf(b, object, key)) ||
        (mayMiss ? getMemberIfAny : getMember)(b, object, key)
      );
    }
    case "CallExpression":
      return call(node, scope, chain);
    default:
      return construct(node as NewExpression, scope);
  }
}
