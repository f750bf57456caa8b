// What is wrong with a model, at the word that is wrong, and with advice that can be followed on this page. The compiler's own
// advice is for a program, which can pass `params` or do without `compile`.

import type { AnyNode, Identifier } from "acorn";
import { createDraw, createRng } from "variates";
import { type Bound, bind } from "../../../src/compile/bind/bind.js";
import { declaredParameters } from "../../../src/compile/syntax/declared.js";
import { childrenOf, isName } from "../../../src/compile/syntax/tree.js";
import { nearestName } from "../../../src/core/checks/spelling.js";

export interface Fault {
  readonly message: string;
  /** It is missing if no one word is at fault. */
  readonly word?: { readonly from: number; readonly to: number };
}

const DRAW = createDraw(createRng(0));
const isDraw = (name: string): boolean => name in DRAW && !(name in Function.prototype);

const KEYWORDS = ["const", "let", "var", "return", "function", "export", "else", "while", "throw"];

const wordOf = ({ start, end }: AnyNode): Fault["word"] => ({ from: start, to: end });

/** It gives nothing for a text that does not parse. */
function boundOf(text: string): Bound | undefined {
  try {
    return bind(text);
  } catch {
    return undefined;
  }
}

function parentsIn({ program }: Bound): Map<AnyNode, AnyNode> {
  const parents = new Map<AnyNode, AnyNode>(childrenOf(program).map((node) => [node, program]));
  for (const node of parents.keys()) for (const child of childrenOf(node)) parents.set(child, node);
  return parents;
}

/** The names in calls such as `pert(…)`, which make a distribution where `draw.pert(…)` makes a number. */
function familiesCalledIn(bound: Bound, parents: Map<AnyNode, AnyNode>): Identifier[] {
  return [...parents.keys()]
    .flatMap((node) => (node.type === "CallExpression" && node.callee.type === "Identifier" ? node.callee : []))
    .filter((callee) => isDraw(callee.name) && !bound.variables.has(callee))
    .sort((a, b) => a.start - b.start);
}

/** What takes an expression's value, directly or through the variable that is set to it. */
function usesOf(node: AnyNode, bound: Bound, parents: Map<AnyNode, AnyNode>): [user: AnyNode, value: AnyNode][] {
  const parent = parents.get(node) as AnyNode;
  if (parent.type !== "VariableDeclarator") return [[parent, node]];
  const variable = bound.variables.get(parent.id);
  return [...parents]
    .filter(([other]) => variable && other !== parent.id && bound.variables.get(other) === variable)
    .map(([other, user]) => [user, other]);
}

function needsNumber([user, value]: [AnyNode, AnyNode]): boolean {
  if (user.type === "CallExpression")
    return user.callee.type === "MemberExpression" && isName(user.callee.object, "Math");
  if (user.type === "AssignmentExpression") return user.operator !== "=";
  if (user.type === "LogicalExpression") return user.operator === "&&";
  return "test" in user ? user.test === value : "operator" in user;
}

const needsDistribution = ([user]: [AnyNode, AnyNode]): boolean =>
  user.type === "CallExpression" || user.type === "MemberExpression";

/**
 * The calls that lack their `draw.`. Some compile, as a distribution counts as true in an `if`. Once the compiler has met a
 * distribution in a number's place, any that nothing draws from is suspect.
 */
export function undrawnIn(text: string, isSuspected = false): Fault[] {
  const bound = boundOf(text);
  if (!bound) return [];
  const parents = parentsIn(bound);
  const undrawn = familiesCalledIn(bound, parents).filter((callee) => {
    const uses = usesOf(parents.get(callee) as AnyNode, bound, parents);
    return uses.some(needsNumber) || (isSuspected && !uses.some(needsDistribution));
  });
  return undrawn.map((callee) => ({
    message: `\`${callee.name}(…)\` gives no number; write draw.${callee.name}(…) to draw one`,
    word: wordOf(callee),
  }));
}

