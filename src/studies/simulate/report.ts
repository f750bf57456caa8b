// The report of `simulate`.

import { counted, fixed, inDigits, toPlace } from "../../core/checks/format.js";
import {
  type Bar,
  type Content,
  type Figure,
  MOST_BARS,
  MOST_CHARTED,
  MOST_TONES,
  type Section,
  tableSection,
} from "../results/content.js";
import { type Provenance, footOf, inputsOf, settingsOf } from "../results/foot.js";
import type { Summary } from "../statistics/summary.js";
import { type Part, isPath, partsOf, textPartsOf } from "./parts.js";
import {
  ERROR_OF_MEAN,
  FIGURE_NAMES,
  chanceBar,
  chanceBars,
  commonNames,
  fanOf,
  figureTexts,
  figuresOf,
  isBoolean,
  isConstant,
  nameOf,
  presenceOf,
  shareOfAll,
  sharesByStep,
  spreadPictures,
  stepsWhere,
} from "./pictures.js";
import { type NameSummaries, summaryOfName } from "./shares.js";
import { joinField } from "./table/index.js";
import { missingText } from "./tables.js";
import type { Sensitivity, SimulationResult } from "./types.js";

/** A fan leaves out the steps that fewer trials reach, as their percentiles would be noise. */
const LEAST_AT_STEP = 20;
const LEAST_FOR_CORRELATION = 10;

type Result = SimulationResult<Record<string, number>>;

const varies = ({ summaries }: Part): boolean => !summaries.every(isConstant);
const isChance = (part: Part): boolean => !isPath(part) && isBoolean(part.summaries[0]);

const isCharted = (part: Part): boolean => isPath(part) || (!isChance(part) && varies(part));

/** The output that is named, or else the last number that varies, as a trial's result most often comes last. */
export function mainOf(parts: readonly Part[], name?: string): Part | undefined {
  const numbers = parts.filter((part) => !isPath(part) && part.summaries[0].n > 0),
    varying = numbers.filter(varies);
  return numbers.find((part) => part.name === name) ?? varying.findLast((part) => !isChance(part)) ?? varying.at(-1);
}

/** The interval is Fisher's, with the variance of Bonett and Wright (2000) for ranks. */
function correlationBar({ field, correlation, explained, n }: Sensitivity & { n: number }): Bar {
  const reach = 1.96 * Math.sqrt((1 + (correlation * correlation) / 2) / (n - 3)),
    [low, high] = [-reach, reach].map((side) => Math.tanh(Math.atanh(correlation) + side)),
    share = Number.isNaN(explained) ? "" : `, explains ${fixed(100 * explained, 0)}%`;
  const text = toPlace(correlation, high - low > 0.6 ? -1 : -2);
  return { name: field, value: correlation, interval: [low, high], text: text + share, tone: Number(correlation < 0) };
}

function sensitivitySection(result: Result, main: Part, parts: readonly Part[]): Section[] {
  const among = parts.filter((part) => part !== main && !isPath(part) && varies(part)).map(({ name }) => name);
  if (among.length === 0 || main.summaries[0].n < LEAST_FOR_CORRELATION || !varies(main)) return [];
  const found = result.sensitivity(main.name, { among }) as (Sensitivity & { n: number })[],
    strength = ({ correlation, explained }: Sensitivity): number => Math.max(correlation * correlation, explained || 0),
    title = `What goes with ${nameOf(main)}`,
    bars = found
      .filter(({ n, correlation }) => n >= LEAST_FOR_CORRELATION && !Number.isNaN(correlation))
      .toSorted((a, b) => strength(b) - strength(a))
      .slice(0, MOST_CHARTED)
      .map(correlationBar);
  if (bars.length === 0) return [];
  return [
    {
      heading: title,
      pictures: [{ title, bars, x: { min: -1, max: 1 }, notes: ["rank correlation, and share of the variance"] }],
      note: "An output that is a consequence shows here as much as one that is a cause.",
    },
  ];
}

/** A name, with the share of the `n` trials in which its field is missing. */
function labelOf(part: Part<unknown>, summary: Summary, n: number): string {
  return summary.n < n ? `${nameOf(part)} (missing in ${missingText(summary, n)})` : nameOf(part);
}

function missingFigures(summary: Summary, n: number): Figure[] {
  return summary.n < n ? [["missing", chanceBar("", presenceOf(n - summary.n, n)).text]] : [];
}

