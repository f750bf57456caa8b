// One error for all that keeps a function and its helpers from compiling.

import { adviceOnNames, objectionToName } from "../syntax/advice.js";
import { excerpt } from "../syntax/errors.js";
import type { Bound } from "./bind.js";

const MOST_SHOWN = 12;

/** A function, and whether it has a name from outside. */
export interface Part {
  readonly bound: Bound;
  has(name: string): boolean;
}

/** `given` are the names in params. */
export function refuseBlockers(parts: readonly Part[], given: readonly string[]): void {
  const objections = parts.flatMap(({ bound }) => bound.objections);
  const missing = parts.flatMap(({ bound, has }) =>
    [...bound.freeNames.values()]
      .filter(({ name }) => !has(name))
      .sort((x, y) => x.start - y.start)
      .map((node) => ({
        name: node.name,
        place: { text: bound.text, node },
        reason: objectionToName(node.name),
        bound,
      })),
  );
  const blockers = [...objections, ...missing.filter(({ reason }) => reason)];
  const passable = missing.filter(({ reason }) => !reason);
  if (passable.length > 0) {
    const known = [...new Set(passable.map(({ bound }) => bound))].flatMap(({ variables }) =>
      Array.from(variables.values(), ({ name }) => name),
    );
    const names = [...new Set(passable.map(({ name }) => name))];
    const others = known.filter((name) => !names.includes(name));
    blockers.push({ place: passable[0].place, reason: adviceOnNames(names, others, given) });
  }
  const distinct = blockers.filter(({ reason }, i) => blockers.findIndex((other) => other.reason === reason) === i);
  if (distinct.length === 0) return;
  const lines = distinct.slice(0, MOST_SHOWN).map(({ place, reason }) => `${reason}, at ${excerpt(place)}`);
  throw new (objections.length > 0 ? SyntaxError : ReferenceError)(`compile: ${lines.join("\nAlso, ")}`);
}
