// Finds the field that a user names. Trials may yet bring one that none has had, so a name is refused only where the results so far rule it out.

import { show, wrongValue } from "../../core/checks/arguments.js";
import { named } from "../results/text.js";
import type { Statistic } from "./output.js";
import type { Outputs } from "./outputs.js";
import { type Place, isContainer, joinField, rowAt } from "./table/index.js";

function firstTrialWith(place: Place): number {
  const columns = place.all().flatMap((each) => each.columns);
  return columns.reduce(
    (first, column) => (column.length > 0 ? Math.min(first, rowAt(column.view(), 0)) : first),
    Infinity,
  );
}

/** Whether later trials may put a new field within a place. An object may get one if it is a tally, whose keys came one by one. */
function isOpen(place: Place): boolean {
  if (place.content === "number") return false;
  if (place.content !== "object") return true;
  const first = firstTrialWith(place);
  return place.children.length === 0 || place.children.some((child) => firstTrialWith(child) > first);
}

function isWithin(field: string, { field: outer }: Place): boolean {
  return field === outer || field.startsWith(joinField(outer, "")) || field.startsWith(`${outer}[`);
}

function mayCome(field: string, place: Place): boolean {
  const inner = place.children.find((child) => isWithin(field, child));
  if (inner) return mayCome(field, inner);
  return field === place.field ? place.content === undefined : isOpen(place);
}

/** The error for a field that none of some runs has. */
export function unknownField(call: string, name: string, runs: readonly Outputs[], field: unknown): RangeError {
  const places = runs.flatMap((outputs) => outputs.places.root.all());
  const text = places.find((place) => place.content === "text" && place.field === (field ?? ""));
  const example = text && show(joinField(text.field, text.values?.names[0] ?? ""));
  if (example) return wrongValue(call, name, `a number or the share of one name, such as ${example}`, field);
  const fields = new Set(runs.flatMap((outputs) => [...outputs.numbers().fields, ...outputs.shares().fields]));
  return wrongValue(
    call,
    name,
    fields.size > 0 ? `one of ${named([...fields])}` : "a field that some trial had",
    field,
  );
}

/** The statistic of a field, or nothing if it may yet come. It is the result itself by default. */
export function checkField(call: string, name: string, outputs: Outputs, field?: string): Statistic | undefined {
  const isText = field === undefined && outputs.places.root.content === "text";
  const found = isText ? undefined : outputs.find(field ?? "");
  if (found || (!outputs.isFixed && mayCome(field ?? "", outputs.places.root))) return found;
  throw unknownField(call, name, [outputs], field);
}

/** The statistic of a field that some trial has had. */
export function requireField(call: string, name: string, outputs: Outputs, field: unknown): Statistic {
  const found = typeof field === "string" ? outputs.find(field) : undefined;
  if (found && found.kept().values.some((value) => value !== 0)) return found;
  throw unknownField(call, name, [outputs], field);
}

/** A trial with no `return` is a mistake, where one that is undefined now and then has a missing value. */
export function checkReturns({ places: { root }, n }: Outputs): void {
  if (n > 0 && isContainer(root.content) && root.children.length === 0 && root.columns.length === 1)
    throw new TypeError(
      `simulation: every trial returned an empty ${root.content === "map" ? "Map" : root.content}, so there is nothing to summarise`,
    );
  if (n > 0 && root.content === undefined && root.columns.every(({ kind }) => kind === "undefined"))
    throw new TypeError("simulation: every trial returned undefined; return its result, or null where it has none");
}
