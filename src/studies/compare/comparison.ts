// What a user gets from paired runs.

import { counted } from "../../core/checks/format.js";
import type { Source } from "../../core/distributions/base/source.js";
import { asResult } from "../results/result.js";
import type { Outputs } from "../simulate/outputs.js";
import { type SimulationResult, heavyWarnings, linesOf, resultOf } from "../simulate/result.js";
import { trialsOf } from "../simulate/simulation.js";
import { named, printable } from "../simulate/tables.js";
import { PlainTrials } from "../simulate/trials.js";
import { type Unbounded, infiniteMeansOf } from "../statistics/infinite-mean.js";
import { comparisonContent } from "./report.js";

/** An event that this few trials had, or lacked, may well differ between scenarios in none of them. */
const FEW_HITS = 100;
/** Differences that agree to within this share of the values that were subtracted vary only by the rounding of a trial's arithmetic. */
const ROUNDING = 1e-12;

const kindOf = (source: Source): string =>
  trialsOf(source) instanceof PlainTrials ? "plain" : trialsOf(source) ? "compiled" : "other";

const isSame = (a: Source, b: Source): boolean =>
  a === b || (a.isPlainData && a.fingerprint().join() === b.fingerprint().join());

/** A field that never differs is most often an input. It is doubted only if it is a rare event, or if no field differs. */
function unseenWarnings(first: Outputs, { fields, columns }: Outputs): string[] {
  const isRare = ({ moments: { min, max, n, shape } }: Outputs["columns"][number]): boolean =>
      min === 0 && max === 1 && n * Math.min(shape.mean, 1 - shape.mean) < FEW_HITS,
    same = fields.filter((_, i) => columns[i].moments.min === 0 && columns[i].moments.max === 0),
    doubted =
      same.length === fields.length ? same : same.filter((field) => isRare(first.columns[fields.indexOf(field)]));
  return doubted.length > 0
    ? [
        `No trial differed in ${named(doubted)}, so an error of 0 says nothing. If a rare event can make a difference, raise n.`,
      ]
    : [];
}

/** The fields whose differences are not all the same but for rounding, which has outliers of its own. */
function varyingFields(first: Outputs, { fields, columns }: Outputs): Parameters<typeof heavyWarnings>[0] {
  const varies = columns.map(({ moments: { min, max } }, i) => {
    const own = first.columns[i].moments;
    const size = Math.max(...[own.min, own.max, min, max].filter(Number.isFinite).map(Math.abs));
    return !(max - min < ROUNDING * size);
  });
  return { fields: fields.filter((_, i) => varies[i]), columns: columns.filter((_, i) => varies[i]) };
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
  gaps: readonly Outputs[],
): { n: number; results: Results; differences: Results; warnings: string[] } {
  const { n } = outputs[0];
  const results = outputs.map((own) => resultOf<Drawn>(own));
  const differences = gaps.map((own, i) =>
    resultOf<Drawn>(own, {
      doubts: [
        ...heavyWarnings(varyingFields(outputs[0], own)),
        ...(isSame(sources[0], sources[i + 1]) ? [] : unseenWarnings(outputs[0], own)),
      ],
    }),
  );
  const titles = [...names.map(printable), ...names.slice(1).map((name) => printable(`${name} less ${names[0]}`))],
    all = [...results, ...differences];
  const warnings = [
    ...(new Set(sources.map(kindOf)).size > 1
      ? [
          "Plain and compiled trials draw in different ways, so they are not paired, and the errors are larger than they need be. Compile all of the scenarios, or none.",
        ]
      : []),
    ...all.flatMap((result, i) => result.warnings.map((text) => `In ${titles[i]}: ${text}`)),
  ];
  const byName = (list: readonly SimulationResult<Drawn>[], first: number): Results =>
    Object.fromEntries(list.map((result, i) => [names[first + i], result]));
  const comparison = { n, results: byName(results, 0), differences: byName(differences, 1), warnings };
  return asResult(comparison, {
    lines: () => [`${counted(n)} paired trials`, ...all.flatMap((result, i) => ["", titles[i], ...linesOf(result)])],
    content: (origin) => comparisonContent(comparison as never, origin, origin.main),
  });
}
