// Questions about a syntax tree.

import type { AnyNode, AssignmentExpression, Function as FunctionNode } from "acorn";

export function isFunction(node: AnyNode | undefined): node is AnyNode & FunctionNode {
  return (
    node?.type === "ArrowFunctionExpression" ||
    node?.type === "FunctionExpression" ||
    node?.type === "FunctionDeclaration"
  );
}

export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  for (const value of Object.values(node)) {
    if (typeof value?.type === "string") children.push(value);
    else if (Array.isArray(value)) for (const item of value) if (item?.type) children.push(item);
  }
  return children;
}

/** The text of a string that has nothing put into it. */
export function stringIn(node: AnyNode): string | undefined {
  if (node.type === "TemplateLiteral" && node.expressions.length === 0) return node.quasis[0].value.cooked ?? undefined;
  return node.type === "Literal" && typeof node.value === "string" ? node.value : undefined;
}

export const isName = (node: AnyNode, name: string): boolean => node.type === "Identifier" && node.name === name;

/** Whether it is made of names, constants and operators, so that evaluating it twice is the same as once. */
function isInert(node: AnyNode): boolean {
  const INERT = ["Identifier", "Literal", "ThisExpression", "MemberExpression", "BinaryExpression"];
  return INERT.includes(node.type) && childrenOf(node).every(isInert);
}

/** What is added in `target = target + x`, in `target = (target ?? 0) + x`, and in the like. */
export function termAddedBy({ left: target, right: sum }: AssignmentExpression, text: string): AnyNode | undefined {
  if (sum.type !== "BinaryExpression") return undefined;
  const { left } = sum;
  const before = left.type === "LogicalExpression" && left.right.type === "Literal" ? left.left : left;
  const textOf = ({ start, end }: AnyNode): string => text.slice(start, end);
  return textOf(before) === textOf(target) && isInert(target) ? sum.right : undefined;
}
