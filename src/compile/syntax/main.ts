// Finds the function that a text stands for, among its constants and helpers.

import type { AnyNode, Function as FunctionNode, ObjectExpression, Program } from "acorn";
import { childrenOf, isFunction, isName } from "./tree.js";

export interface Found {
  readonly node: FunctionNode;
  /** The constants and helpers that go with it, with no `export`. */
  readonly before: readonly AnyNode[];
  /** The text's own name for each export, and what that is declared to be. */
  readonly exports: readonly Export[];
}

interface Export {
  readonly name: string;
  readonly local: string;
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

const isExportList = (node: AnyNode): boolean =>
  node.type === "ExportNamedDeclaration" && !node.declaration && !node.source;

/** The names that a statement declares, each with its first value. */
function declarationsIn(node: AnyNode): [name: string, value: AnyNode | undefined][] {
  if (node.type === "VariableDeclaration") return node.declarations.flatMap(declarationsIn);
  if (!("id" in node) || node.id?.type !== "Identifier") return [];
  return [[node.id.name, node.type === "VariableDeclarator" ? (node.init ?? undefined) : node]];
}

function exportsOf(node: AnyNode, declared: ReadonlyMap<string, AnyNode | undefined>): Export[] {
  if (node.type !== "ExportNamedDeclaration") return [];
  if (node.declaration) return declarationsIn(node.declaration).map(([name, value]) => ({ name, local: name, value }));
  return node.specifiers.flatMap(({ exported, local }) =>
    "name" in exported && "name" in local
      ? { name: exported.name, local: local.name, value: declared.get(local.name) }
      : [],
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

/**
 * It is the first of these that is a function: a last expression, the default export, the export named `trial`, a last
 * declaration, and the only function that is exported.
 */
export function mainFunctionOf(program: Program, isMethod: boolean): Found | undefined {
  const all = program.body.filter((node) => node.type !== "EmptyStatement" && !isLibraryImport(node));
  const statements = all.filter((node) => !isExportList(node)).map(unwrapped);
  const declared = new Map(statements.flatMap(declarationsIn));
  const exports = all.flatMap((node) => exportsOf(node, declared));
  const functions = exports.filter(({ value }) => value && isFunction(value));
  const last = all.at(-1);
  const expression = last?.type === "ExpressionStatement" ? last.expression : undefined;
  const byDefault = all.find((node) => node.type === "ExportDefaultDeclaration")?.declaration;
  const lastDeclared = last ? declarationsIn(unwrapped(last)) : [];
  const candidates = [
    isMethod ? methodIn(expression) : expression,
    byDefault,
    ...["default", "trial"].map((wanted) => functions.find(({ name }) => name === wanted)?.value),
    lastDeclared.length === 1 ? lastDeclared[0][1] : undefined,
    functions.length === 1 ? functions[0].value : undefined,
  ];
  // An expression that is no function, such as a call that prints, is not passed over.
  const node = (expression ? candidates.slice(0, 1) : candidates)
    .map((each) => (each?.type === "Identifier" ? declared.get(each.name) : each))
    .find((each) => each !== undefined && isFunction(each));
  // A last statement that only gives the function need not run.
  const isOnlyForIt = (statement: AnyNode): boolean =>
    statement === last
      ? expression !== undefined || lastDeclared.some(([, value]) => value === node)
      : statement === byDefault && !expression && declarationsIn(statement).length === 0;
  const before = statements.filter((statement) => !isOnlyForIt(statement));
  const hasAnother = before.some((other) => other.type === "ExpressionStatement" && isFunction(other.expression));
  return node && !hasAnother ? { node, before, exports } : undefined;
}

function usesMathRandom(node: AnyNode): boolean {
  if (node.type === "MemberExpression" && isName(node.object, "Math") && isName(node.property, "random")) return true;
  return childrenOf(node).some(usesMathRandom);
}

export interface Call {
  readonly text: string;
  /** The exported object that the parameters are laid over. */
  readonly settings?: ObjectExpression;
}

/**
 * A program on `Math.random` exports a function that takes no `draw`. This is a trial that calls it, with the parameters as its
 * one argument. Where it needs an argument, and the program exports one object, they are laid over that.
 */
export function callOfProgram({ node, before, exports }: Found): Call | undefined {
  const own = exports.find(({ value }) => value === node);
  const [first, ...others] = node.params;
  const mayTakeDraw = (first && isName(first, "draw")) || others.some(({ type }) => type !== "AssignmentPattern");
  if (!own || mayTakeDraw || !before.some(usesMathRandom)) return undefined;
  const callWith = (argument: string): string => `(_draw, _params) => ${own.local}(${argument})`;
  if (!first || first.type === "AssignmentPattern") return { text: callWith("_params") };
  const objects = exports.filter(({ value }) => value?.type === "ObjectExpression");
  if (objects.length !== 1) return { text: callWith("{ ..._params }") };
  const [{ local, value }] = objects;
  return { text: callWith(`{ ...${local}, ..._params }`), settings: value as ObjectExpression };
}
