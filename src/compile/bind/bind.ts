// Resolves every name of a function, once: to a variable that the text declares, or else to a name from outside.

import type { AnyNode, Function as FunctionNode, Identifier, Node } from "acorn";
import { type Scope, type Variable as Declared, analyze } from "eslint-scope";
import QuickLRU from "quick-lru";
import { type Parsed, parseFunction } from "../syntax/parse.js";
import { type Survey, survey } from "./objections.js";

export interface Variable {
  readonly name: string;
  readonly isConstant: boolean;
  /** Whether it is `undefined` from the start of its function, as a `var` is. */
  readonly isHoisted: boolean;
  /** The function that it holds from the start of its block, if it is declared as one. */
  readonly declaration: FunctionNode | undefined;
  /** Whether code may reach it by a way that passes over its declaration: from an inner function, or a later case. */
  isReachedFromAside: boolean;
  /** The identifiers that assign to it, its first value aside. */
  readonly assignments: Node[];
}

export interface Bound extends Parsed, Survey {
  /** What each identifier declares or refers to, unless it is a name from outside. */
  readonly variables: ReadonlyMap<Node, Variable>;
  /** The variables of each function, block, loop and switch. That of a function expression's own name is under its `id`. */
  readonly declared: ReadonlyMap<Node, readonly Variable[]>;
  /** The variables that each function uses from those around it. */
  readonly captured: ReadonlyMap<Node, readonly Variable[]>;
  /** The names from outside, each with its first use. */
  readonly freeNames: ReadonlyMap<string, Identifier>;
}

/** eslint-scope gives back acorn's nodes, under other types. */
const nodeOf = (identifier: object): Identifier => identifier as Identifier;

function variableOf({ name, defs, references, scope }: Declared): Variable {
  const kinds = defs.map((definition) => (definition.type === "Variable" ? definition.parent.kind : definition.type));
  return {
    name,
    isConstant: kinds.includes("const") || scope.type === "function-expression-name",
    isHoisted: !kinds.includes("Parameter") && kinds.includes("var"),
    declaration: defs.findLast(({ type, node }) => type === "FunctionName" && node.type === "FunctionDeclaration")
      ?.node as never,
    isReachedFromAside: scope.type === "switch",
    assignments: references.flatMap((each) => (each.isWrite() && !each.init ? nodeOf(each.identifier) : [])),
  };
}

/** Outside a module, a function that is declared in a block also takes its name in all of the function around it. */
function namesLeakingFrom(block: Scope): Node[] {
  const names = block.variables.filter(({ defs }) => defs[0]?.type === "FunctionName").map(({ name }) => name);
  const home = block.variableScope;
  if (names.length === 0 || block === home || block.type === "function-expression-name") return [];
  const hoisted = home.variables.filter(({ defs }) =>
    defs.every((each) => each.type === "FunctionName" || (each.type === "Variable" && each.parent.kind === "var")),
  );
  return [...home.through, ...hoisted.flatMap(({ references }) => references)]
    .map(({ identifier }) => nodeOf(identifier))
    .filter(({ name }) => names.includes(name));
}

/** A body that declares a parameter again gets a second variable, and a function among the defaults keeps the first. */
function parametersDeclaredTwice(scope: Scope): Node[] {
  return scope.variables
    .filter(({ defs }) => defs.length > 1 && defs[0].type === "Parameter")
    .flatMap(({ references }) => references.filter(({ from }) => from.variableScope !== scope))
    .map(({ identifier }) => nodeOf(identifier))
    .filter(({ start }) => start < (scope.block as FunctionNode).body.start);
}

function bindNames(parsed: Parsed): Bound {
  const { text, program } = parsed;
  const found = survey(text, program as AnyNode);
  const { scopes } = analyze(program as never, { ecmaVersion: 2022, sourceType: "module", fallback: "iteration" });
  const variables = new Map<Node, Variable>();
  const declared = new Map<Node, Variable[]>();
  for (const scope of scopes) {
    const own = scope.variables
      .filter(({ defs }) => defs.length > 0)
      .map((each) => {
        const variable = variableOf(each);
        for (const node of each.identifiers) variables.set(nodeOf(node), variable);
        for (const { identifier } of each.references) variables.set(nodeOf(identifier), variable);
        return variable;
      });
    declared.set(
      scope.type === "function-expression-name" ? ((scope.block as FunctionNode).id as Node) : (scope.block as Node),
      own,
    );
    for (const node of namesLeakingFrom(scope))
      found.objections.push({
        place: { text, node },
        reason: "a function of this name is declared in a block nearby, and may be meant; rename one of them",
      });
    for (const node of parametersDeclaredTwice(scope))
      found.objections.push({
        place: { text, node },
        reason: "this parameter is declared again in the function's body; rename one of them",
      });
  }

  for (const { defs, references } of scopes.flatMap((scope) => scope.variables)) {
    const holdsMain = defs.some(({ type, node }) =>
      type === "Variable"
        ? (node.init as unknown) === parsed.node
        : type === "FunctionName" && (node as unknown) === parsed.node,
    );
    const assignment = holdsMain && references.find((each) => each.isWrite() && !each.init);
    if (assignment)
      found.objections.push({
        place: { text, node: nodeOf(assignment.identifier) },
        reason: "the function that the text stands for is replaced here; declare it once",
      });
  }

  const captured = new Map<Node, Variable[]>();
  for (const scope of scopes.filter(({ type }) => type === "function")) {
    const outer = new Set(scope.through.flatMap(({ identifier }) => variables.get(nodeOf(identifier)) ?? []));
    for (const variable of outer) variable.isReachedFromAside = true;
    captured.set(scope.block as Node, [...outer]);
  }

  const freeNames = new Map<string, Identifier>();
  for (const node of scopes.flatMap(({ references }) => references.map(({ identifier }) => nodeOf(identifier)))) {
    const isExcused =
      found.errorMakers.has(node) ||
      found.nameKeepers.has(node) ||
      found.unknown.some(({ start, end }) => start <= node.start && node.start < end);
    const first = freeNames.get(node.name);
    if (!variables.has(node) && !isExcused && !(first && first.start < node.start)) freeNames.set(node.name, node);
  }
  return { ...parsed, ...found, variables, declared, captured, freeNames };
}

/** Functions with one text share what is bound, and through that their programs. */
const byText = /* @__PURE__ */ new QuickLRU<string, Bound>({ maxSize: 32 });

export function bind(text: string): Bound {
  const bound = byText.get(text) ?? bindNames(parseFunction(text));
  byText.set(text, bound);
  return bound;
}
