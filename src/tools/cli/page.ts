// `--out FILE.html`: the report of a run or a fit.

import type { Content, Figure } from "../../studies/results/content.js";
import type { Sink } from "./sink.js";

/** What the command knows of a run that its result does not. */
export interface Labels {
  readonly title: string;
  readonly foot: readonly Figure[];
  /** Whether the page may show more of the inputs than numbers and sizes. */
  readonly fullInputs?: boolean;
}

export const isPage = (out: string | undefined): out is string => out !== undefined && /\.html?$/i.test(out);

/** The drawing code is large, and is loaded only here. */
export async function writePage(
  sink: Sink,
  content: Content,
  { title, foot }: Labels,
  notes: readonly string[] = [],
): Promise<void> {
  const { printPage } = await import("../report/print.js"),
    read = Array.from(new Set(notes), (note): Figure => ["Read", note]);
  await sink.write(printPage({ ...content, title, foot: [...content.foot, ...foot, ...read] }));
}
