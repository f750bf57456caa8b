// The sliders that a trial's text asks for: `(draw, { rate = 1.5 /* 0 to 5 */ }) => …`.

import { type AnyNode, type Comment, parse, parseExpressionAt } from "acorn";
import type { Range } from "../page/form.js";

export interface Parameter {
  name: string;
  usual: number;
  range: Range;
}

const MOST = 40;

function numberOf(node: AnyNode): number {
  if (node.type === "UnaryExpression" && node.operator === "-") return -numberOf(node.argument);
  return node.type === "Literal" && typeof node.value === "number" ? node.value : NaN;
}

/** With no note, it runs from 0 to twice the default. Its steps are whole if all of its numbers are written so. */
function rangeOf(usual: number, written: string, note = ""): Range {
  const [, from = "", to = ""] = /(-?[\d.e]+) to (-?[\d.e]+)/.exec(note) ?? [],
    isNoted = Number(from) < Number(to);
  const [min, max] = isNoted
    ? [Number(from), Number(to)]
    : usual === 0
      ? [-1, 1]
      : [0, 2 * usual].sort((a, b) => a - b);
  const step = Number(`1e${Math.floor(Math.log10((max - min) / 50))}`),
    isWhole = Number.isInteger(usual) && !(written + from + to).includes(".") && max - min > 2;
  return [min, max, isWhole ? Math.max(step, 1) : step];
}

/** The function that a model ends with. One with no name is no statement, unless it is exported. */
function trialIn(text: string, comments: Comment[]): AnyNode {
  const options = { ecmaVersion: "latest", sourceType: "module", onComment: comments } as const;
  if (/^\s*function\s*\(/.test(text)) return parseExpressionAt(text, 0, options);
  const last = parse(text, options).body.findLast(({ type }) => type !== "EmptyStatement") as AnyNode;
  if (last.type === "VariableDeclaration") return last.declarations[0].init ?? last;
  return last.type === "ExpressionStatement"
    ? last.expression
    : last.type === "ExportDefaultDeclaration"
      ? last.declaration
      : last;
}

/** It gives nothing while the text does not parse. */
export function parametersOf(text: string): Parameter[] | undefined {
  const comments: Comment[] = [];
  let trial: AnyNode;
  try {
    trial = trialIn(text, comments);
  } catch {
    return undefined;
  }
  const second = "params" in trial ? trial.params[1] : undefined,
    pattern = second?.type === "AssignmentPattern" ? second.left : second;
  if (pattern?.type !== "ObjectPattern") return [];
  return pattern.properties.slice(0, MOST).flatMap((part, i) => {
    if (part.type !== "Property" || part.key.type !== "Identifier" || part.value.type !== "AssignmentPattern")
      return [];
    const { right } = part.value,
      usual = numberOf(right),
      end = pattern.properties[i + 1]?.start ?? pattern.end;
    const note = comments.find(({ start }) => start >= part.end && start < end)?.value;
    return Number.isFinite(usual)
      ? { name: part.key.name, usual, range: rangeOf(usual, text.slice(right.start, right.end), note) }
      : [];
  });
}
