// The report of `compare`.

import { counted, exponentOf, inDigits, withError, withInterval } from "../../core/checks/format.js";
import {
  type Bar,
  type Bars,
  type Content,
  type Figure,
  MOST_BARS,
  MOST_TONES,
  type Section,
  barsOf,
  tableSection,
} from "../results/content.js";
import { type Provenance, footOf } from "../results/foot.js";
import { named } from "../results/text.js";
import { type Part, isPath, partsOf, textPartsOf } from "../simulate/parts.js";
import {
  ERROR_OF_MEAN,
  FIGURE_NAMES,
  chanceBar,
  chanceBars,
  commonNames,
  fanOf,
  figureTexts,
  isBoolean,
  isConstant,
  nameOf,
  presenceOf,
  shareOfAll,
  spreadPictures,
  stepsWhere,
} from "../simulate/pictures.js";
import { mainOf, timesOf } from "../simulate/report.js";
import { type NameSummaries, summaryOfName } from "../simulate/shares.js";
import { missingText } from "../simulate/tables.js";
import type { Summary } from "../statistics/summary.js";
import type { Comparison } from "./compare.js";
import { scenariosFoot } from "./foot.js";

/** One output in each scenario, and its change from the first in each later one. All have the same steps. */
interface Output<S = Summary> {
  readonly parts: readonly Part<S>[];
  readonly changes: readonly Part<S>[];
}

/** What all sections of a report go by. */
interface Scenarios {
  readonly names: readonly string[];
  readonly n: number;
  /** The baseline's. */
  readonly source: unknown;
}

/** Each output that is charted has four pictures and a table. */
const MOST_COMPARED = 7;
/** A trial's arithmetic may leave this share of a value's size in a difference, where there is none. */
const ROUNDING = 1e-13;
const MOST_DIGITS = 12;

const lastOf = <S>({ summaries }: Part<S>): S => summaries[summaries.length - 1];
const isZero = ({ min, max }: Summary): boolean => min === 0 && max === 0;
const isChance = ({ parts }: Output): boolean => parts.every((part) => isBoolean(lastOf(part)));
const toneOf = ({ names }: Scenarios, index: number): number => (names.length > MOST_TONES ? 0 : index);

/** The outputs that every scenario has, each with the steps at which most trials have a change; and the names of the others. */
function outputsInCommon<S>(
  levels: readonly Part<S>[][],
  changes: readonly Part<S>[][],
  countOf: (summary: S) => number,
): [Output<S>[], string[]] {
  const byField = [...levels, ...changes].map(
    (parts) => new Map(parts.flatMap(({ fields, summaries }) => fields.map((field, i) => [field, summaries[i]]))),
  );
  const leastAt = (field: string): number =>
    Math.min(...byField.map((own) => (own.has(field) ? countOf(own.get(field) as S) : 0)));
  const outputs = levels[0].flatMap((whole): Output<S>[] => {
    const most = Math.max(...whole.fields.map(leastAt));
    const part = stepsWhere(whole, (_, field) => 2 * leastAt(field) >= most);
    const all = byField.map((own) => ({ ...part, summaries: part.fields.map((field) => own.get(field) as S) }));
    return most > 0 ? [{ parts: all.slice(0, levels.length), changes: all.slice(levels.length) }] : [];
  });
  const compared = new Map(outputs.map(({ parts: [part] }) => [part.name, part.steps?.at(-1) ?? 0]));
  const leftOut = levels.flat().flatMap((part) => {
    if (part.fields.every((field) => leastAt(field) === 0)) return [nameOf(part)];
    const last = compared.get(part.name) ?? Infinity;
    return (part.steps?.at(-1) ?? 0) > last ? [`${nameOf(part)}, from step ${last + 1} on`] : [];
  });
  return [outputs, [...new Set(leftOut)]];
}

/** The largest difference that rounding alone would give. */
function noiseOf({ parts }: Output): number {
  const ends = parts.map(lastOf).flatMap(({ min, max }) => [min, max]);
  return ROUNDING * Math.max(...ends.filter(Number.isFinite).map(Math.abs), 0);
}

function changeBar(name: string, change: Summary, tone: number, isShare: boolean, noise = 0): Bar {
  const { n, mean, min, max } = change;
  if (!isShare && n > 1 && max - min < noise) {
    const digits = Math.min(exponentOf(mean) - exponentOf(noise), MOST_DIGITS);
    const value = mean !== 0 && digits > 0 ? mean : 0;
    return { name, value, interval: [value, value], text: inDigits(value, digits), tone };
  }
  const interval = n > 1 ? change.interval() : ([NaN, NaN] as const);
  return { name, value: mean, interval, text: withInterval(mean, interval, isShare), tone };
}

