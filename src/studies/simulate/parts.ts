// A result's summaries as a reader sees them: single numbers, and paths.

import type { Summary } from "../statistics/summary.js";

export interface Part<S extends Summary = Summary> {
  /** Such as "total", "wealth" or "years[].price". */
  readonly name: string;
  /** One for a number, and one for each step of a path. */
  readonly fields: readonly string[];
  readonly summaries: readonly S[];
}

/** A shorter array is a few separate numbers. */
const SHORTEST_PATH = 5;

const isSummary = (tree: unknown): tree is Summary => typeof (tree as Summary).quantile === "function";

export const isPath = ({ fields }: Part): boolean => fields.length > 1;

/** An array of objects with the same numbers is a path of each. */
function pathsOf<S extends Summary>(steps: readonly Part<S>[][], name: string): Part<S>[] | undefined {
  const endings = steps.map((parts, i) => parts.map((part) => part.name.slice(`${name}[${i}]`.length))),
    isAlike = steps.every((parts, i) => !parts.some(isPath) && endings[i].join() === endings[0].join());
  if (steps.length < SHORTEST_PATH || !isAlike) return undefined;
  return endings[0].map((ending, j) => ({
    name: ending ? `${name}[]${ending}` : name,
    fields: steps.map((parts) => parts[j].name),
    summaries: steps.map((parts) => parts[j].summaries[0]),
  }));
}

export function partsOf<S extends Summary = Summary>(tree: unknown, name = ""): Part<S>[] {
  if (isSummary(tree)) return [{ name, fields: [name], summaries: [tree as S] }];
  if (!Array.isArray(tree))
    return Object.entries(tree as object).flatMap(([key, inner]) => partsOf<S>(inner, name ? `${name}.${key}` : key));
  const items = tree.map((inner, i) => partsOf<S>(inner, `${name}[${i}]`));
  return pathsOf(items, name) ?? items.flat();
}

/** At most so many of the numbers below `count`, evenly spaced, with the first and the last. */
export function evenlyAmong(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, i) => (length > 1 ? Math.round((i * (count - 1)) / (length - 1)) : 0));
}
