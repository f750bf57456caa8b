// Finds the function that a text stands for, among its constants and helpers.

import type { AnyNode, Function as FunctionNode, Program } from "acorn";
import { childrenOf, isFunction, isName } from "./tree.js";

export interface Found {
  readonly node: FunctionNode;
  /** The constants and helpers that go with it, with no `export`. */
  readonly before: readonly AnyNode[];
  readonly exports: readonly Export[];
  readonly firstValues: Declared;
}

/** The first value of each name at the top of a text. */
type Declared = ReadonlyMap<string, AnyNode | undefined>;

/** An export, with the text's own name for it and what that is declared to be. */
interface Export {
  readonly name: string;
  readonly local: string | undefined;
  readonly value: AnyNode | undefined;
}

/** A model may import the library's names, which it has anyway. */
function isLibraryImport(node: AnyNode): boolean {
  return (
    node.type === "ImportDeclaration" &&
    node.source.value === "variates" &&
    node.specifiers.every((each) => each.type === "ImportSpecifier" && isName(each.imported, each.local.name))
  );
}

/** Each name in `module.exports = { a, b: c }` or `module.exports = a`, with the text's own for it. */
function commonExportsOf(node: AnyNode): [name: string, local: string][] | undefined {
  if (node.type !== "ExpressionStatement" || node.expression.type !== "AssignmentExpression") return undefined;
  const { left, right } = node.expression;
  if (left.type !== "MemberExpression" || !isName(left.object, "module") || !isName(left.property, "exports"))
    return undefined;
  if (right.type === "Identifier") return [["default", right.name]];
  const parts = right.type === "ObjectExpression" ? right.properties : [];
  const pairs = parts.flatMap((part): [string, string][] =>
    part.type === "Property" && !part.computed && "name" in part.key && "name" in part.value
      ? [[part.key.name, part.value.name]]
      : [],
  );
  return pairs.length > 0 && pairs.length === parts.length ? pairs : undefined;
}

const isExportList = (node: AnyNode): boolean =>
  node.type === "ExportNamedDeclaration" ? !node.declaration && !node.source : commonExportsOf(node) !== undefined;

/** The names that a statement declares, each with its first value. */
function declarationsIn(node: AnyNode): [name: string, value: AnyNode | undefined][] {
  if (node.type === "VariableDeclaration") return node.declarations.flatMap(declarationsIn);
  if (!("id" in node) || node.id?.type !== "Identifier") return [];
  return [[node.id.name, node.type === "VariableDeclarator" ? (node.init ?? undefined) : node]];
}

function exportsOf(node: AnyNode, declared: Declared): Export[] {
  const exportOf = (name: string, local: string): Export => ({
    name,
    local,
    value: resolved(declared.get(local), declared),
  });
  if (node.type === "ExportDefaultDeclaration") {
    const { declaration } = node;
    const local = declaration.type === "Identifier" ? declaration.name : declarationsIn(declaration)[0]?.[0];
    return [{ name: "default", local, value: resolved(declaration, declared) }];
  }
  if (node.type !== "ExportNamedDeclaration") return commonExportsOf(node)?.map((pair) => exportOf(...pair)) ?? [];
  if (node.declaration) return declarationsIn(node.declaration).map(([name]) => exportOf(name, name));
  return node.specifiers.flatMap(({ exported, local }) =>
    "name" in exported && "name" in local ? exportOf(exported.name, local.name) : [],
  );
}

/** A statement with no `export`. A default export that declares no name becomes the expression that it is. */
function unwrapped(node: AnyNode): AnyNode {
  if (node.type === "ExportDefaultDeclaration") return node.declaration;
  return node.type === "ExportNamedDeclaration" && node.declaration ? node.declaration : node;
}

/** The one method of a class. */
function methodIn(node: AnyNode | undefined): AnyNode | undefined {
  const [member, other] = node?.type === "ClassExpression" ? node.body.body : [];
  return member?.type === "MethodDefinition" && !other ? member.value : undefined;
}

