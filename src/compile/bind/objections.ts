// Finds all that a syntax tree holds which the compiler does not know.

import type { AnyNode, CallExpression, Identifier, Node } from "acorn";
import { RUN_PLAIN } from "../syntax/advice.js";
import { DEEPEST, type Place, tooDeep } from "../syntax/errors.js";
import { childrenOf, isFunction, stringIn } from "../syntax/tree.js";

export interface Objection {
  readonly place: Place;
  readonly reason: string;
}

export interface Survey {
  readonly objections: Objection[];
  /** What was objected to whole, so that its names need no error of their own. */
  readonly unknown: Node[];
  /** The callees that need not be known, as `isErrorMaker` and `isNameKeeper` have them. */
  readonly errorMakers: Set<Identifier>;
  readonly nameKeepers: Set<Identifier>;
  /** The arrow functions that use the `this` of the function around them. */
  readonly arrowsWithThis: Set<Node>;
  /** The expressions whose values are not used, such as whole statements. */
  readonly discarded: Set<Node>;
}

const KNOWN = new Set(
  `Identifier Literal TemplateLiteral TemplateElement ArrayExpression ObjectExpression Property SpreadElement
  FunctionExpression ArrowFunctionExpression UnaryExpression UpdateExpression BinaryExpression LogicalExpression
  AssignmentExpression ConditionalExpression SequenceExpression MemberExpression ChainExpression CallExpression
  NewExpression ThisExpression ArrayPattern ObjectPattern AssignmentPattern RestElement FunctionDeclaration
  VariableDeclaration VariableDeclarator ExpressionStatement BlockStatement EmptyStatement IfStatement SwitchStatement
  SwitchCase ForStatement ForOfStatement ForInStatement WhileStatement DoWhileStatement BreakStatement
  ContinueStatement ReturnStatement LabeledStatement ThrowStatement Program`.split(/\s+/),
);

const WAYS_OUT: Record<string, string> = {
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
    return "this kind of value cannot be compiled; use a number or text";
  if (node.type === "Property" && node.kind !== "init")
    return "a getter or a setter cannot be compiled; use a plain field";
  if (node.type === "VariableDeclaration" && node.kind.includes("using"))
    return "`using` cannot be compiled; use `const`";
  if (node.type === "IfStatement" || node.type === "LabeledStatement")
    return childrenOf(node).some(({ type }) => type === "FunctionDeclaration")
      ? "a function is declared outside a block; add braces"
      : undefined;
  if ("operator" in node && (node.operator === "instanceof" || node.operator === "delete"))
    return `\`${node.operator}\` cannot be compiled; keep a number or a boolean that says the same`;
  return undefined;
}

/** In `throw new Name(message)` the trial fails whatever `Name` is. */
function isErrorMaker(call: AnyNode, parent: AnyNode | undefined): boolean {
  return parent?.type === "ThrowStatement" && (call.type === "NewExpression" || call.type === "CallExpression");
}

/**
 * With `keepNames`, esbuild wraps each inner function in `__name(fn, "name")`. Minified, that helper has one or two letters,
 * and nothing but a comma parts its arguments.
 */
function isNameKeeper({ callee, arguments: args }: CallExpression): boolean {
  if (callee.type !== "Identifier" || args.length !== 2 || stringIn(args[1]) === undefined) return false;
  return /^__name\d*$/.test(callee.name) || (callee.name.length <= 2 && args[1].start === args[0].end + 1);
}

function discardedPartsOf(node: AnyNode, isDiscarded: boolean): AnyNode[] {
  if (node.type === "ExpressionStatement") return [node.expression];
  if (node.type === "ForStatement") return node.update ? [node.update] : [];
  if (node.type === "SequenceExpression") return isDiscarded ? node.expressions : node.expressions.slice(0, -1);
  if (isDiscarded && node.type === "ConditionalExpression") return [node.consequent, node.alternate];
  return isDiscarded && node.type === "LogicalExpression" ? [node.right] : [];
}

export function survey(text: string, root: AnyNode): Survey {
  const found: Survey = {
    objections: [],
    unknown: [],
    errorMakers: new Set(),
    nameKeepers: new Set(),
    arrowsWithThis: new Set(),
    discarded: new Set(),
  };
  const path: AnyNode[] = [];
  function visit(node: AnyNode): void {
    if (path.length > DEEPEST + 1) throw tooDeep({ text, node });
    const reason = objectionTo(node);
    if (reason) found.objections.push({ place: { text, node }, reason });
    if (!KNOWN.has(node.type)) found.unknown.push(node);
    if ("callee" in node && node.callee.type === "Identifier") {
      if (isErrorMaker(node, path.at(-1))) found.errorMakers.add(node.callee);
      if (node.type === "CallExpression" && isNameKeeper(node)) found.nameKeepers.add(node.callee);
    }
    if (node.type === "ThisExpression")
      for (const outer of path) if (outer.type === "ArrowFunctionExpression") found.arrowsWithThis.add(outer);
    for (const part of discardedPartsOf(node, found.discarded.has(node))) found.discarded.add(part);
    path.push(node);
    for (const child of childrenOf(node)) visit(child);
    path.pop();
  }
  visit(root);
  const isInUnknown = ({ place }: Objection): boolean =>
    found.unknown.some((node) => node.start < place.node.start && place.node.start < node.end);
  return { ...found, objections: found.objections.filter((objection) => !isInUnknown(objection)) };
}
