// Questions about a syntax tree.

import type { AnyNode, CallExpression, Function as FunctionNode, Pattern, ThrowStatement } from "acorn";

export function isFunction(node: AnyNode): node is AnyNode & FunctionNode {
  return (
    node.type === "ArrowFunctionExpression" || node.type === "FunctionExpression" || node.type === "FunctionDeclaration"
  );
}

export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  for (const value of Object.values(node)) {
    if (Array.isArray(value)) children.push(...value.filter(Boolean));
    else if (typeof value?.type === "string") children.push(value);
  }
  return children;
}

export function namesIn(pattern: Pattern | null): string[] {
  if (pattern?.type === "Identifier") return [pattern.name];
  if (pattern?.type === "AssignmentPattern") return namesIn(pattern.left);
  if (pattern?.type === "RestElement") return namesIn(pattern.argument);
  if (pattern?.type === "ArrayPattern") return pattern.elements.flatMap(namesIn);
  return pattern?.type === "ObjectPattern"
    ? pattern.properties.flatMap((part) => namesIn(part.type === "Property" ? part.value : part))
    : [];
}

/** The names that `var` declares anywhere in a function's body. */
export function hoistedNames(node: AnyNode): string[] {
  if (node.type === "VariableDeclaration")
    return node.kind === "var" ? node.declarations.flatMap(({ id }) => namesIn(id)) : [];
  return /Statement$|SwitchCase/.test(node.type) ? childrenOf(node).flatMap(hoistedNames) : [];
}

/** The statements whose `let`, `const` and functions belong to a node. */
export function statementsOf(node: AnyNode): AnyNode[] {
  if (node.type === "BlockStatement" || node.type === "Program") return node.body;
  if (node.type === "SwitchStatement") return node.cases.flatMap(({ consequent }) => consequent);
  if (node.type === "ForStatement") return node.init ? [node.init] : [];
  return node.type === "ForOfStatement" ? [node.left] : [];
}

export function declaredBy(node: AnyNode): string[] {
  if (isFunction(node))
    return [...node.params.flatMap(namesIn), ...hoistedNames(node.body), ...namesIn(node.id ?? null)];
  return statementsOf(node).flatMap((statement) => {
    if (statement.type === "FunctionDeclaration" || statement.type === "ClassDeclaration") return namesIn(statement.id);
    return statement.type === "VariableDeclaration" ? statement.declarations.flatMap(({ id }) => namesIn(id)) : [];
  });
}

/** The text of a string that has nothing put into it. */
export function stringIn(node: AnyNode): string | undefined {
  if (node.type === "TemplateLiteral" && node.expressions.length === 0) return node.quasis[0].value.cooked ?? undefined;
  return node.type === "Literal" && typeof node.value === "string" ? node.value : undefined;
}

/** A bundler that keeps names wraps each inner function in `__name(fn, "name")`, and a minifier shortens that helper's name. */
export function namesAFunction({ callee, arguments: args }: CallExpression): boolean {
  const isHelper = callee.type === "Identifier" && /^(__name\d*|[\w$]{1,2})$/.test(callee.name);
  return isHelper && args.length === 2 && /^[\p{ID_Continue}$]+$/u.test(stringIn(args[1]) ?? "");
}

/** What a `throw` has to say: the first argument of an error that it makes, or else whatever it throws. */
export function messageOf({ argument }: ThrowStatement): AnyNode | undefined {
  const isMade = argument.type === "NewExpression" || argument.type === "CallExpression";
  return isMade && argument.callee.type === "Identifier" && argument.callee.name.endsWith("Error")
    ? argument.arguments[0]
    : argument;
}