/** The names in some code, but for those of members. */
function namesIn(root: AnyNode): Set<string> {
  const names = new Set<string>();
  const nodes = [root];
  for (const node of nodes) {
    if (node.type === "Identifier") names.add(node.name);
    for (const child of node.type === "MemberExpression" && !node.computed ? [node.object] : childrenOf(node))
      nodes.push(child);
  }
  return names;
}

/** Leaves out the functions that nothing leads to, such as one that prints, as they need not compile. */
function withoutUnused(statements: readonly AnyNode[], main: AnyNode): AnyNode[] {
  const nameOf = (statement: AnyNode): string | undefined => {
    const [first] = declarationsIn(statement);
    const isAlone = statement.type !== "VariableDeclaration" || statement.declarations.length === 1;
    return isAlone && isFunction(first?.[1]) && first[1] !== main ? first[0] : undefined;
  };
  if (!statements.some(nameOf)) return [...statements];
  const used = new Set([main, ...statements.filter((statement) => !nameOf(statement))]);
  for (const node of used) {
    const names = namesIn(node);
    for (const statement of statements) if (names.has(nameOf(statement) ?? "")) used.add(statement);
  }
  return statements.filter((statement) => used.has(statement));
}

/** What a name stands for, through any other names. */
export function resolved(node: AnyNode | undefined, declared: Declared, depth = declared.size): AnyNode | undefined {
  return node?.type === "Identifier" && depth > 0 ? resolved(declared.get(node.name), declared, depth - 1) : node;
}

/**
 * It is the first of these that the text has: a last expression, the default export, the export named `trial`, and a last
 * declaration. A module's helpers may come last, so there it must be one that nothing calls, or else the only such export.
 */
export function mainFunctionOf(program: Program, isMethod: boolean): Found | undefined {
  const all = program.body.filter((node) => node.type !== "EmptyStatement" && !isLibraryImport(node));
  const statements = all.filter((node) => !isExportList(node)).map(unwrapped);
  const declared = new Map(statements.flatMap(declarationsIn));
  const exports = all.flatMap((node) => exportsOf(node, declared));
  const isUsed = (name: string): boolean =>
    statements.some((each) => !declarationsIn(each).some(([own]) => own === name) && namesIn(each).has(name));
  const last = all.at(-1);
  const expression = last?.type === "ExpressionStatement" && !isExportList(last) ? last.expression : undefined;
  const [lastDeclared, other] = last ? declarationsIn(unwrapped(last)) : [];

  function chosen(): AnyNode | undefined {
    if (expression) return isMethod ? methodIn(expression) : expression;
    const named = ["default", "trial"].flatMap((wanted) => exports.find(({ name }) => name === wanted) ?? []);
    if (named.length > 0) return named[0].value;
    const functions = exports.filter(({ value }) => isFunction(value));
    if (!other && isFunction(lastDeclared?.[1]) && (functions.length === 0 || !isUsed(lastDeclared[0])))
      return lastDeclared[1];
    const unused = functions.length > 1 ? functions.filter(({ local }) => local && !isUsed(local)) : functions;
    return unused.length === 1 ? unused[0].value : undefined;
  }
  const node = resolved(chosen(), declared);
  if (!isFunction(node)) return undefined;
  // A statement that only gives the function need not run.
  const isOnlyForIt = (statement: AnyNode): boolean =>
    statement === last
      ? expression !== undefined || (lastDeclared?.[1] === node && !isUsed(lastDeclared[0]))
      : !expression && declarationsIn(statement).length === 0 && resolved(statement, declared) === node;
  const before = statements.filter((statement) => !isOnlyForIt(statement));
  const hasAnother = before.some(
    (each) => isFunction(each.type === "ExpressionStatement" ? each.expression : each) && !declarationsIn(each).length,
  );
  return !hasAnother ? { node, before: withoutUnused(before, node), exports, firstValues: declared } : undefined;
}
