// What a user gets from paired runs.

import { counted, percent, withError } from "../../core/checks/format.js";
import type { Source } from "../../core/distributions/base/source.js";
import { asResult } from "../results/result.js";
import { named, printable } from "../results/text.js";
import type { Statistic } from "../simulate/output.js";
import type { Fields, Outputs } from "../simulate/outputs.js";
import { PlainTrials } from "../simulate/plain-trials.js";
import { resultOf } from "../simulate/result.js";
import type { SimulationResult } from "../simulate/types.js";
import { trialsOf } from "../simulate/simulation.js";
import { linesOfSummary } from "../simulate/tables.js";
import { heavyWarnings, mainNumbersOf } from "../simulate/warnings.js";
import { momentsOfCounts } from "../statistics/counted.js";
import { type SampleMoments, spreadOf } from "../statistics/moments.js";
import { type Unbounded, infiniteMeansOf } from "../statistics/infinite-mean.js";
import { comparisonContent } from "./report.js";

/** An event that this few trials had, or lacked, may well differ between scenarios in none of them. */
const FEW_HITS = 100;
/** Differences that agree to within this share of the values that were subtracted vary only by the rounding of a trial's arithmetic. */
const ROUNDING = 1e-12;

const MOST_GAPS = 20;

const kindOf = (source: Source): string =>
  trialsOf(source) instanceof PlainTrials ? "plain" : trialsOf(source) ? "compiled" : "other";

const isSame = (a: Source, b: Source): boolean =>
  a === b || (a.isPlainData && a.fingerprint().join() === b.fingerprint().join());

/** The moments of each of the baseline's numbers. */
type Levels = ReadonlyMap<string, SampleMoments>;

function levelsOf(first: Outputs): Levels {
  const { fields, columns } = first.numbers();
  return new Map(fields.map((field, i) => [field, columns[i].moments]));
}

const isZero = ({ moments }: Statistic): boolean => moments.min === 0 && moments.max === 0;

function isRareEvent({ min, max, n, shape }: SampleMoments): boolean {
  return min === 0 && max === 1 && n * Math.min(shape.mean, 1 - shape.mean) < FEW_HITS;
}

/** A field that never differs is most often an input. It is doubted only if it is a rare event, or if no field differs. */
function unseenWarnings(levels: Levels, differences: Outputs): string[] {
  const { fields, columns } = differences.numbers();
  const same = fields.filter((_, i) => isZero(columns[i]));
  const shares = same.length === fields.length ? differences.shares() : undefined;
  const doubted = shares?.columns.every(isZero)
    ? [...same, ...shares.fields]
    : same.filter((field) => isRareEvent(levels.get(field) as SampleMoments));
  if (doubted.length === 0) return [];
  return [
    `No trial differed in ${named(doubted)}, so an error of 0 says nothing. If a rare event can make a difference, raise n.`,
  ];
}

/** The fields whose differences are not all the same but for rounding, which has outliers of its own. */
function varyingFields(levels: Levels, { fields, columns }: Fields): Fields {
  const varies = columns.map(({ moments: { min, max } }, i) => {
    const own = levels.get(fields[i]) as SampleMoments;
    const size = Math.max(...[own.min, own.max, min, max].filter(Number.isFinite).map(Math.abs));
    return !(max - min < ROUNDING * size);
  });
  return { fields: fields.filter((_, i) => varies[i]), columns: columns.filter((_, i) => varies[i]) };
}

/** The late steps of an array are left out of this, as a scenario's may well be the longer. */
function unpairedWarnings(differences: Outputs): string[] {
  const places = differences.places.root.all().filter(({ values, field }) => values && !field.includes("["));
  const unpaired = places.filter((place) => differences.at(place)?.n === 0).map(({ field }) => field);
  if (unpaired.length === 0) return [];
  return [`No trial had a value for ${named(unpaired)} in both scenarios, so the comparison leaves that out.`];
}

/** A single number whose difference lacks trials in which one of the scenarios had it. */
interface Gap {
  readonly field: string;
  /** The trials that have it in the baseline, in the other scenario, and in both. */
  readonly counts: readonly [first: number, later: number, both: number];
}