/** The shares of the trials in which a scenario has less than the baseline, and more. */
function directionBars(name: string, { n, cdf, sf }: Summary, tone: number, noise: number): Bar[] {
  const shares = { less: cdf(-noise - Number.MIN_VALUE), more: sf(noise) };
  return Object.entries(shares).map(([word, share]) => {
    const bar = chanceBar(`${name}: ${word}`, presenceOf(Math.round(share * n), n), tone);
    return share > 0 && share < 1 ? bar : { ...bar, text: `${share === 0 ? "none" : "all"} of ${counted(n)}` };
  });
}

function unchangedSection(outputs: readonly Output[], texts: readonly Output<NameSummaries>[]): Section[] {
  const figures = [
    ...outputs.map(({ parts: [part] }): Figure => [nameOf(part), figureTexts(lastOf(part))[0]]),
    ...texts.map(({ parts: [part] }): Figure => [nameOf(part), named([...lastOf(part).keys()])]),
  ];
  const note = "No trial differed in these. Each number is a mean, and its ± is the run's own error.";
  return figures.length > 0
    ? [{ heading: "The same in every scenario", figures: figures.slice(0, MOST_BARS), note }]
    : [];
}

/** The note for a change that not all trials have. */
function gapNote(changes: readonly Summary[], n: number): string {
  return changes.some((change) => change.n < n)
    ? "A change is of the trials that have a value in both scenarios. "
    : "";
}

/** The bars for how often each scenario has a value, if any lacks one. */
function presenceBars(heading: string, summaries: readonly Summary[], scenarios: Scenarios): Bars[] {
  const { names, n } = scenarios;
  const bars = summaries.map((summary, i) => chanceBar(names[i], presenceOf(summary.n, n), toneOf(scenarios, i)));
  return summaries.some((summary) => summary.n < n) ? [chanceBars(`Trials with a value of ${heading}`, bars)] : [];
}

function sectionOf(output: Output, scenarios: Scenarios): Section {
  const { names, n, source } = scenarios;
  const { parts } = output;
  const heading = nameOf(parts[0]);
  const isShare = isChance(output);
  const noise = noiseOf(output);
  const key = names.slice(0, MOST_TONES);
  const summaries = parts.slice(0, MOST_BARS).map(lastOf);
  const changes = output.changes.slice(0, MOST_BARS - 1).map(lastOf);
  const bars = changes.map((own, i) => changeBar(names[i + 1], own, toneOf(scenarios, i + 1), isShare, noise));
  const where = isPath(parts[0]) ? ` at step ${parts[0].steps?.at(-1)}` : "";
  const change = barsOf(`Change in ${heading} from ${names[0]}`, bars, {
    unit: isShare ? "share" : undefined,
    notes: [`in ${isShare ? "points" : "the mean"}${where}, with its 95% interval`],
  });
  const gaps = gapNote(changes, n);
  const presence = presenceBars(heading + where, summaries, scenarios);
  if (isPath(parts[0])) {
    const fan = fanOf(heading, parts.slice(0, MOST_TONES), key, timesOf(source, parts[0]));
    return { heading, pictures: [fan, change, ...presence], note: gaps.trim() || undefined };
  }
  if (isShare) {
    const chances = summaries.map((summary, i) => chanceBar(names[i], summary, toneOf(scenarios, i)));
    return {
      heading,
      pictures: [change, chanceBars(`Chance of ${heading}`, chances), ...presence],
      note: gaps.trim() || undefined,
    };
  }
  const table = [
    ["", ...FIGURE_NAMES, ...(gaps ? ["missing"] : [])],
    ...summaries.map((summary, i) => [names[i], ...figureTexts(summary), ...(gaps ? [missingText(summary, n)] : [])]),
  ];
  if (summaries.every(isConstant)) return { heading, table };
  const directions = changes
    .slice(0, MOST_BARS / 2)
    .flatMap((own, i) => directionBars(names[i + 1], own, toneOf(scenarios, i + 1), noise));
  return {
    heading,
    table,
    pictures: [
      ...spreadPictures(heading, summaries.slice(0, MOST_TONES), key),
      change,
      chanceBars(`Trials with less or more ${heading} than ${names[0]}`, directions),
      ...presence,
    ],
    note: gaps + ERROR_OF_MEAN,
  };
}

