// Finds all that a syntax tree holds which the compiler does not know, and all the names that it takes from outside.

import type { AnyNode } from "acorn";
import { RUN_PLAIN } from "./advice.js";
import { type Place, refusal } from "./errors.js";
import { childrenOf, declaredBy, isFunction, messageOf, namesAFunction } from "./tree.js";

export const DEEPEST = 200;

export interface Survey {
  readonly objections: { place: Place; reason: string }[];
  /** Each name from outside, with its first use and the names that are declared there. */
  readonly freeNames: Map<string, { place: Place; known: () => string[] }>;
}

const GLOBAL_NAMES = [
  "Math",
  "Number",
  "Boolean",
  "Array",
  "Object",
  ..."Float64 Float32 Int32 Uint32 Int16 Uint16 Int8 Uint8 Uint8Clamped".split(" ").map((kind) => `${kind}Array`),
  "isFinite",
  "isNaN",
  "Infinity",
  "NaN",
  "undefined",
  // What esbuild writes for `**` where the target has none.
  "__pow",
];

const KNOWN = new Set(
  `Identifier Literal TemplateLiteral TemplateElement ArrayExpression ObjectExpression Property SpreadElement
  FunctionExpression ArrowFunctionExpression UnaryExpression UpdateExpression BinaryExpression LogicalExpression
  AssignmentExpression ConditionalExpression SequenceExpression MemberExpression ChainExpression CallExpression
  NewExpression ArrayPattern ObjectPattern AssignmentPattern RestElement FunctionDeclaration VariableDeclaration
  VariableDeclarator ExpressionStatement BlockStatement EmptyStatement IfStatement SwitchStatement SwitchCase
  ForStatement ForOfStatement WhileStatement DoWhileStatement BreakStatement ContinueStatement ReturnStatement
  LabeledStatement ThrowStatement Program`.split(/\s+/),
);

const WAYS_OUT: Record<string, string> = {
  ThisExpression: "there is no `this`; use the object's own name, or pass what it holds in params",
  ForInStatement: "`for…in` cannot be compiled; loop over `Object.keys` with `for…of`",
  ClassDeclaration: `a class cannot be compiled; ${RUN_PLAIN}`,
  ClassExpression: `a class cannot be compiled; ${RUN_PLAIN}`,
  TryStatement: "`try` cannot be compiled; test for the bad case with `if`",
};

function objectionTo(node: AnyNode): string | undefined {
  if (!KNOWN.has(node.type))
    return (
      WAYS_OUT[node.type] ??
      `${node.type} cannot be compiled; write it with numbers, arrays, objects, branches and loops`
    );
  if (isFunction(node) && (node.async || node.generator))
    return "an async function or a generator cannot be compiled; use a plain one";
  if (node.type === "Literal" && (node.regex || node.bigint))
    return "this kind of value cannot be compiled; use a number";
  if (node.type === "TemplateLiteral" && node.expressions.length > 0)
    return `text cannot be built in a compiled function; use numbers, or ${RUN_PLAIN}`;
  if (node.type === "Property" && node.kind !== "init")
    return "a getter or a setter cannot be compiled; use a plain field";
  if (node.type === "VariableDeclaration" && node.kind.includes("using"))
    return "`using` cannot be compiled; use `const`";
  if (node.type === "IfStatement" || node.type === "LabeledStatement")
    return childrenOf(node).some(({ type }) => type === "FunctionDeclaration")
      ? "a function is declared outside a block; add braces"
      : undefined;
  if ("operator" in node && ["in", "instanceof", "delete"].includes(node.operator))
    return `\`${node.operator}\` cannot be compiled; keep a number or a boolean that says the same`;
  const isRandom =
    node.type === "MemberExpression" &&
    "name" in node.object &&
    node.object.name === "Math" &&
    !node.computed &&
    "name" in node.property &&
    node.property.name === "random";
  return isRandom ? "Math.random follows no seed; write a simulation, and use draw.uniform()" : undefined;
}

/** A message may be built from text, which nothing else may. */
function expressionsIn(message: AnyNode | undefined): AnyNode[] {
  if (message?.type === "TemplateLiteral") return message.expressions.flatMap(expressionsIn);
  return message?.type === "BinaryExpression"
    ? [message.left, message.right].flatMap(expressionsIn)
    : message
      ? [message]
      : [];
}

/** The children that are evaluated, as against the names of fields and labels. */
function partsOf(node: AnyNode): AnyNode[] {
  if (node.type === "MemberExpression" && !node.computed) return [node.object];
  if (node.type === "Property" && !node.computed) return [node.value];
  if (node.type === "LabeledStatement") return [node.body];
  if (node.type === "ThrowStatement") return expressionsIn(messageOf(node));
  return node.type === "BreakStatement" || node.type === "ContinueStatement" ? [] : childrenOf(node);
}

export function survey(text: string, root: AnyNode): Survey {
  const found: Survey = { objections: [], freeNames: new Map() };
  function visit(node: AnyNode, outer: readonly ReadonlySet<string>[], depth: number): void {
    const place = { text, node };
    if (depth > DEEPEST)
      throw refusal(place, `a function may be nested at most ${DEEPEST} deep; name some of its parts`, RangeError);
    const reason = objectionTo(node);
    if (reason) found.objections.push({ place, reason });
    if (!KNOWN.has(node.type)) return;
    const declared = declaredBy(node),
      scopes = declared.length > 0 ? [...outer, new Set(declared)] : outer,
      isFree = (part: AnyNode): boolean => part.type === "Identifier" && !scopes.some((names) => names.has(part.name));
    if (node.type === "Identifier" && isFree(node) && !found.freeNames.has(node.name))
      found.freeNames.set(node.name, { place, known: () => scopes.flatMap((names) => [...names]) });
    const isNaming = node.type === "CallExpression" && isFree(node.callee) && namesAFunction(node);
    for (const part of isNaming ? node.arguments : partsOf(node)) visit(part, scopes, depth + 1);
  }
  visit(root, [new Set(GLOBAL_NAMES)], -1);
  return found;
}