function unknownName(name: string, bound: Bound): Fault {
  const declared = Array.from(bound.variables.values(), (variable) => variable.name);
  const guess = isDraw(name) ? `draw.${name}` : nearestName(name, [...declared, "Math"]);
  const declare =
    name === "draw" ? "take it as the first argument, as in (draw) => …" : `declare it, as in const ${name} = 1`;
  const node = bound.freeNames.get(name);
  return {
    message: `\`${name}\` is not defined; ${guess ? `did you mean \`${guess}\`?` : declare}`,
    word: node && wordOf(node),
  };
}

const NOT_ON_THIS_PAGE = /\bparams\b|without compile/;

/** A reason is a fault and then ways out, parted by semicolons or by "or". */
function withOwnAdvice(reason: string): string {
  if (reason.startsWith("the text must be one function"))
    return "the model must end with its trial, such as (draw) => draw.normal(), or export it; remove any loop of trials or console.log, as this page runs the trials";
  const [fault, ...advice] = reason
    .replace("known from params", "written in the model")
    .replace(" in a compiled function", "")
    .split("; ");
  const possible = advice
    .map((ways) =>
      ways
        .split(", or ")
        .filter((way) => !NOT_ON_THIS_PAGE.test(way))
        .join(", or "),
    )
    .filter(Boolean);
  if (possible.length > 0 || !fault.endsWith("cannot be compiled")) return [fault, ...possible].join("; ");
  return `${fault}; remove it, or write it with numbers, arrays, plain objects and functions`;
}

/** Parameters that stand in the place of `draw`, or that have no default, as this page gives them no other value. */
function faultOfParameters(bound: Bound, reason: string): Fault | undefined {
  const [first] = bound.node.params;
  if (first && first.type !== "Identifier" && /^draw (has no|is used)/.test(reason))
    return { message: "a trial's parameters come second, as in (draw, { rate = 1 })", word: wordOf(first) };
  const [name] = (!bound.settings && declaredParameters(bound)?.required) || [];
  if (!name || !/NaN|undefined/.test(reason)) return undefined;
  const message = `\`${name}\` has no value; give it a default, as in ${name} = 1`;
  return { message, word: wordAt(bound.text, bound.parameters?.start ?? 0, message) };
}

/** The compiler's message ends with a line's number, that line or a part of it, and a caret. */
const EXCERPT = /, at line (\d+):\n {2}(.*)\n {2}( *)\^/;

/** It gives nothing for a place in another text. */
function offsetOf([, number, shown, indent]: RegExpExecArray, text: string): number | undefined {
  const lines = text.split("\n");
  const cut = Number(shown.startsWith("…"));
  const start = lines[Number(number) - 1]?.replace(/\p{C}/gu, " ").indexOf(shown.slice(cut)) ?? -1;
  const above = lines.slice(0, Number(number) - 1).reduce((sum, line) => sum + line.length + 1, 0);
  return start < 0 ? undefined : above + start + indent.length - cut;
}

/** A misspelt keyword reads as a name, so the parser stops only at the word after it. */
function misspeltKeyword(text: string, at: number): Fault | undefined {
  const [spaced = "", word = ""] = /([a-z]+) +$/i.exec(text.slice(Math.max(at - 40, 0), at)) ?? [];
  const keyword = KEYWORDS.includes(word) ? undefined : nearestName(word, KEYWORDS);
  const from = at - spaced.length;
  return keyword
    ? { message: `\`${word}\` is unknown; did you mean \`${keyword}\`?`, word: { from, to: from + word.length } }
    : undefined;
}

/** The word that a reason quotes, from a place on, or else what stands at that place. */
function wordAt(text: string, at: number, reason: string): Fault["word"] {
  const quoted = /`([\w$]+)`/.exec(reason)?.[1];
  const words = Array.from(text.slice(at).matchAll(/[\w$]+/g));
  const named = words.find(([word]) => word === quoted);
  if (named) return { from: at + named.index, to: at + named.index + named[0].length };
  const [standing = ""] = /^[\w$]+(\.[\w$]+)*|^./.exec(text.slice(at)) ?? [];
  return { from: at, to: at + standing.length };
}

function faultsOf(part: string, text: string): Fault[] {
  const excerpt = EXCERPT.exec(part);
  const reason = part.slice(0, excerpt?.index);
  const bound = boundOf(text);
  const [, unknown] = /^(.*) (?:is|are) from outside the function/.exec(reason) ?? [];
  if (unknown && bound) return unknown.split(", ").map((name) => unknownName(name.replaceAll("`", ""), bound));
  const undrawn = reason.includes("a distribution") ? undrawnIn(text, true) : [];
  if (undrawn.length > 0) return undrawn;
  const ofParameters = bound && faultOfParameters(bound, reason);
  if (ofParameters) return [ofParameters];
  const message = withOwnAdvice(reason);
  const at = excerpt ? offsetOf(excerpt, text) : undefined;
  // A fault of the whole trial, or of the whole text, is placed at its start.
  if (at === undefined || at === bound?.node.start || (at === 0 && !bound)) return [{ message }];
  return [(bound ? undefined : misspeltKeyword(text, at)) ?? { message, word: wordAt(text, at, reason) }];
}

/** The faults that an error of the library tells of. */
export function faultsIn(text: string, error: string): Fault[] {
  return error
    .replace(/^\w+: /, "")
    .split("\nAlso, ")
    .flatMap((part) => faultsOf(part, text));
}
