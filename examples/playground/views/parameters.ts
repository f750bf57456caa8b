// The sliders that a trial's text asks for: `(draw, { rate = 1.5 /* 0 to 5 */ }) => …`. They come from the compiler's own
// parse, so a text that compiles never meets the sliders of another.

import type { AnyNode, ObjectExpression, ObjectPattern } from "acorn";
import { type Parsed, parseFunction } from "../../../src/compile/syntax/parse.js";
import { isFunction, stringIn } from "../../../src/compile/syntax/tree.js";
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

const presetOf = (node: AnyNode): AnyNode | undefined => (node.type === "AssignmentPattern" ? node.right : undefined);

/** The text between one of some parts and the next, or the `end` of them all. */
function textAfter(parts: readonly AnyNode[], i: number, end: number, text: string): string {
  return text.slice(parts[i].end, parts[i + 1]?.start ?? end);
}

/** What stands before a spread is left out, as that may replace it. */
function defaultsIn({ type, properties, end }: ObjectPattern | ObjectExpression, text: string): Default[] {
  const lastSpread = properties.findLastIndex((part) => part.type === "SpreadElement");
  return properties.flatMap((part, i) => {
    if (part.type !== "Property" || part.computed || i < lastSpread) return [];
    return {
      name: part.key.type === "Identifier" ? part.key.name : stringIn(part.key),
      value: type === "ObjectPattern" ? presetOf(part.value) : part.value,
      after: textAfter(properties, i, end - 1, text),
    };
  });
}

/** Those of a program that takes its settings one by one, as in `play(shots = 20)`. */
function argumentsOf({ exports, parameters, text }: Parsed): Default[] {
  const functions = exports.flatMap(({ value }) => (isFunction(value) ? value : []));
  const program = functions.find(({ params }) => parameters && params[0]?.start === parameters.start);
  return (program?.params ?? []).map((part, i, all) => ({
    name: part.type === "AssignmentPattern" && part.left.type === "Identifier" ? part.left.name : undefined,
    value: presetOf(part),
    after: textAfter(all, i, program?.body.start ?? part.end, text),
  }));
}

/** What a program has as its settings comes before the defaults of the function that takes them. */
function defaultsOf(parsed: Parsed): Default[] {
  const { parameters, settings, argumentNames, text } = parsed;
  if (argumentNames && !settings) return argumentsOf(parsed);
  const pattern = parameters?.type === "AssignmentPattern" ? parameters.left : parameters;
  const own = pattern?.type === "ObjectPattern" ? defaultsIn(pattern, text) : [];
  if (!settings) return own;
  const given = defaultsIn(settings, text);
  const isWhollyKnown = given.length === settings.properties.length;
  return [...given, ...own.filter(({ name }) => isWhollyKnown && !given.some((other) => other.name === name))];
}

const HOW_TO_GET_ONE =
  "A number gets a slider if it is in the one object that the program exports, as in export const settings = { rate: 1 }.";

/** The sliders, and for a program with none, how to get one. It gives nothing while the text does not parse. */
export function parametersOf(text: string): { parameters: Parameter[]; notice: string } | undefined {
  let parsed: Parsed;
  try {
    parsed = parseFunction(text);
  } catch {
    return undefined;
  }
  const defaults = defaultsOf(parsed);
  const all = defaults.flatMap(({ name, value, after }) => {
    const usual = numberOf(value);
    // One slider cannot stand for two defaults of one name.
    const isAlone = defaults.filter((other) => other.name === name).length === 1;
    if (name === undefined || !value || !Number.isFinite(usual) || !isAlone) return [];
    return { name, usual, ...sliderOf(usual, text.slice(value.start, value.end), after) };
  });
  const isBare = all.length === 0 && parsed.exports.length > 0;
  return { parameters: all.slice(0, MOST), notice: isBare ? HOW_TO_GET_ONE : "" };
}