function chancesSection(parts: readonly Part[], n: number): Section[] {
  if (parts.length === 0) return [];
  const bars = parts
      .slice(0, MOST_BARS)
      .map((part) => chanceBar(labelOf(part, part.summaries[0], n), part.summaries[0])),
    pictures = [chanceBars("Chances", bars)];
  return [
    {
      heading: "Chances",
      pictures,
      note: parts.every(varies) ? undefined : "An output that is always 0 or always 1 is taken for true or false.",
    },
  ];
}

function constantsSection(numbers: readonly Part[], texts: readonly Part<NameSummaries>[], n: number): Section[] {
  const figures = [
    ...numbers.map((part): Figure => [labelOf(part, part.summaries[0], n), inDigits(part.summaries[0].min, 12)]),
    ...texts.map((part): Figure => [nameOf(part), [...part.summaries[0].keys()].join()]),
  ];
  return figures.length > 0 ? [{ heading: "The same in every trial", figures: figures.slice(0, MOST_BARS) }] : [];
}

function numberSection(part: Part, n: number): Section {
  const heading = nameOf(part);
  const [summary] = part.summaries;
  const basis = summary.n < n ? `These are of the ${counted(summary.n, "trial")} with a value. ` : "";
  return {
    heading,
    figures: [...figuresOf(summary), ...missingFigures(summary, n)],
    pictures: spreadPictures(heading, [summary]),
    note: basis + ERROR_OF_MEAN,
  };
}

function pathSection(part: Part, n: number, times: ArrayLike<number> | undefined): Section {
  const heading = nameOf(part);
  const { summaries, steps = [] } = part;
  if (summaries.every((summary) => summary.n === n)) {
    const figures = figuresOf(summaries[summaries.length - 1])
      .filter(([name, text]) => text && /^me/.test(name))
      .map(([name, text]) => [`${name} at the end`, text] as const);
    const note = figures.some(([, text]) => text.includes("±")) ? ERROR_OF_MEAN : undefined;
    return { heading, figures, pictures: [fanOf(heading, [part], undefined, times)], note };
  }
  const least = Math.min(LEAST_AT_STEP, Math.max(...summaries.map((summary) => summary.n)));
  const reached = stepsWhere(part, (summary) => summary.n >= least);
  const shares = summaries.map((summary) => summary.n / n);
  return {
    heading,
    pictures: [fanOf(heading, [reached]), sharesByStep(`Trials with a value of ${heading}`, steps, [shares])],
    note: "Each step is of the trials that have a value there.",
  };
}

function textPathSection(part: Part<NameSummaries>): Section {
  const heading = nameOf(part);
  const names = commonNames(part.summaries);
  const key = names.slice(0, MOST_TONES);
  const lines = key.map((name) => part.summaries.map((own) => own.get(name)?.mean ?? 0));
  const cut =
    names.length > MOST_TONES ? ` These are the ${MOST_TONES} commonest of ${counted(names.length)} names.` : "";
  return {
    heading,
    pictures: [sharesByStep(`Shares of ${heading} by step`, part.steps ?? [], lines, key)],
    note: `Each step is of the trials that have a name there.${cut}`,
  };
}

function textSection(part: Part<NameSummaries>, n: number): Section {
  if (isPath(part)) return textPathSection(part);
  const heading = nameOf(part);
  const [names] = part.summaries;
  const any = summaryOfName(names);
  const bars = [...names].slice(0, MOST_BARS).map(([name, summary]) => chanceBar(name, summary));
  const rest = presenceOf(Math.round(any.n * bars.reduce((left, { value }) => left - value, 1)), any.n);
  const ofAll = [...names].slice(0, MOST_BARS).map(([name, share]) => chanceBar(name, shareOfAll(share, n)));
  const others: Figure = [counted(names.size - MOST_BARS, "other name"), chanceBar("", rest).text];
  return {
    heading,
    figures: [...missingFigures(any, n), ...(names.size > MOST_BARS ? [others] : [])],
    pictures:
      any.n < n
        ? [
            chanceBars(`Shares of ${heading} in all trials`, ofAll),
            chanceBars(`Shares in the ${counted(any.n, "trial")} with a name`, bars),
          ]
        : [chanceBars(`Shares of ${heading}`, bars)],
  };
}

/** The times of a process. */
export function timesOf(source: unknown, { fields }: Part): ArrayLike<number> | undefined {
  const { times } = (source as { spec(): { params: { times?: ArrayLike<number> } } }).spec().params;
  return times?.length === fields.length ? times : undefined;
}

