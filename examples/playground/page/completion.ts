// What the editor offers: the families after `draw.`, and the parameters inside a family's braces.

import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { catalogue, createDraw, createRng } from "variates";

const ENTRIES = catalogue();
const DRAW = createDraw(createRng(0));

const DRAWS: Completion[] = [
  ...ENTRIES.filter(({ name }) => name in DRAW).map(({ name, summary, parameters }) => ({
    label: name,
    detail: parameters
      .filter(({ numeric, required }) => numeric || required)
      .map((each) => each.name)
      .join(", "),
    info: summary,
  })),
  { label: "choice", detail: "items, weights", info: "One item, in proportion to its weight" },
];

/** The call of a family whose braces are still open, and what stands in them. */
const OPEN_CALL = /(\w+)\(\s*\{((?:[^{}]|\{[^{}]*\})*)$/;

function parametersAfter(before: string): Completion[] {
  const [, family, inside = ""] = OPEN_CALL.exec(before) ?? [];
  const outer = inside.replace(/\([^()]*\)|\[[^[\]]*\]/g, "");
  const given = outer.split(",").map((part) => /\w*/.exec(part.trim())?.[0]);
  if (/[([]/.test(outer) || !/(^|,)\s*$/.test(outer)) return [];
  const { parameters = [] } = ENTRIES.find(({ name }) => name === family) ?? {};
  return parameters
    .filter(({ name }) => !given.includes(name))
    .map(({ name, description, default: usual }, i) => ({
      label: name,
      apply: `${name}: `,
      detail: usual === undefined ? undefined : `= ${usual}`,
      info: description,
      boost: -i,
    }));
}

/** Enter takes what is offered. So unless it is asked for, nothing is offered where a line may end: before a name, or after a whole one. */
export function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
  const text = state.sliceDoc(Math.max(pos - 500, 0), pos);
  const before = text.replace(/\w*$/, "");
  const word = text.slice(before.length);
  const isDraw = /\bdraw\.$/.test(before);
  const options = isDraw ? DRAWS : parametersAfter(before);
  const mayEndLine = word === "" ? !isDraw : options.some(({ label }) => label === word);
  return options.length > 0 && (explicit || !mayEndLine) ? { from: pos - word.length, options } : null;
}
