// Checks of the distributions that another is built from.

import { checkNumber, wrongType } from "../../checks/arguments.js";
import { FINITE } from "../../checks/rules.js";
import { onValues } from "./finite.js";
import { type Source, checkSource } from "./source.js";

/** A distribution, where a number stands for the constant. */
export function checkPart(call: string, name: string, part: unknown): Source {
  return typeof part === "number" ? onValues([checkNumber(call, name, FINITE, part)]) : checkSource(call, name, part);
}

export function checkSources(call: string, name: string, sources: unknown, most: number): Source[] {
  if (!Array.isArray(sources)) throw wrongType(call, name, "an array of distributions", sources);
  if (sources.length === 0 || sources.length > most) {
    throw new RangeError(`${call}: ${name} must have from 1 to ${most} entries, got ${sources.length}`);
  }
  return Array.from(sources, (source, i) => checkPart(call, `${name}[${i}]`, source));
}
