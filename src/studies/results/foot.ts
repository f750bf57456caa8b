// What is needed to repeat a run.

import { counted } from "../../core/checks/format.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import type { Origin } from "./origin.js";
import type { Figure } from "./content.js";
import { briefText, fullText } from "./inputs.js";

/** What a result was made from, and what the reader of its report has asked for. */
export interface Provenance extends Origin {
  readonly fullInputs?: boolean;
  /** The output to lead with. */
  readonly main?: string;
}

export type Input = readonly [name: string, value: unknown];

export function settingsOf(inputs: Iterable<Input>, fullInputs = false): Figure[] {
  return Array.from(inputs, ([name, value]) => [name, fullInputs ? fullText(value) : briefText(value)]);
}

/** The parameters of a simulation, or any other distribution itself. */
export function inputsOf(source: unknown): Input[] {
  const { params, with: change } = source as { params?: object; with?: unknown };
  return change ? Object.entries(params ?? {}) : [["Distribution", source]];
}

/** The parameters that a compiled function was given. */
export function compiledInputsOf(fn: unknown): Input[] {
  return Object.entries(compiledOf(fn)?.params ?? {});
}

/** A seed is shown whatever its type, as no run can be repeated without it. */
export function seedText(seed: Origin["seed"]): string {
  if (seed === undefined) return "not known, as the run was resumed from a checkpoint";
  return typeof seed === "object" ? `Uint8Array.of(${seed.join(", ")})` : fullText(seed);
}

/** `unit` is what `n` counts. */
export function footOf({ seed, stream = 0, budget }: Origin, unit: string, n: number): Figure[] {
  const earlier = stream > 0 ? `, after ${counted(stream, "earlier use")} of the generator` : "";
  return [
    ["Seed", seedText(seed) + earlier],
    [unit, counted(n) + (budget === undefined || budget === n ? "" : `, with n: ${budget}`)],
  ];
}