function gapsBetween(first: Outputs, later: Outputs, differences: Outputs): Gap[] {
  if (first.isFixed && later.isFixed) return [];
  const levels = [first, later].map(levelsOf);
  const { fields, columns } = differences.numbers();
  return fields.flatMap((field, i): Gap[] => {
    const [before, after] = levels.map((own) => own.get(field)?.n ?? 0);
    const both = columns[i].n;
    return both < Math.max(before, after) && !field.includes("[") ? [{ field, counts: [before, after, both] }] : [];
  });
}

function gapWarnings(gaps: readonly Gap[]): string[] {
  if (gaps.length === 0) return [];
  return [
    `The scenarios lack ${named(gaps.map(({ field }) => field))} in different trials. A difference is only of the trials in which both have a value, so its mean is not the difference of the two means.`,
  ];
}

/** How the share of `n` trials that lack a field changes. */
function gapLine({ field, counts: [first, later, both] }: Gap, n: number): string {
  const moments = momentsOfCounts([
    [-1, later - both],
    [0, n - first - later + 2 * both],
    [1, first - both],
  ]);
  const change = withError(moments.shape.mean, spreadOf(moments, n));
  return `${printable(field) || "result"} has a value in both in ${percent(both / n)} of the trials; its missing share changes by ${change}`;
}

/** The warning for scenarios that could not be paired. */
function pairingWarnings(sources: readonly Source[]): string[] {
  if (new Set(sources.map(kindOf)).size === 1) return [];
  return [
    "Plain and compiled trials draw in different ways, so they are not paired, and the errors are larger than they need be. Compile all of the scenarios, or none.",
  ];
}

/** For each column, the tails that make the mean of a difference infinite. Those that both scenarios have may cancel, as in a shift. */
export function infiniteMeansBetween(first: Source, later: Source): (Unbounded | undefined)[] {
  const [before, after] = [first, later].map(infiniteMeansOf);
  return Array.from({ length: Math.max(before.length, after.length) }, (_, i) => {
    const [belowGained, aboveGained] = (["below", "above"] as const).map(
      (side) => Number(after[i]?.[side] ?? false) - Number(before[i]?.[side] ?? false),
    );
    const below = belowGained > 0 || aboveGained < 0;
    const above = aboveGained > 0 || belowGained < 0;
    return below || above ? { below, above } : undefined;
  });
}

type Drawn = number | number[];
type Results = Record<string, SimulationResult<Drawn>>;

export function comparisonOf(
  { names, sources }: { readonly names: readonly string[]; readonly sources: readonly Source[] },
  outputs: readonly Outputs[],
  changes: readonly Outputs[],
): { n: number; results: Results; differences: Results; warnings: string[] } {
  const { n } = outputs[0];
  const results = outputs.map((own) => resultOf<Drawn>(own));
  const levels = levelsOf(outputs[0]);
  const gaps = changes.map((own, i) => gapsBetween(outputs[0], outputs[i + 1], own));
  const differences = changes.map((own, i) =>
    resultOf<Drawn>(own, {
      doubts: [
        ...heavyWarnings(varyingFields(levels, mainNumbersOf(own))),
        ...(isSame(sources[0], sources[i + 1]) ? [] : unseenWarnings(levels, own)),
        ...unpairedWarnings(own),
        ...gapWarnings(gaps[i]),
      ],
    }),
  );
  const titles = [...names.map(printable), ...names.slice(1).map((name) => printable(`${name} less ${names[0]}`))],
    all = [...results, ...differences];
  const warnings = [
    ...pairingWarnings(sources),
    ...all.flatMap((result, i) => result.warnings.map((text) => `In ${titles[i]}: ${text}`)),
  ];
  const byName = (list: readonly SimulationResult<Drawn>[], first: number): Results =>
    Object.fromEntries(list.map((result, i) => [names[first + i], result]));
  const comparison = { n, results: byName(results, 0), differences: byName(differences, 1), warnings };
  return asResult(comparison, {
    lines: () => [
      `${counted(n)} paired trials`,
      ...all.flatMap((result, i) => [
        "",
        titles[i],
        ...linesOfSummary(result.summary, n),
        ...(gaps[i - results.length] ?? []).slice(0, MOST_GAPS).map((gap) => gapLine(gap, n)),
      ]),
    ],
    content: (origin) => comparisonContent(comparison as never, origin),
  });
}
