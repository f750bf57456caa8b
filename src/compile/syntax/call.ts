// A program on `Math.random` exports a function that takes no `draw`. This writes the trial that calls it with the parameters.

import type { AnyNode, Literal, ObjectExpression, Pattern } from "acorn";
import { type Found, resolved } from "./main.js";
import { childrenOf, isName } from "./tree.js";

export interface Call {
  readonly text: string;
  /** The object whose fields the parameters replace, for all the text that reads it. */
  readonly settings?: ObjectExpression;
  /** The names of the arguments, where each takes the parameter of its name, and no other is passed. */
  readonly argumentNames?: readonly string[];
}

function usesMathRandom(node: AnyNode): boolean {
  if (node.type === "MemberExpression" && isName(node.object, "Math")) return isName(node.property, "random");
  if (node.type === "VariableDeclarator" && node.init && isName(node.init, "Math") && node.id.type === "ObjectPattern")
    return node.id.properties.some((part) => part.type === "Property" && isName(part.key, "random"));
  return childrenOf(node).some(usesMathRandom);
}

/** The name of a field, if it is written out. */
export const fieldNameOf = (part: ObjectExpression["properties"][number]): string | undefined =>
  part.type === "Property" && !part.computed
    ? String("name" in part.key ? part.key.name : (part.key as Literal).value)
    : undefined;

const optionalNameOf = (pattern: Pattern): string | undefined =>
  pattern.type === "AssignmentPattern" && pattern.left.type === "Identifier" ? pattern.left.name : undefined;

/**
 * Its first argument gets the parameters, laid over its default, or if it has none over the one object that the text exports.
 * Arguments with other defaults, such as numbers, each get the parameter of their name.
 */
export function callOfProgram({ node, before, exports, firstValues }: Found, text: string): Call | undefined {
  const own = exports.find(({ value }) => value === node)?.local;
  const [first, ...others] = node.params;
  const mayTakeDraw = (first && isName(first, "draw")) || others.some(({ type }) => type !== "AssignmentPattern");
  if (!own || mayTakeDraw || !before.some(usesMathRandom)) return undefined;
  const callWith = (args: string): string => `(_draw, _params) => ${own}(${args})`;
  const over = (defaults: string, settings: AnyNode | undefined): Call => ({
    text: callWith(`{ ...${defaults}, ..._params }`),
    settings: settings?.type === "ObjectExpression" ? settings : undefined,
  });

  const objects = exports.filter(({ local, value }) => local && value?.type === "ObjectExpression");
  const only = objects.length === 1 ? objects[0] : undefined;
  if (!first) return { text: callWith(""), settings: only?.value as Call["settings"], argumentNames: [] };
  if (first.type !== "AssignmentPattern") return over(only?.local ?? "{}", only?.value);
  const usual = resolved(first.right, firstValues);
  const names = node.params.map(optionalNameOf);
  if (usual?.type === "ObjectExpression" || !names[0])
    return over(`(${text.slice(first.right.start, first.right.end)})`, usual);
  return {
    text: callWith(names.map((name) => (name ? `_params?.${name}` : "undefined")).join(", ")),
    argumentNames: names.filter((name) => name !== undefined),
  };
}
