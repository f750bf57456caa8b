// Lowers expressions.

import type {
  AnyNode,
  AssignmentExpression,
  CallExpression,
  MemberExpression,
  NewExpression,
  ObjectExpression,
} from "acorn";
import { HOLE, NOTHING, type Value, isMissing, optionsOf, titleOf } from "../plan/values.js";
import { RUN_PLAIN, adviceOnNames } from "../syntax/advice.js";
import { fieldNameOf } from "../syntax/call.js";
import { refusal } from "../syntax/errors.js";
import { isName, termAddedBy } from "../syntax/tree.js";
import type { Builder } from "./builder.js";
import { copyOf, iterableOf } from "./elements.js";
import { entriesOf, newObject } from "./entries.js";
import { LocalList, isList } from "./lists.js";
import { callValue, getMember, hasMember } from "./members.js";
import { Native, ObjectValue, Spread } from "./objects.js";
import { binary, primitiveOf, unary } from "./operators.js";
import { type Reference, keyIn, nameIn, referenceTo } from "./patterns.js";
import { type Region, branch, inRegion, onlyIf } from "./regions.js";
import type { Scope } from "./scope.js";
import { LEFT_OVER } from "./state.js";
import { forgetMember, isOutsideTrial } from "./tallies.js";
import { concatenate } from "./text.js";
import { narrow, numberOf, present, testOptions, truthOf } from "./unions.js";

/** Lowering calls itself for what is nested, and the host's stack has room for about twice this. */
const MOST_NESTING = 800;
/** A spread of more elements than this is a loop, where it can be. */
const MOST_SPREAD = 64;

/** Counts one more level of syntax, which the caller counts off again. */
export function enter(b: Builder): void {
  b.spend(1);
  b.nesting++;
  if (b.nesting > MOST_NESTING)
    throw refusal(
      b.place,
      "the function is nested too deeply once its calls are written out; make it flatter",
      RangeError,
    );
}

const ifPresent = (value: Value): Value => narrow(value, (option) => !isMissing(option));

function logical(b: Builder, operator: string, left: Value, right: () => Value): Value {
  if (operator === "??") return branch(b, testOptions(b, left, isMissing), right, () => ifPresent(left));
  if (operator === "||") return branch(b, truthOf(b, left), () => ifPresent(left), right);
  return branch(b, truthOf(b, left), right, () => narrow(left, (option) => !(option instanceof ObjectValue)));
}

/** Adds to a tally outside the trial, which is never read, and returns true; or returns false with nothing done. */
function addToTally(node: AnyNode, reference: Reference, term: AnyNode | undefined, scope: Scope): boolean {
  if (!scope.source.bound.discarded.has(node) || !reference.isTally?.()) return false;
  if (term) evaluate(term, scope);
  reference.set(LEFT_OVER);
  return true;
}

function assignment(node: AssignmentExpression, scope: Scope): Value {
  const operator = node.operator.slice(0, -1);
  const reference = referenceTo(node.left, scope);
  function assigned(value: Value): Value {
    reference.set(value);
    return value;
  }
  if (["&&", "||", "??"].includes(operator))
    return logical(scope.b, operator, reference.get(true), () => assigned(evaluate(node.right, scope)));
  const term = operator === "" ? termAddedBy(node, scope.source.bound.text) : node.right;
  if (term && addToTally(node, reference, term, scope)) return undefined;
  if (operator === "") return assigned(evaluate(node.right, scope));
  const left = reference.get();
  const right = evaluate(node.right, scope);
  return assigned(binary(scope.at(node), operator, left, right));
}

/** What a spread gives: its elements, with `undefined` for an empty slot. */
function spreadOf(b: Builder, value: Value, mayChangeLater: boolean): (Value | Spread)[] {
  let list = iterableOf(b, value);
  const length = list.length(b);
  const filled = (item: Value): Value => (item === NOTHING ? item : present(b, item));
  if (typeof length === "number" && (length <= MOST_SPREAD || (list instanceof LocalList && !list.isStored)))
    return list.items(b).map(filled);
  if (mayChangeLater && list.canChange) list = copyOf(b, list, 0, length);
  return [new Spread({ at: (_, index) => filled(list.at(b, index)), most: list.most }, length)];
}

