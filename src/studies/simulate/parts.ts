// A result's summaries as a reader sees them: single numbers, fields of text, and paths of either.

import type { Summary } from "../statistics/summary.js";
import { type NameSummaries, areNames } from "./shares.js";
import { joinField } from "./table/index.js";

export interface Part<S = Summary> {
  /** Such as "total", "wealth" or "years[].price". */
  readonly name: string;
  /** One for a single value, and one for each step of a path. */
  readonly fields: readonly string[];
  readonly summaries: readonly S[];
  /** For a path, the index of each step. */
  readonly steps?: readonly number[];
}

/** A shorter array is a few separate values. */
const SHORTEST_PATH = 5;

export const isSummary = (tree: unknown): tree is Summary => typeof (tree as Summary).quantile === "function";

export const isPath = ({ steps }: Part<unknown>): boolean => steps !== undefined;

function entriesOf(tree: unknown): [string, unknown][] {
  return tree instanceof Map ? [...tree] : Object.entries(tree as object);
}

/** An array in which enough items have a field is a path of each field that comes again. */
function withPaths<S>(items: readonly Part<S>[][], name: string): Part<S>[] {
  if (items.some((parts) => parts.some(isPath))) return items.flat();
  const byEnding = new Map<string, [step: number, part: Part<S>][]>();
  items.forEach((parts, step) => {
    for (const part of parts) {
      const ending = part.name.slice(`${name}[${step}]`.length);
      if (!byEnding.has(ending)) byEnding.set(ending, []);
      byEnding.get(ending)?.push([step, part]);
    }
  });
  const long = [...byEnding].filter(([, found]) => found.length > 1);
  if (!long.some(([, found]) => found.length >= SHORTEST_PATH)) return items.flat();
  const onPaths = new Set(long.flatMap(([, found]) => found.map(([, part]) => part)));
  const paths = long.map(([ending, found]) => ({
    name: ending ? `${name}[]${ending}` : name,
    fields: found.map(([, part]) => part.name),
    summaries: found.map(([, part]) => part.summaries[0]),
    steps: found.map(([step]) => step),
  }));
  return [...paths, ...items.flat().filter((part) => !onPaths.has(part))];
}

function partsWhere<S>(isWanted: (tree: unknown) => tree is S, tree: unknown, name: string): Part<S>[] {
  if (isWanted(tree)) return [{ name, fields: [name], summaries: [tree] }];
  if (isSummary(tree) || areNames(tree)) return [];
  if (!Array.isArray(tree))
    return entriesOf(tree).flatMap(([key, inner]) => partsWhere(isWanted, inner, joinField(name, key)));
  const items = tree.map((inner, i) => partsWhere(isWanted, inner, `${name}[${i}]`));
  return withPaths(items, name);
}

/** The numbers of a result's summary. */
export function partsOf(summary: unknown): Part[] {
  return partsWhere(isSummary, summary, "");
}

export function textPartsOf(summary: unknown): Part<NameSummaries>[] {
  return partsWhere(areNames, summary, "");
}

/** A result's summary with something else for each `Summary`, and with objects for its Maps. */
export function mapSummaries(tree: unknown, replace: (summary: Summary) => unknown): unknown {
  if (isSummary(tree)) return replace(tree);
  if (Array.isArray(tree)) return tree.map((inner) => mapSummaries(inner, replace));
  return Object.fromEntries(entriesOf(tree).map(([key, inner]) => [key, mapSummaries(inner, replace)]));
}

/** At most so many of the numbers below `count`, evenly spaced, with the first and the last. */
export function evenlyAmong(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, i) => (length > 1 ? Math.round((i * (count - 1)) / (length - 1)) : 0));
}
