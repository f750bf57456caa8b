// CodeMirror, following the page's colours, with the compiler's errors marked in place.

import { autocompletion } from "@codemirror/autocomplete";
import { javascript } from "@codemirror/lang-javascript";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { tags } from "@lezer/highlight";
import { EditorView, minimalSetup } from "codemirror";
import { complete } from "./completion.js";

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--ours)" },
  { tag: [tags.number, tags.bool, tags.string], color: "var(--exact)" },
  { tag: tags.comment, color: "var(--muted)" },
]);

export class Editor {
  readonly #view: EditorView;

  constructor(onChange: (text: string) => void, signal: AbortSignal) {
    this.#view = new EditorView({
      extensions: [
        minimalSetup,
        javascript(),
        autocompletion({ override: [complete], icons: false }),
        syntaxHighlighting(COLOURS),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "One trial" }),
        EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
      ],
    });
    this.node.addEventListener("input", (event) => event.stopPropagation());
    signal.addEventListener("abort", () => this.#view.destroy());
  }

  get node(): HTMLElement {
    return this.#view.dom;
  }

  set text(insert: string) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
  }

  /** The compiler's message ends with a line's number, that line or a part of it, and a caret. */
  #placeOf(message: string): Diagnostic[] {
    const [, number, shown, indent] = /line (\d+):\n {2}(.*)\n {2}( *)\^/.exec(message) ?? [],
      { doc } = this.#view.state;
    if (!(Number(number) <= doc.lines)) return [];
    const line = doc.line(Number(number)),
      cut = Number(shown.startsWith("…")),
      column = line.text.replace(/\p{C}/gu, " ").indexOf(shown.slice(cut)) + indent.length - cut;
    const from = line.from + Math.min(Math.max(column, 0), line.length),
      length = /^[\w$]+|^./.exec(doc.sliceString(from, line.to))?.[0].length ?? 0;
    return [{ from, to: from + length, severity: "error", message: message.split("\n")[0] }];
  }

  /** An empty message clears the mark. */
  mark(message: string): void {
    this.#view.dispatch(setDiagnostics(this.#view.state, this.#placeOf(message)));
  }
}
