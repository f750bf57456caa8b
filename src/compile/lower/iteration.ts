// What one iteration of each loop statement does, and how many there will be.

import type { AnyNode, DoWhileStatement, ForInStatement, ForOfStatement, ForStatement, WhileStatement } from "acorn";
import type { Operand } from "../ir/instructions.js";
import { isFixed } from "../ir/prologue.js";
import type { Cell } from "../plan/sites.js";
import { type Value, isNumber, optionsOf } from "../plan/values.js";
import { iterableOf } from "./elements.js";
import { keysOf } from "./entries.js";
import { isList } from "./lists.js";
import type { Loop } from "./loops.js";
import { hasMember } from "./members.js";
import { assignTo } from "./patterns.js";
import { onlyIf } from "./regions.js";
import type { Scope } from "./scope.js";
import { present, truthOf } from "./unions.js";

export type LoopNode = ForStatement | ForOfStatement | ForInStatement | WhileStatement | DoWhileStatement;
type Iteration = Pick<Loop, "count" | "most" | "assigned" | "iterate">;

/** The cells of the variables that a loop's own text assigns to. */
function assignedIn({ start, end }: LoopNode, { cells }: Scope): Cell[] {
  return [...cells].flatMap(([{ assignments }, cell]) =>
    assignments.some((node) => start <= node.start && node.start < end) ? cell : [],
  );
}

/** Whether evaluating it twice is the same as once. */
function isPlain(node: AnyNode): boolean {
  if (node.type === "MemberExpression") return isPlain(node.object) && isPlain(node.property);
  if (node.type === "BinaryExpression") return isPlain(node.left) && isPlain(node.right);
  if (node.type === "UnaryExpression") return isPlain(node.argument);
  return node.type === "Identifier" || node.type === "Literal" || node.type === "ThisExpression";
}

/** What an update adds to the variable of some name, if that is a constant. */
function stepOf(update: AnyNode, name: string): number | undefined {
  if (update.type === "SequenceExpression") return update.expressions.map((part) => stepOf(part, name)).find(Boolean);
  const target = update.type === "UpdateExpression" ? update.argument : "left" in update ? update.left : undefined;
  if (target?.type !== "Identifier" || target.name !== name || !("operator" in update)) return undefined;
  const size =
    update.type === "UpdateExpression" ? 1 : "right" in update && "value" in update.right && update.right.value;
  const sign = { "++": 1, "+=": 1, "--": -1, "-=": -1 }[update.operator as string];
  return typeof size === "number" && sign ? sign * size : undefined;
}

/** The iterations of `for (…; i < end; i += step)` and the like, if its body leaves those alone. */
function countOf({ test, update }: ForStatement, scope: Scope): Operand | undefined {
  if (test?.type !== "BinaryExpression" || test.left.type !== "Identifier" || !isPlain(test.right)) return undefined;
  const step = update && stepOf(update, test.left.name);
  if (!step || !["<", "<=", ">", ">=", "!==", "!="].includes(test.operator)) return undefined;
  const { b } = scope;
  const [start, end] = [test.left, test.right].map((side) => scope.evaluate(side));
  if (!isNumber(start) || !isNumber(end) || !isFixed(start) || !isFixed(end)) return undefined;
  const steps = b.calculate("Divide", b.calculate("Subtract", end, start), step);
  const isInclusive = test.operator === "<=" || test.operator === ">=";
  return isInclusive ? b.calculate("Add", b.calculate("Floor", steps), 1) : b.calculate("Ceil", steps);
}

function overList(node: ForOfStatement | ForInStatement, scope: Scope, body: () => void): Iteration {
  const { b } = scope;
  const { left } = node;
  const subject = scope.evaluate(node.right);
  const list = (node.type === "ForOfStatement" ? iterableOf : keysOf)(scope.at(node.right), subject);
  const next = b.cell("index", 0);
  // An element that is gone by its turn is passed over. An object loses no field.
  const mayLoseKeys = node.type === "ForInStatement" && optionsOf(subject).some(isList);
  function visit(item: Value): void {
    scope.declare(node);
    const isNew = left.type === "VariableDeclaration";
    assignTo(isNew ? left.declarations[0].id : left, item, scope, isNew);
    body();
  }
  function iterate(goOnIf: (test: Operand) => void): void {
    const index = next.value as Operand;
    scope.at(node.right);
    goOnIf(b.calculate("Less", index, list.length(b)));
    const item = present(b, list.at(b, index));
    b.write(next, b.calculate("Add", index, 1));
    onlyIf(b, mayLoseKeys ? truthOf(b, hasMember(b, subject, item)) : 1, () => visit(item));
  }
  const length = list.length(b);
  return {
    count: isFixed(length) ? length : undefined,
    most: list.most || undefined,
    assigned: [next, ...assignedIn(node, scope)],
    iterate,
  };
}

function whileTrue(node: ForStatement | WhileStatement | DoWhileStatement, scope: Scope, body: () => void): Iteration {
  const { b, cells } = scope;
  // Each iteration has variables of its own, which shows only if a function keeps one. These cells lead from one to the next.
  const renewed = scope.variablesOf(node).filter(({ isReachedFromAside }) => isReachedFromAside);
  const valuesNow = (): Value[] => renewed.map((variable) => cells.get(variable)?.value);
  const between = valuesNow().map((value, i) => scope.at(node).cell(renewed[i], value));
  function renew(values: readonly Value[]): void {
    scope.at(node);
    renewed.forEach((variable, i) => scope.define(variable, values[i]));
  }
  function iterate(goOnIf: (test: Operand) => void, isUnrolled: boolean): void {
    const test = (): void => goOnIf(node.test ? truthOf(b, scope.evaluate(node.test)) : 1);
    if (!isUnrolled) renew(between.map(({ value }) => value));
    if (node.type !== "DoWhileStatement") test();
    body();
    renew(valuesNow());
    if (node.type === "ForStatement" && node.update) scope.evaluate(node.update);
    valuesNow().forEach((value, i) => b.write(between[i], value));
    if (node.type === "DoWhileStatement") test();
  }
  renew(valuesNow());
  const count = node.type === "ForStatement" ? countOf(node, scope) : undefined;
  return { count, assigned: [...between, ...assignedIn(node, scope)], iterate };
}

/** It evaluates what the loop does once, but for the first part of a `for`. */
export function iterationOf(node: LoopNode, scope: Scope, body: () => void): Iteration {
  return "right" in node ? overList(node, scope, body) : whileTrue(node, scope, body);
}
