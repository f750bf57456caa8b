// The parameters that a trial's text names for itself, as in `(draw, { rate = 1.5, cap }) => …`.

import type { AnyNode } from "acorn";
import type { Parsed } from "./parse.js";
import { stringIn } from "./tree.js";

/** A value of the same kind as a default, where its form shows that. */
function exampleOf(node: AnyNode): unknown {
  if (node.type === "UnaryExpression" || node.type === "BinaryExpression")
    return "+-**/".includes(node.operator) ? 0 : undefined;
  return node.type === "ArrayExpression"
    ? node.elements.slice(0, 1).map((item) => item && exampleOf(item))
    : node.type === "Literal"
      ? node.value
      : stringIn(node);
}

interface Declared {
  readonly examples: Record<string, unknown>;
  readonly required: string[];
  /** As they are written. */
  readonly defaults: [name: string, text: string][];
}

/** It gives nothing if the trial takes its parameters whole. */
export function declaredParameters({ parameters, text }: Parsed): Declared | undefined {
  const second = parameters ?? { type: "ObjectPattern" as const, properties: [] };
  const pattern = second.type === "AssignmentPattern" ? second.left : second;
  if (pattern.type !== "ObjectPattern") return undefined;
  const examples: [string, unknown][] = [],
    required: string[] = [],
    defaults: Declared["defaults"] = [];
  for (const part of pattern.properties) {
    if (part.type !== "Property" || part.computed) return undefined;
    const name = part.key.type === "Identifier" ? part.key.name : String(exampleOf(part.key));
    examples.push([name, part.value.type === "AssignmentPattern" ? exampleOf(part.value.right) : undefined]);
    if (part.value.type !== "AssignmentPattern") required.push(name);
    else defaults.push([name, text.slice(part.value.right.start, part.value.right.end)]);
  }
  return { examples: Object.fromEntries(examples), required, defaults };
}
