// A typed trial with its sliders' values. Its text is compiled, and never evaluated.

import { type Seed, createRng, simulate, simulation } from "variates";
import { compile } from "variates/compile";
import type { Figure } from "../../../src/studies/results/content.js";
import { partsOf, textPartsOf } from "../../../src/studies/simulate/parts.js";

export interface Setting {
  text: string;
  params: Record<string, number>;
}

export interface Run extends Setting {
  n: number;
  seed: Seed;
}

export const trialsOf = ({ text, params }: Setting) => simulation(compile(text) as () => object, params);

const PILOT = 32;

/** The fields that the first few trials fill. It throws if one of those fails. */
export function fieldsIn(trials: ReturnType<typeof trialsOf>, seed: Seed): string[] {
  const { summary } = simulate(trials, { n: PILOT, rng: createRng(seed) });
  return [...partsOf(summary), ...textPartsOf(summary)].flatMap(({ fields }) => fields);
}

/** The stretch of lines in which two texts differ: the first's after a minus, and the second's after a plus. */
function differenceOf(first: string, second: string): string {
  const [old, now] = [first.split("\n"), second.split("\n")];
  while (old.length > 0 && old.at(-1) === now.at(-1)) {
    old.pop();
    now.pop();
  }
  const parting = old.findIndex((line, i) => line !== now[i]);
  const start = parting < 0 ? old.length : parting;
  const marked = (sign: string, lines: string[]): string[] => lines.slice(start).map((line) => `${sign} ${line}`);
  return [`From line ${start + 1}:`, ...marked("-", old), ...marked("+", now)].join("\n");
}

/** The texts that a report's foot holds. */
export function listingsOf(now: Setting, pinned?: Setting): Figure[] {
  if (!pinned || pinned.text === now.text) return [["The model", now.text]];
  return [
    ["How the model now (+) differs from the pinned one (-)", differenceOf(pinned.text, now.text)],
    ["The pinned model", pinned.text],
    ["The model now", now.text],
  ];
}
