// What a sweep shows of its results: the curve of each number along the values, and of each common name.

import { isPath, partsOf, textPartsOf } from "../simulate/parts.js";
import { commonNames, presenceOf, shareOfAll } from "../simulate/pictures.js";
import type { SimulationResult } from "../simulate/types.js";
import { summaryOfName } from "../simulate/shares.js";
import { joinField } from "../simulate/table/index.js";
import { MOST_TONES } from "../results/content.js";
import type { Summary } from "../statistics/summary.js";

export interface Curve {
  /** It stands alone, as in "champion.Foxes". */
  readonly title: string;
  /** What tells it from the others of its field. */
  readonly label: string;
  /** One for each value, but for those at which no trial had the field. */
  readonly summaries: readonly (Summary | undefined)[];
}

/** The curves that share a picture. */
export interface Family {
  readonly field: string;
  readonly isText: boolean;
  readonly curves: readonly Curve[];
}

type Results = readonly SimulationResult<unknown>[];

function familyOfOne(field: string, summaries: readonly (Summary | undefined)[]): Family {
  const title = field || "result";
  return { field, isText: false, curves: [{ title, label: title, summaries }] };
}

/** The name of the share of the trials that have a value for a field. */
export function presenceField(field: string): string {
  return `has ${field || "result"}`;
}

/** The curve of the trials that have a field, if any lack it. */
function presenceFamilies(field: string, summaries: readonly (Summary | undefined)[], n: number): Family[] {
  const counts = summaries.map((summary) => summary?.n ?? 0);
  if (counts.every((count) => count === n)) return [];
  return [
    familyOfOne(
      presenceField(field),
      counts.map((count) => presenceOf(count, n)),
    ),
  ];
}

/** A path stands for its last step that most trials reach at every value. */
function numberFamilies(results: Results): Family[] {
  const [{ n }] = results;
  const parts = results.map(({ summary }) => partsOf(summary));
  const byField = parts.map(
    (own) => new Map(own.flatMap(({ fields, summaries }) => fields.map((field, i) => [field, summaries[i]]))),
  );
  const isReached = (field: string): boolean => byField.every((own) => 2 * (own.get(field)?.n ?? 0) >= n);
  const onPaths = new Set(parts.flat().flatMap((part) => (isPath(part) ? part.fields : [])));
  const shown = parts.flat().flatMap((part) => {
    if (isPath(part)) return part.fields.findLast(isReached) ?? [];
    return onPaths.has(part.name) ? [] : part.name;
  });
  return [...new Set(shown)].flatMap((field) => {
    const summaries = byField.map((own) => (own.get(field)?.n ? own.get(field) : undefined));
    return summaries.some(Boolean) ? [familyOfOne(field, summaries), ...presenceFamilies(field, summaries, n)] : [];
  });
}

/** A share is of all trials, as in a comparison, since those with a name differ from value to value. */
function textFamilies(results: Results): Family[] {
  const [{ n }] = results;
  const byField = results.map(({ summary }) => {
    const single = textPartsOf(summary).filter((part) => !isPath(part));
    return new Map(single.map(({ name, summaries }) => [name, summaries[0]]));
  });
  return [...new Set(byField.flatMap((own) => [...own.keys()]))].flatMap((field) => {
    const all = byField.map((own) => own.get(field));
    const names = commonNames(all.filter((own) => own !== undefined)).slice(0, MOST_TONES);
    const curves = names.map((name) => ({
      title: joinField(field, name),
      label: name,
      summaries: all.map((own) => (own ? shareOfAll(summaryOfName(own, name), n) : presenceOf(0, n))),
    }));
    const named = all.map((own) => own && summaryOfName(own));
    return [{ field, isText: true, curves }, ...presenceFamilies(field, named, n)];
  });
}

export function curvesOf(results: Results): Family[] {
  return [...numberFamilies(results), ...textFamilies(results)];
}
