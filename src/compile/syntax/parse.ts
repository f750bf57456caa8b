// From text to a syntax tree that holds only what the compiler knows, and no name from outside.

import { type AnyNode, type CallExpression, type Function as FunctionNode, type Pattern, parse } from "acorn";
import { ALL_ARGUMENTS } from "../../distributions/base/compiled.js";
import { adviceOnFreeName } from "./advice.js";
import { refusal } from "./errors.js";

export interface Parsed {
  readonly text: string;
  readonly node: FunctionNode;
}

const MOST_CHARACTERS = 1e5;
const DEEPEST = 200;

export const GLOBAL_NAMES = [
  "Math",
  "Number",
  "Boolean",
  "Array",
  "Float64Array",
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
  LabeledStatement`.split(/\s+/),
);

const WAYS_OUT: Record<string, string> = {
  ThisExpression: "there is no `this`; pass what it holds in params",
  ForInStatement: "`for…in` cannot be compiled; loop over an array with `for…of`",
  ThrowStatement: "`throw` cannot be compiled; return NaN, which is an error that gives the trial's number",
  TryStatement: "`try` cannot be compiled; test for the bad case with `if`",
};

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
  if (node.type === "BlockStatement") return node.body;
  if (node.type === "SwitchStatement") return node.cases.flatMap(({ consequent }) => consequent);
  if (node.type === "ForStatement") return node.init ? [node.init] : [];
  return node.type === "ForOfStatement" ? [node.left] : [];
}

function declaredBy(node: AnyNode): string[] {
  if (isFunction(node))
    return [...node.params.flatMap(namesIn), ...hoistedNames(node.body), ...namesIn(node.id ?? null)];
  return statementsOf(node).flatMap((statement) => {
    if (statement.type === "FunctionDeclaration") return namesIn(statement.id);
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
    return "text cannot be built in a compiled function; use numbers";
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

/** The children that are evaluated, as against the names of fields and labels. */
function partsOf(node: AnyNode): AnyNode[] {
  if (node.type === "MemberExpression" && !node.computed) return [node.object];
  if (node.type === "Property" && !node.computed) return [node.value];
  if (node.type === "LabeledStatement") return [node.body];
  return node.type === "BreakStatement" || node.type === "ContinueStatement" ? [] : childrenOf(node);
}

function check(text: string, node: AnyNode, outer: readonly ReadonlySet<string>[], depth: number): void {
  if (depth > DEEPEST)
    throw refusal(
      { text, node },
      `a function may be nested at most ${DEEPEST} deep; name some of its parts`,
      RangeError,
    );
  const objection = objectionTo(node);
  if (objection) throw refusal({ text, node }, objection);
  const declared = declaredBy(node),
    scopes = declared.length > 0 ? [...outer, new Set(declared)] : outer;
  const isFree = (part: AnyNode): boolean =>
    part.type === "Identifier" && !scopes.some((names) => names.has(part.name));
  if (node.type === "Identifier" && isFree(node)) {
    const reason = adviceOnFreeName(
      node.name,
      scopes.flatMap((names) => [...names]),
    );
    throw refusal({ text, node }, reason, ReferenceError);
  }
  const isNaming = node.type === "CallExpression" && isFree(node.callee) && namesAFunction(node);
  for (const part of isNaming ? node.arguments : partsOf(node)) check(text, part, scopes, depth + 1);
}

/** What may have to be put around a function's text. A nameless `function` is no statement, and a method is not even an expression. */
const SURROUNDINGS: readonly { before: string; after: string; sourceType: "module" | "script" }[] = [
  { before: "", after: "", sourceType: "module" },
  { before: "export default ", after: "", sourceType: "module" },
  { before: "(class {", after: "\n})", sourceType: "module" },
  // Outside a module, words such as `yield` and `public` may be names.
  { before: "(", after: "\n)", sourceType: "script" },
];

/** The one function that some statements are, if they are one. */
function functionAmong(body: readonly AnyNode[], isMethod: boolean): FunctionNode | undefined {
  const [first, ...others] = body.filter(({ type }) => type !== "EmptyStatement");
  let node: AnyNode | undefined = first;
  if (first?.type === "ExportDefaultDeclaration") node = first.declaration;
  if (first?.type === "ExpressionStatement") node = first.expression;
  if (isMethod && node?.type === "ClassExpression" && node.body.body.length === 1) {
    const [member] = node.body.body;
    node = member.type === "MethodDefinition" ? member.value : undefined;
  }
  return node && others.length === 0 && isFunction(node) ? node : undefined;
}

/** Places each node as it is in the text without what was put before it. */
function shift(root: AnyNode, by: number): void {
  const nodes = new Set([root]);
  for (const node of nodes) {
    node.start -= by;
    for (const child of childrenOf(node)) nodes.add(child);
  }
}

function functionIn(text: string): FunctionNode {
  // The error is that of the reading which got furthest.
  let reached = -1,
    reason = "";
  for (const { before, after, sourceType } of SURROUNDINGS) {
    try {
      const { body } = parse(before + text + after, { ecmaVersion: "latest", sourceType }),
        node = functionAmong(body, before.includes("class"));
      if (node && before) shift(node as AnyNode, before.length);
      if (node) return node;
      if (!before) reached = Infinity;
    } catch (error) {
      const { message, pos = 0 } = error as SyntaxError & { pos?: number };
      if (!(error instanceof SyntaxError) || /stack/.test(message))
        throw refusal(
          { text, node: { start: pos } },
          `a function may be nested at most ${DEEPEST} deep; name some of its parts`,
        );
      if (Math.min(pos - before.length, text.length) <= reached) continue;
      reached = Math.min(pos - before.length, text.length);
      reason = `${message.replace(/ \(\d+:\d+\)$/, "")}; check the syntax`;
    }
  }
  if (reached === Infinity)
    throw refusal({ text, node: { start: 0 } }, "the text must be one function, such as (x) => x * x");
  throw refusal({ text, node: { start: reached } }, reason);
}

// eslint-disable-next-line no-restricted-syntax -- They are recognised, and not called.
const TAKE_ANY_NUMBER: readonly unknown[] = [Math.max, Math.min, Math.hypot];

/** The name by which a compiled function would call one of JavaScript's own. */
function builtInName(source: { name: string }): string | undefined {
  const holders = { "Math.": Math, "Number.": Number, "": { Number, Boolean, isFinite, isNaN } },
    [prefix] = Object.entries(holders).find(([, holder]) => Reflect.get(holder, source.name) === source) ?? [];
  return prefix === undefined ? undefined : prefix + source.name;
}

/** The text of a function. A built-in has none of its own. */
export function textOf(source: string | ((...args: never[]) => unknown)): string {
  if (typeof source === "string") return source;
  const name = builtInName(source),
    names = TAKE_ANY_NUMBER.includes(source) ? ALL_ARGUMENTS : ["x", "y"].slice(0, source.length).join(", ");
  return name ? `(${names}) => ${name}(${names})` : Function.prototype.toString.call(source);
}

export function parseFunction(text: string): Parsed {
  if (text.length > MOST_CHARACTERS)
    throw new RangeError(
      `compile: a function may have at most ${MOST_CHARACTERS} characters, got ${text.length}; pass its data in params`,
    );
  const start = { text, node: { start: 0 } };
  if (/\{\s*\[native code\]\s*\}\s*$/.test(text))
    throw refusal(start, "a built-in or bound function has no text; write it out", TypeError);
  const node = functionIn(text);
  check(text, node as AnyNode, [new Set(GLOBAL_NAMES)], 0);
  return { text, node };
}
