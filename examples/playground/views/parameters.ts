// The sliders that a trial's text asks for: `(draw, { rate = 1.5 /* 0 to 5 */ }) => …`. They come from the compiler's own
// parse, so a text that compiles never meets the sliders of another.

import type { AnyNode, ObjectExpression, ObjectPattern } from "acorn";
import { type Parsed, parseFunction } from "../../../src/compile/syntax/parse.js";
import { stringIn } from "../../../src/compile/syntax/tree.js";
import { type Slider, sliderOf } from "./ranges.js";

export interface Parameter extends Slider {
  name: string;
  usual: number;
}

/** A name that the text gives a value. */
interface Default {
  name: string | undefined;
  value: AnyNode | undefined;
  /** All that stands between it and the next: a comma, and any comment. */
  after: string;
}

const MOST = 40;

function numberOf(node: AnyNode | undefined): number {
  if (node?.type === "UnaryExpression" && node.operator === "-") return -numberOf(node.argument);
  return node?.type === "Literal" && typeof node.value === "number" ? node.value : NaN;
}

function defaultsIn(object: ObjectPattern | ObjectExpression, text: string): Default[] {
  return object.properties.flatMap((part, i) => {
    if (part.type !== "Property" || part.computed) return [];
    const { key, value } = part;
    const preset = value.type === "AssignmentPattern" ? value.right : undefined;
    return {
      name: key.type === "Identifier" ? key.name : stringIn(key),
      value: object.type === "ObjectPattern" ? preset : value,
      after: text.slice(part.end, object.properties[i + 1]?.start ?? object.end - 1),
    };
  });
}

/** What a program exports as its settings comes before the defaults of the function that takes them. */
function defaultsOf({ parameters, settings, text }: Parsed): Default[] {
  const pattern = parameters?.type === "AssignmentPattern" ? parameters.left : parameters;
  const exported = settings ? defaultsIn(settings, text) : [];
  const own = pattern?.type === "ObjectPattern" ? defaultsIn(pattern, text) : [];
  return [...exported, ...own.filter(({ name }) => !exported.some((other) => other.name === name))];
}

/** It gives nothing while the text does not parse. */
export function parametersOf(text: string): Parameter[] | undefined {
  let defaults: Default[];
  try {
    defaults = defaultsOf(parseFunction(text));
  } catch {
    return undefined;
  }
  const parameters = defaults.flatMap(({ name, value, after }) => {
    const usual = numberOf(value);
    // One slider cannot stand for two defaults of one name.
    const isAlone = defaults.filter((other) => other.name === name).length === 1;
    if (name === undefined || !value || !Number.isFinite(usual) || !isAlone) return [];
    return { name, usual, ...sliderOf(usual, text.slice(value.start, value.end), after) };
  });
  return parameters.slice(0, MOST);
}