function evaluateAll(nodes: readonly (AnyNode | null)[], scope: Scope): (Value | Spread)[] {
  const isInert = (node: AnyNode | null): boolean =>
    !node ||
    node.type === "Literal" ||
    node.type === "Identifier" ||
    (node.type === "SpreadElement" && isInert(node.argument));
  return nodes.flatMap((node, i): (Value | Spread)[] => {
    if (node?.type !== "SpreadElement") return [node ? evaluate(node, scope) : HOLE];
    const value = evaluate(node.argument, scope);
    return spreadOf(scope.at(node), value, !nodes.slice(i + 1).every(isInert));
  });
}

function objectOf(node: ObjectExpression, scope: Scope): Value {
  const { bound, has, lookUp } = scope.source;
  const parts = node.properties.flatMap((part): ReturnType<typeof entriesOf> => {
    const setting = node.start === bound.settings?.start ? fieldNameOf(part) : undefined;
    if (setting !== undefined && has(setting)) return [[setting, lookUp(scope.at(part), setting)]];
    if (part.type === "Property") return [[nameIn(part, scope), evaluate(part.value, scope)]];
    const spread = evaluate(part.argument, scope);
    return entriesOf(scope.at(part), spread);
  });
  return newObject(scope.at(node), parts);
}

/** What stands before `?.`. The trials in which it is missing leave the chain. */
function unlessMissing(b: Builder, value: Value, chain: Region | undefined): Value {
  onlyIf(b, testOptions(b, value, isMissing), () => chain?.leave());
  return optionsOf(value).some((option) => option instanceof ObjectValue) ? ifPresent(value) : value;
}

/** A member, and the object that it is of. */
function memberOf(node: MemberExpression, scope: Scope, chain: Region | undefined, mayMiss: boolean): [Value, Value] {
  const head = evaluate(node.object, scope, chain, node.optional);
  const object = node.optional ? unlessMissing(scope.b, head, chain) : head;
  const key = keyIn(node, scope);
  const b = scope.at(node.property);
  const method = typeof key === "string" ? scope.source.library.methodOf(b, object, key) : undefined;
  return [method ?? getMember(b, object, key, mayMiss), object];
}

function callWith(b: Builder, callee: Value, args: readonly (Value | Spread)[], self?: Value): Value {
  if (callee instanceof Native && callee.callWithSpreads) return callee.callWithSpreads(b, args, self);
  function itemsOf({ list, length }: Spread): Value[] {
    if (typeof length !== "number")
      return b.refuse(
        "this array's length differs between trials, so it cannot be spread here; pass it as one argument",
      );
    b.spend(length);
    return Array.from({ length }, (_, i) => list.at(b, i));
  }
  return callValue(
    b,
    callee,
    args.flatMap((arg) => (arg instanceof Spread ? itemsOf(arg) : [arg])),
    self,
  );
}

/** `new Array(length).fill(value)`; or nothing, with nothing evaluated, for any other call. */
function filledArray({ callee, arguments: [value, end] }: CallExpression, scope: Scope): Value {
  if (callee.type !== "MemberExpression" || callee.computed || !value || end || value.type === "SpreadElement") return;
  const { object: made, property } = callee;
  if (!("callee" in made) || made.callee.type !== "Identifier" || !("name" in property) || property.name !== "fill")
    return;
  const [length, other] = made.arguments;
  const isOwn = made.callee.name === "Array" && !scope.source.bound.variables.has(made.callee);
  if (!isOwn || !length || other || length.type === "SpreadElement") return;
  const given = evaluate(length, scope);
  const item = evaluate(value, scope);
  return scope.source.library.filledArray(scope.at(made), given, item);
}

function isPushOutside(b: Builder, callee: AnyNode, self: Value): boolean {
  const isPush = callee.type === "MemberExpression" && !callee.computed && isName(callee.property, "push");
  return isPush && optionsOf(self).every(isList) && isOutsideTrial(b, self);
}