/** A path of text stands for its last step. */
function textSection({ parts, changes }: Output<NameSummaries>, scenarios: Scenarios): Section {
  const { names, n } = scenarios;
  const heading = parts[0].fields.at(-1) || "result";
  const levels = parts.slice(0, MOST_TONES).map(lastOf);
  const all = commonNames(levels);
  const shown = all.slice(0, MOST_BARS);
  const table = [
    ["", ...names.slice(0, MOST_TONES)],
    ...shown.map((name) => [name, ...levels.map((own) => chanceBar("", shareOfAll(summaryOfName(own, name), n)).text)]),
  ];
  const pictures = changes.slice(0, MOST_TONES - 1).map((change, i) => {
    const bars = shown.map((name) => changeBar(name, summaryOfName(lastOf(change), name), i + 1, true));
    return barsOf(
      `Change in the shares of ${heading}, from ${names[0]} to ${names[i + 1]}`,
      bars.sort((a, b) => b.value - a.value),
      {
        unit: "share",
        notes: ["in points, with its 95% interval"],
      },
    );
  });
  const cut = all.length > MOST_BARS ? `These are the ${MOST_BARS} commonest of ${counted(all.length)} names.` : "";
  const presence = presenceBars(
    heading,
    levels.map((own) => summaryOfName(own)),
    scenarios,
  );
  return { heading, table, pictures: [...pictures, ...presence], note: `Each share is of all trials. ${cut}`.trim() };
}

function allChangesSection(outputs: readonly Output[], { names }: Scenarios): Section {
  const pairs = outputs.flatMap((output) => names.slice(1).map((_, i) => [output, i] as const));
  const section = tableSection(
    "All changes in the mean",
    ["", "scenario", names[0], "change"],
    pairs,
    ([output, i]) => {
      const first = lastOf(output.parts[0]);
      return [
        output.parts[0].fields.at(-1) || "result",
        names[i + 1],
        withError(first.mean, first.standardError),
        changeBar("", lastOf(output.changes[i]), 0, false, noiseOf(output)).text,
      ];
    },
  );
  return {
    ...section,
    note: `${section.note ?? ""} A ± is the run's own error, and a change has its 95% interval.`.trim(),
  };
}

function leftOutSection(names: readonly string[]): Section[] {
  const note = `Few trials or none have these in every scenario: ${names.slice(0, MOST_BARS).join("; ")}${names.length > MOST_BARS ? ", …" : "."}`;
  return names.length > 0 ? [{ heading: "Left out", note }] : [];
}

export function comparisonContent({ n, results, differences, warnings }: Comparison, origin: Provenance): Content {
  const entries = origin.args[0] as [string, unknown][];
  const names = entries.map(([name]) => name);
  const scenarios = { names, n, source: entries[0][1] };
  const levels = names.map((name) => results[name].summary);
  const changes = names.slice(1).map((name) => differences[name].summary);
  const [numbers, numbersLeftOut] = outputsInCommon(levels.map(partsOf), changes.map(partsOf), (summary) => summary.n);
  const [texts, textsLeftOut] = outputsInCommon(
    levels.map(textPartsOf),
    changes.map(textPartsOf),
    // A scenario with no name at all still has a share of 0 for each.
    (own) => summaryOfName(own).n || 1,
  );
  const main = mainOf(
    numbers.map(({ parts }) => parts[0]),
    origin.main,
  );
  const outputs = numbers.toSorted((a, b) => Number(b.parts[0] === main) - Number(a.parts[0] === main));
  const isChanged = ({ parts, changes: own }: Output): boolean =>
    own.some(({ summaries }) => !summaries.every(isZero)) ||
    parts.some((part) => lastOf(part).n !== lastOf(parts[0]).n);
  const charted = outputs.filter((output) => output.parts[0] === main || isChanged(output));
  const unchanged = outputs.filter((output) => !charted.includes(output));
  const isLabel = ({ parts }: Output<NameSummaries>): boolean =>
    commonNames(parts.map(lastOf)).length === 1 && parts.every((part) => summaryOfName(lastOf(part)).n === n);
  const isCut = charted.length > MOST_COMPARED || Math.max(names.length, unchanged.length) > MOST_BARS;
  return {
    title: "Comparison",
    warnings,
    sections: [
      ...charted.slice(0, MOST_COMPARED).map((output) => sectionOf(output, scenarios)),
      ...texts
        .filter((output) => !isLabel(output))
        .slice(0, MOST_COMPARED)
        .map((output) => textSection(output, scenarios)),
      ...unchangedSection(unchanged, texts.filter(isLabel)),
      ...leftOutSection([...numbersLeftOut, ...textsLeftOut]),
      ...(isCut ? [allChangesSection(outputs, scenarios)] : []),
    ],
    foot: [...footOf(origin, "Paired trials", n), ...scenariosFoot(entries, origin.fullInputs)],
  };
}
