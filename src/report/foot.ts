// What is needed to repeat a run.

import { counted } from "../checks/format.js";
import type { Origin } from "../streams/origin.js";
import type { Figure } from "./content.js";

/** So many items of an array or an object are shown, down to this depth. */
const [MOST_ITEMS, DEEPEST] = [24, 3];

const isDistribution = (value: object): boolean => "fingerprint" in value;

/** A value as JavaScript, cut short where it is long. */
export function textOf(value: unknown, depth = 0): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? String(value) : `${value}n`;
  if (typeof value === "function") return value.name ? `the function ${value.name}` : "a function";
  if (typeof value !== "object" || value === null || isDistribution(value) || value instanceof Date)
    return String(value);
  if (depth > DEEPEST) return "…";
  const isList = Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Set || value instanceof Map,
    items = isList ? Array.from(value as Iterable<unknown>) : Object.entries(value),
    shown = items.slice(0, MOST_ITEMS).map((item) => {
      if (isList) return textOf(item, depth + 1);
      const [name, inner] = item as [string, unknown];
      return `${name}: ${textOf(inner, depth + 1)}`;
    });
  const text = [...shown, ...(items.length > MOST_ITEMS ? [`… ${counted(items.length)} in all`] : [])].join(", ");
  return isList ? `[${text}]` : `{${text && ` ${text} `}}`;
}

export function settingsOf(entries: Iterable<readonly [string, unknown]>): Figure[] {
  return Array.from(entries, ([name, value]) => [name, textOf(value)]);
}

/** The parameters of a simulation, or the call that makes any other distribution. */
export function parametersOf(source: unknown): Figure[] {
  const { params, with: change } = source as { params?: object; with?: unknown };
  return change ? settingsOf(Object.entries(params ?? {})) : [["Distribution", String(source)]];
}

/** `unit` is what `n` counts. */
export function footOf({ seed, stream = 0, budget }: Origin, unit: string, n: number): Figure[] {
  const seedText =
      seed === undefined
        ? "not known, as the run was resumed from a checkpoint"
        : typeof seed === "object"
          ? `Uint8Array.of(${seed.join(", ")})`
          : textOf(seed),
    earlier = stream > 0 ? `, after ${counted(stream)} earlier ${stream > 1 ? "uses" : "use"} of the generator` : "";
  return [
    ["Seed", seedText + earlier],
    [unit, counted(n) + (budget === undefined || budget === n ? "" : `, with n: ${budget}`)],
  ];
}
