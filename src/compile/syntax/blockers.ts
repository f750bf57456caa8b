// One error for all that keeps a function and its helpers from compiling.

import { adviceOnNames, objectionToName } from "./advice.js";
import { excerpt } from "./errors.js";
import type { Parsed } from "./parse.js";

const MOST_SHOWN = 12;

/** A function, and whether it has a name from outside. */
export interface Part {
  readonly parsed: Parsed;
  has(name: string): boolean;
}

/** `given` are the names in params. */
export function refuseBlockers(parts: readonly Part[], given: readonly string[]): void {
  const missing = parts.flatMap(({ parsed, has }) => [...parsed.freeNames].filter(([name]) => !has(name))),
    passable = missing.filter(([name]) => !objectionToName(name)),
    objections = parts.flatMap(({ parsed }) => parsed.objections);
  const blockers = [
    ...objections,
    ...missing.flatMap(([name, { place }]) => (objectionToName(name) ? { place, reason: objectionToName(name) } : [])),
  ];
  if (passable.length > 0) {
    const names = [...new Set(passable.map(([name]) => name))];
    blockers.push({
      place: passable[0][1].place,
      reason: adviceOnNames(
        names,
        passable.flatMap(([, { known }]) => known()),
        given,
      ),
    });
  }
  const distinct = blockers.filter(({ reason }, i) => blockers.findIndex((other) => other.reason === reason) === i);
  if (distinct.length === 0) return;
  const lines = distinct.slice(0, MOST_SHOWN).map(({ place, reason }) => `${reason}, at ${excerpt(place)}`);
  throw new (objections.length > 0 ? SyntaxError : ReferenceError)(`compile: ${lines.join("\nAlso, ")}`);
}
