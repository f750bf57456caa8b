// A program on `Math.random` exports a function that takes no `draw`. This writes the trial that calls it with the parameters.

import type { AnyNode, ObjectExpression, Pattern } from "acorn";
import { type Found, resolved } from "./main.js";
import { childrenOf, isName } from "./tree.js";

export interface Call {
  readonly text: string;
  /** The object that the parameters are laid over. */
  readonly settings?: ObjectExpression;
  /** The names of the arguments, where each takes the parameter of its name, and no other parameter is passed. */
  readonly argumentNames?: readonly string[];
}

function usesMathRandom(node: AnyNode): boolean {
  if (node.type === "MemberExpression" && isName(node.object, "Math")) return isName(node.property, "random");
  if (node.type === "VariableDeclarator" && node.init && isName(node.init, "Math") && node.id.type === "ObjectPattern")
    return node.id.properties.some((part) => part.type === "Property" && isName(part.key, "random"));
  return childrenOf(node).some(usesMathRandom);
}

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

  if (first && first.type !== "AssignmentPattern") {
    const objects = exports.filter(({ local, value }) => local && value?.type === "ObjectExpression");
    return objects.length === 1 ? over(objects[0].local as string, objects[0].value) : over("{}", undefined);
  }
  const usual = first && resolved(first.right, firstValues);
  const names = node.params.map(optionalNameOf);
  if (first && (usual?.type === "ObjectExpression" || !names[0]))
    return over(`(${text.slice(first.right.start, first.right.end)})`, usual);
  return {
    text: callWith(names.map((name) => (name ? `_params?.${name}` : "undefined")).join(", ")),
    argumentNames: names.filter((name) => name !== undefined),
  };
}
