// From text to a syntax tree: one function, and any constants and helpers before it.

import { type AnyNode, type Pattern, type Program, type Token, parse, tokTypes } from "acorn";
import { ALL_ARGUMENTS } from "../../core/distributions/base/compiled.js";
import { type Call, callOfProgram } from "./call.js";
import { DEEPEST, refusal, tooDeep } from "./errors.js";
import { type Found, mainFunctionOf } from "./main.js";
import { childrenOf } from "./tree.js";

export interface Parsed extends Found, Omit<Call, "text"> {
  readonly text: string;
  /** All of those, and the function. */
  readonly program: Program;
  /** What takes the parameters, where the function is a trial. */
  readonly parameters: Pattern | undefined;
}

const MOST_CHARACTERS = 1e5;

/** What may have to be put around a function's text. A nameless `function` is no statement, and a method is not even an expression. */
const SURROUNDINGS: readonly { before: string; after: string; sourceType: "module" | "script" }[] = [
  { before: "", after: "", sourceType: "module" },
  { before: "export default ", after: "", sourceType: "module" },
  { before: "(class {", after: "\n})", sourceType: "module" },
  // Outside a module, words such as `yield` and `public` may be names.
  { before: "(", after: "\n)", sourceType: "script" },
];

/** Places each node as it is in the text without what was put before it. */
function shift(root: AnyNode, by: number): void {
  const nodes = new Set([root]);
  for (const node of nodes) {
    node.start -= by;
    node.end -= by;
    for (const child of childrenOf(node)) nodes.add(child);
  }
}

const OPENING = [tokTypes.parenL, tokTypes.bracketL, tokTypes.braceL, tokTypes.dollarBraceL];
const CLOSING = [tokTypes.parenR, tokTypes.bracketR, tokTypes.braceR];

/** Follows the tokens, and refuses brackets that are nested too deep before the parser runs out of stack. */
function depthGuard(text: string): (token: Token) => void {
  let depth = 0;
  return (token) => {
    if (CLOSING.includes(token.type)) depth--;
    else if (OPENING.includes(token.type)) depth++;
    if (depth > 2 * DEEPEST) throw tooDeep({ text, node: token });
  };
}

function functionIn(text: string): Found {
  // The error is that of the reading which got furthest.
  let reached = -1,
    reason = "";
  for (const { before, after, sourceType } of SURROUNDINGS) {
    try {
      const found = mainFunctionOf(
        parse(before + text + after, { ecmaVersion: "latest", sourceType, ranges: true, onToken: depthGuard(text) }),
        before.includes("class"),
      );
      if (found && before) shift(found.node as AnyNode, before.length);
      if (found && (!before || found.before.length === 0)) return found;
      if (!before) reached = Infinity;
    } catch (error) {
      const { message, pos = 0 } = error as SyntaxError & { pos?: number };
      if (!(error instanceof SyntaxError)) throw error;
      if (Math.min(pos - before.length, text.length) <= reached) continue;
      reached = Math.min(pos - before.length, text.length);
      reason = `${message.replace(/ \(\d+:\d+\)$/, "")}; check the syntax`;
    }
  }
  if (reached === Infinity)
    throw refusal(
      { text, node: { start: 0 } },
      "the text must be one function, such as (x) => x * x, after any constants and helpers; or export one function, or one named `trial`",
    );
  throw refusal({ text, node: { start: reached } }, reason);
}

// eslint-disable-next-line no-restricted-syntax -- They are recognised, and not called.
const TAKE_ANY_NUMBER: readonly unknown[] = [Math.max, Math.min, Math.hypot];

/** The name by which a compiled function would call one of JavaScript's own. */
function builtInName(source: { name: string }): string | undefined {
  const holders = { "Math.": Math, "Number.": Number, "": { Number, Boolean, String, isFinite, isNaN } },
    [prefix] = Object.entries(holders).find(([, holder]) => Reflect.get(holder, source.name) === source) ?? [];
  return prefix === undefined ? undefined : prefix + source.name;
}

/** The text of a function. A built-in has none of its own. */
export function textOf(source: string | ((...args: never[]) => unknown)): string {
  if (typeof source === "string") return source;
  const name = builtInName(source),
    names = TAKE_ANY_NUMBER.includes(source) ? ALL_ARGUMENTS : ["x", "y"].slice(0, source.length).join(", ");
  return name ? `(${names}) => ${name}(${names})` : Function.prototype.toString.call(source);
}

export function parseFunction(text: string): Parsed {
  if (text.length > MOST_CHARACTERS)
    throw new RangeError(
      `compile: a function may have at most ${MOST_CHARACTERS} characters, got ${text.length}; pass its data in params`,
    );
  const start = { text, node: { start: 0 } };
  if (/\{\s*\[native code\]\s*\}\s*$/.test(text))
    throw refusal(start, "a built-in or bound function has no text; write it out", TypeError);
  const found = functionIn(text);
  const call = callOfProgram(found, text);
  if (call) return { ...call, ...parseFunction(`${text}\n;${call.text}`), parameters: found.node.params[0] };
  const { node, before } = found;
  const isAmongThem = before.some(({ start, end }) => start <= node.start && node.end <= end);
  const program = { type: "Program", body: isAmongThem ? before : [...before, node], start: 0, end: text.length };
  return { ...found, text, program: program as Program, parameters: node.params[1] };
}
