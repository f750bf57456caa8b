// Things that a user names in an object, such as scenarios and inputs.

import { isRecord, wrongType } from "../../core/checks/arguments.js";
import { Source } from "../../core/distributions/base/source.js";

/** Its entries. A model's JSON holds those, since a name such as "family" would mean something else there. */
export function entriesOf(
  call: string,
  name: string,
  given: unknown,
  example: string,
  least: number,
  most: number,
): [string, unknown][] {
  if (!isRecord(given) || given instanceof Source) throw wrongType(call, name, `an object such as ${example}`, given);
  const entries = Object.entries(given);
  if (entries.length < least || entries.length > most)
    throw new RangeError(`${call}: ${name} must have from ${least} to ${most} entries, got ${entries.length}`);
  return entries;
}

/** The inverse of `entriesOf`, for entries that come from JSON. */
export function objectOf(name: string, entries: unknown): Record<string, unknown> {
  if (!Array.isArray(entries) || !entries.every((entry) => Array.isArray(entry) && typeof entry[0] === "string"))
    throw wrongType("fromJSON", name, "an array of names with their values", entries);
  return Object.fromEntries(entries);
}