function call(node: CallExpression, scope: Scope, chain: Region | undefined): Value {
  const { callee } = node;
  if (callee.type === "Identifier" && scope.source.bound.nameKeepers.has(callee) && scope.lacks(callee)) {
    const named = evaluate(node.arguments[0], scope);
    const isFunction = named instanceof ObjectValue && named.isFunction;
    return isFunction ? named : scope.at(node).refuse(adviceOnNames([callee.name], []));
  }
  const filled = filledArray(node, scope);
  if (filled) return filled;
  const [head, self] =
    callee.type === "MemberExpression"
      ? memberOf(callee, scope, chain, node.optional)
      : [evaluate(callee, scope, chain, node.optional)];
  const target = node.optional ? unlessMissing(scope.b, head, chain) : head;
  const args = evaluateAll(node.arguments, scope);
  if (scope.source.bound.discarded.has(node) && isPushOutside(scope.b, callee, self))
    return void forgetMember(scope.at(node), self, "length");
  const maker = optionsOf(target).find((option) => option instanceof Native && option.withNew === "must");
  if (maker) scope.at(node).refuse(`${titleOf(maker)} needs \`new\`; add it`);
  return callWith(scope.at(node), target, args, self);
}

function construct(node: NewExpression, scope: Scope): Value {
  const callee = evaluate(node.callee, scope);
  const args = evaluateAll(node.arguments, scope);
  if (!(callee instanceof Native && callee.withNew))
    scope.at(node).refuse(`\`new\` makes only arrays here; use an object literal, or ${RUN_PLAIN}`);
  return callWith(scope.at(node), callee, args);
}

function valueOf(node: AnyNode, scope: Scope, chain: Region | undefined, mayMiss: boolean): Value {
  const { b } = scope;
  switch (node.type) {
    case "Literal":
      return node.value as Value;
    case "Identifier":
      return scope.read(node);
    case "ThisExpression":
      return (
        scope.self ??
        scope.at(node).refuse("`this` has no object here; call the function as a method, or name the object")
      );
    case "TemplateLiteral": {
      const parts = node.expressions.map((part) => primitiveOf(b, evaluate(part, scope)));
      const pieces = node.quasis.flatMap(({ value, tail }, i): Value[] =>
        tail ? [value.cooked] : [value.cooked, parts[i]],
      );
      return concatenate(scope.at(node), pieces);
    }
    case "ArrayExpression": {
      const items = evaluateAll(node.elements, scope);
      return scope.source.library.arrayOf(scope.at(node), items);
    }
    case "ObjectExpression":
      return objectOf(node, scope);
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return scope.lowerer.closureOf(node, scope);
    case "UnaryExpression": {
      const value = evaluate(node.argument, scope, undefined, node.operator === "typeof");
      return unary(scope.at(node), node.operator, value);
    }
    case "UpdateExpression": {
      const reference = referenceTo(node.argument, scope);
      if (addToTally(node, reference, undefined, scope)) return undefined;
      const before = numberOf(b, reference.get());
      const after = b.calculate(node.operator === "++" ? "Add" : "Subtract", before, 1);
      reference.set(after);
      return node.prefix ? after : before;
    }
    case "BinaryExpression": {
      const left = evaluate(node.left, scope);
      const right = evaluate(node.right, scope);
      return node.operator === "in"
        ? hasMember(scope.at(node), right, left)
        : binary(scope.at(node), node.operator, left, right);
    }
    case "LogicalExpression":
      return logical(b, node.operator, evaluate(node.left, scope, undefined, node.operator !== "&&"), () =>
        evaluate(node.right, scope),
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
    case "MemberExpression":
      return memberOf(node, scope, chain, mayMiss)[0];
    case "CallExpression":
      return call(node, scope, chain);
    default:
      return construct(node as NewExpression, scope);
  }
}

/** `chain` is the region of the optional chain that it is in. `mayMiss` says that what uses the value is ready for `undefined`. */
export function evaluate(node: AnyNode, scope: Scope, chain?: Region, mayMiss = false): Value {
  enter(scope.b);
  const value = valueOf(node, scope, chain, mayMiss);
  scope.b.nesting--;
  return value;
}
