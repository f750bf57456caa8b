// What `--trial` names: a function, or a method of a class. Its parameters' names come from its text, so that `--set` can give them.

import { type Expression, type Function as FunctionNode, type Pattern, parseExpressionAt } from "acorn";
import { show } from "../../core/checks/arguments.js";
import type { Export, Exports } from "../../hosts/parallel/exports.js";

type AnyFunction = ((...args: unknown[]) => unknown) & (new (...args: unknown[]) => Exports);

export interface Parameter {
  readonly name: string;
  /** Whether it comes before every parameter that has a default. */
  readonly isRequired: boolean;
  /** The fields that it takes from an object, if it is a pattern. */
  readonly fields?: readonly string[];
}

export interface Callable {
  readonly parameters: readonly Parameter[];
  /** The text of the function that gives the result. */
  readonly text: string;
  readonly call: (...args: unknown[]) => unknown;
}

/** The text of a method is no expression, unless it is in an object. That of a built-in function is none at all. */
function treeOf(fn: AnyFunction): Expression | undefined {
  for (const text of [`(${fn})`, `({ ${fn} })`]) {
    try {
      return parseExpressionAt(text, 0, {
        ecmaVersion: "latest",
        allowImportExportEverywhere: true,
        checkPrivateFields: false,
      });
    } catch {
      continue;
    }
  }
  return undefined;
}

function patternsOf(fn: AnyFunction): Pattern[] {
  const tree = treeOf(fn);
  if (tree?.type === "ObjectExpression") return (tree.properties[0] as { value: FunctionNode }).value.params;
  if (tree?.type !== "ClassExpression") return (tree as FunctionNode | undefined)?.params ?? [];
  const own = tree.body.body.find((member) => member.type === "MethodDefinition" && member.kind === "constructor");
  return own ? (own as { value: FunctionNode }).value.params : patternsOf(Object.getPrototypeOf(fn));
}

/** `before` parameters come earlier, which matters to the name of one that has none. */
function parametersOf(fn: AnyFunction, before = 0): Parameter[] {
  const patterns = patternsOf(fn);
  return Array.from({ length: Math.max(patterns.length, fn.length) }, (_, i): Parameter => {
    const given = patterns.at(i);
    const pattern = given?.type === "AssignmentPattern" ? given.left : given;
    const name = pattern?.type === "Identifier" ? pattern.name : `argument${before + i + 1}`;
    const isRequired = i < fn.length;
    if (pattern?.type !== "ObjectPattern") return { name, isRequired };
    const fields = pattern.properties.flatMap((each) => ("key" in each && "name" in each.key ? each.key.name : []));
    return { name, isRequired, fields };
  });
}

const methodsOf = (value: unknown): string[] =>
  Object.getOwnPropertyNames(Object(value).prototype ?? {}).filter((name) => name !== "constructor");

/** What a path such as `rules.bets` leads to, from the export that its first name is. */
export function follow(flag: string, first: Export, path: string): Export {
  let found = first;
  for (const field of path.split(".").slice(1)) {
    const holder: Exports = Object(found.value);
    if (!(field in holder)) {
      const names = [...Object.keys(holder), ...methodsOf(holder)].join(", ") || "none";
      throw new RangeError(`${flag}: ${path} has no ${show(field)} there; it has ${names}`);
    }
    found = { value: holder[field], holder };
  }
  return found;
}

/** Each call makes a new object. The constructor takes as many of the arguments as it declares, and the method takes the rest. */
function methodOfNew(Class: AnyFunction, name: string): Callable {
  const method = Class.prototype[name];
  const first = parametersOf(Class);
  return {
    parameters: [...first, ...parametersOf(method, first.length)],
    text: String(method),
    call: (...args) => Reflect.apply(method, new Class(...args.slice(0, first.length)), args.slice(first.length)),
  };
}

export function callableAt(first: Export, path: string): Callable {
  const dot = path.lastIndexOf(".");
  const name = path.slice(dot + 1);
  const owner = dot < 0 ? undefined : follow("--trial", first, path.slice(0, dot)).value;
  if (typeof owner === "function" && !Object.hasOwn(owner, name) && typeof owner.prototype?.[name] === "function")
    return methodOfNew(owner as AnyFunction, name);
  const { value, holder } = follow("--trial", first, path);
  if (typeof value !== "function") throw new TypeError(`--trial: ${path} must be a function, got ${show(value)}`);
  if (treeOf(value as AnyFunction)?.type === "ClassExpression") {
    const methods = methodsOf(value).map((method) => `${path}.${method}`);
    throw new TypeError(
      `--trial: ${path} is a class; name the method that plays a trial: ${methods.join(", ") || "it has none"}`,
    );
  }
  return { parameters: parametersOf(value as AnyFunction), text: String(value), call: value.bind(holder) };
}
