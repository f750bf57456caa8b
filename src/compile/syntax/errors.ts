// Errors that point at a place in a function's text.

import type { Node } from "acorn";

/** A node of the syntax tree, with the text that it is part of. */
export interface Place {
  readonly text: string;
  readonly node: Pick<Node, "start">;
}

/** A minified function is one long line, so only this much is shown on each side of the place. */
const REACH = 60;

/** The line's number, the line, and a caret under the place. */
export function excerpt({ text, node }: Place): string {
  const at = Math.min(Math.max(node.start, 0), text.length);
  const lines = text.slice(0, at).split("\n"),
    whole = lines[lines.length - 1];
  const before = whole.length > REACH ? `…${whole.slice(-REACH)}` : whole.trimStart(),
    after = text.slice(at, at + REACH).split(/\r?\n/)[0];
  const line = (before + after).replace(/\p{C}/gu, " ");
  return `line ${lines.length}:\n  ${line}\n  ${" ".repeat(before.length)}^`;
}

/** The error for what cannot be compiled. `reason` ends with the way out. */
export function refusal(place: Place, reason: string, Kind: ErrorConstructor = SyntaxError): Error {
  return new Kind(`compile: ${reason}, at ${excerpt(place)}`);
}

export const DEEPEST = 200;

export function tooDeep(place: Place): Error {
  return refusal(place, `a function may be nested at most ${DEEPEST} deep; name some of its parts`, RangeError);
}
