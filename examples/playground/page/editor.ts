// CodeMirror, following the page's colours, with the compiler's errors marked in place.

import { autocompletion } from "@codemirror/autocomplete";
import { javascript } from "@codemirror/lang-javascript";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { EditorView, minimalSetup } from "codemirror";
import type { Fault } from "../jobs/faults.js";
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
        lineNumbers(),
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

  /** Underlines those that have a place, and clears all other marks. */
  mark(faults: readonly Fault[]): void {
    const marks = faults.flatMap(({ word, message }) => (word ? { ...word, severity: "error" as const, message } : []));
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }
}
