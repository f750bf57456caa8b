// The shapes of a function's arguments, for each of which it gets a program.

import type { AnyNode } from "acorn";
import { isRecord, wrongType } from "../checks/arguments.js";
import { typedKind } from "../checks/arrays.js";
import * as families from "../distributions/families/index.js";
import type { Parsed } from "./syntax/parse.js";
import { childrenOf } from "./syntax/tree.js";
import { LONGEST_ARRAY } from "./values/lists.js";

/** What an argument is like. Its numbers come one after another in a row of inputs. */
export type Shape =
  | "number"
  | "boolean"
  | "undefined"
  | "draw"
  | "draw under a design"
  | { row: number }
  | { items: Shape[] }
  | { fields: [string, Shape][] };

/** The shape of an argument of a direct call. Its numbers are added to `numbers`. */
export function shapeOf(argument: unknown, numbers: number[], depth = 0): Shape {
  if (argument === undefined) return "undefined";
  if (typeof argument === "number" || typeof argument === "boolean") {
    numbers.push(Number(argument));
    return typeof argument as Shape;
  }
  const length = (argument as unknown[] | null)?.length ?? 0,
    fits = depth < 8 && numbers.length < 4 * LONGEST_ARRAY && !(length > LONGEST_ARRAY);
  if (fits && typedKind(argument)) {
    numbers.push(...(argument as Float64Array));
    return { row: length };
  }
  if (fits && Array.isArray(argument))
    return { items: Array.from(argument, (item) => shapeOf(item, numbers, depth + 1)) };
  if (fits && isRecord(argument))
    return { fields: Object.entries(argument).map(([name, item]) => [name, shapeOf(item, numbers, depth + 1)]) };
  throw wrongType(
    "a compiled function",
    "each argument",
    `a number, a boolean, or an array or object of up to ${LONGEST_ARRAY} of those`,
    argument,
  );
}

const isName = (node: AnyNode, name: string): boolean => node.type === "Identifier" && node.name === name;
const isDrawsOwn = (key: AnyNode): boolean =>
  key.type === "Identifier" && (key.name === "choice" || key.name in families);

function isUsedAsDraw(node: AnyNode, name: string): boolean {
  if (node.type === "CallExpression" && isName(node.callee, name)) return true;
  if (node.type === "MemberExpression" && isName(node.object, name) && !node.computed) return isDrawsOwn(node.property);
  return childrenOf(node).some((child) => isUsedAsDraw(child, name));
}

function shapeOfPattern(node: AnyNode | null): Shape {
  if (node?.type === "ArrayPattern") return { items: node.elements.map(shapeOfPattern) };
  if (node?.type !== "ObjectPattern") return "number";
  const named = node.properties.flatMap((part) => (part.type === "Property" ? [part] : []));
  return { fields: named.map(({ key, value }) => ["name" in key ? key.name : "", shapeOfPattern(value)]) };
}

/** The shapes that a function's text suggests: a `draw`, or numbers in the form of its patterns. */
export function guessShapes({ node }: Parsed, hasParams: boolean): Shape[] {
  const [first] = node.params;
  const isTrial =
    first?.type === "ObjectPattern"
      ? first.properties.every((part) => part.type === "Property" && isDrawsOwn(part.key))
      : first?.type === "Identifier" && (first.name === "draw" || isUsedAsDraw(node.body, first.name));
  if (isTrial) return ["draw"];
  return node.params.slice(0, hasParams ? Math.max(1, node.params.length - 1) : undefined).map(shapeOfPattern);
}