/** The outputs that no trial had a value of. */
function emptySection(parts: readonly Part<unknown>[]): Section[] {
  const figures = parts.slice(0, MOST_BARS).map((part): Figure => [nameOf(part), "missing in 100%"]);
  return figures.length > 0 ? [{ heading: "No value in any trial", figures }] : [];
}

/** The sections of the numbers, with the main one and what goes with it first. */
function numberSections(result: Result, parts: readonly Part[], main: Part | undefined, source: unknown): Section[] {
  const { n } = result;
  const ordered = main ? [main, ...parts.filter((part) => part !== main)] : parts;
  const chances = chancesSection(ordered.filter(isChance), n);
  const charted = ordered
    .filter(isCharted)
    .slice(0, MOST_CHARTED)
    .map((part) => (isPath(part) ? pathSection(part, n, timesOf(source, part)) : numberSection(part, n)));
  const sections = main && isChance(main) ? [...chances, ...charted] : charted.toSpliced(1, 0, ...chances);
  return sections.toSpliced(1, 0, ...(main ? sensitivitySection(result, main, parts) : []));
}

function allOutputsSection(parts: readonly Part[], texts: readonly Part<NameSummaries>[], n: number): Section {
  const shares = texts
    .filter((part) => !isPath(part))
    .map(({ name, summaries: [names] }) => {
      const [[commonest, summary]] = names;
      return [joinField(name, commonest), summary] as const;
    });
  const rows = [
    ...parts.map(({ fields, summaries }) => [fields[fields.length - 1], summaries[fields.length - 1]] as const),
    ...shares,
  ];
  const hasGaps = rows.some(([, summary]) => summary.n < n);
  const section = tableSection(
    "All outputs",
    ["", ...FIGURE_NAMES, ...(hasGaps ? ["missing"] : [])],
    rows,
    ([field, summary]) => [field, ...figureTexts(summary), ...(hasGaps ? [missingText(summary, n)] : [])],
  );
  return { ...section, note: `${section.note ?? ""} ${ERROR_OF_MEAN}`.trim() };
}

/** `outOf` is given for the trials that passed a test, and counts all of the run's. */
export function simulationContent(result: Result, origin: Provenance, outOf?: number): Content {
  const [source, options = {}] = origin.args as [unknown, object?];
  const { n } = result;
  const allNumbers = partsOf(result.summary).map((part) => stepsWhere(part, (summary) => summary.n > 0));
  const allTexts = textPartsOf(result.summary).map((part) => stepsWhere(part, (names) => names.size > 0));
  const parts = allNumbers.filter(({ fields }) => fields.length > 0);
  const texts = allTexts.filter(({ fields }) => fields.length > 0);
  const main = mainOf(parts, origin.main);
  const constants = parts.filter((part) => !isCharted(part) && !isChance(part));
  const labels = texts.filter(
    (part) => !isPath(part) && part.summaries[0].size === 1 && summaryOfName(part.summaries[0]).n === n,
  );
  const varyingTexts = texts.filter((part) => !labels.includes(part));
  // A trial that returns a name most often has that for its answer.
  const leading = varyingTexts.filter((part) => !isPath(part) && (!main || main.name !== origin.main)).slice(0, 1);
  const following = varyingTexts.filter((part) => !leading.includes(part)).slice(0, MOST_CHARTED);
  const isCut =
    Math.max(parts.filter(isCharted).length, varyingTexts.length) > MOST_CHARTED ||
    Math.max(parts.filter(isChance).length, constants.length + labels.length) > MOST_BARS;
  return {
    title: "Simulation",
    warnings: result.warnings,
    sections: [
      ...leading.map((part) => textSection(part, n)),
      ...numberSections(result, parts, main, source),
      ...following.map((part) => textSection(part, n)),
      ...constantsSection(constants, labels, n),
      ...emptySection([...allNumbers, ...allTexts].filter(({ fields }) => fields.length === 0)),
      ...(isCut ? [allOutputsSection(parts, texts, n)] : []),
    ],
    foot: [
      ...footOf(origin, "Trials", outOf ?? n),
      ...(outOf === undefined ? [] : [["Shown", `the ${counted(n)} that passed a test`] as const]),
      ...settingsOf(Object.entries(options), true),
      ...settingsOf(inputsOf(source), origin.fullInputs),
    ],
  };
}
