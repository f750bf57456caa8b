// The report of `simulate`.

import { fixed, inDigits, toPlace } from "../../core/checks/format.js";
import { type Part, isPath, partsOf } from "./parts.js";
import type { SimulationResult } from "./result.js";
import type { Sensitivity } from "./sensitivity.js";
import { type Bar, type Content, MOST_BARS, MOST_CHARTED, type Section, tableSection } from "../results/content.js";
import { type Provenance, footOf, inputsOf, settingsOf } from "../results/foot.js";
import {
  FIGURE_NAMES,
  chanceBar,
  chanceBars,
  fanOf,
  figureTexts,
  figuresOf,
  isBoolean,
  isConstant,
  nameOf,
  spreadPictures,
} from "./pictures.js";

type Result = SimulationResult<Record<string, number>>;

const varies = ({ summaries }: Part): boolean => !summaries.every(isConstant);
const isChance = (part: Part): boolean => !isPath(part) && isBoolean(part.summaries[0]);

/** The output that is named, or else the last number that varies, as a trial's result most often comes last. */
export function mainOf(parts: readonly Part[], name?: string): Part | undefined {
  const numbers = parts.filter((part) => !isPath(part)),
    varying = numbers.filter(varies);
  return numbers.find((part) => part.name === name) ?? varying.findLast((part) => !isChance(part)) ?? varying.at(-1);
}

/** The interval is Fisher's, with the variance of Bonett and Wright (2000) for ranks. */
function correlationBar({ field, correlation, explained }: Sensitivity, n: number): Bar {
  const reach = 1.96 * Math.sqrt((1 + (correlation * correlation) / 2) / (n - 3)),
    [low, high] = [-reach, reach].map((side) => Math.tanh(Math.atanh(correlation) + side)),
    share = Number.isNaN(explained) ? "" : `, explains ${fixed(100 * explained, 0)}%`;
  const text = toPlace(correlation, high - low > 0.6 ? -1 : -2);
  return { name: field, value: correlation, interval: [low, high], text: text + share, tone: Number(correlation < 0) };
}

function sensitivitySection(result: Result, main: Part, parts: readonly Part[]): Section[] {
  const among = parts.filter((part) => part !== main && !isPath(part) && varies(part)).map(({ name }) => name);
  if (among.length === 0 || result.n < 10 || !varies(main)) return [];
  const found = result.sensitivity(main.name, { among }) as (Sensitivity & { n: number })[],
    strength = ({ correlation, explained }: Sensitivity): number => Math.max(correlation * correlation, explained || 0),
    title = `What goes with ${nameOf(main)}`,
    bars = found
      .toSorted((a, b) => strength(b) - strength(a))
      .slice(0, MOST_CHARTED)
      .map((each) => correlationBar(each, each.n));
  return [
    {
      heading: title,
      pictures: [{ title, bars, x: { min: -1, max: 1 }, notes: ["rank correlation, and share of the variance"] }],
      note: "An output that is a consequence shows here as much as one that is a cause.",
    },
  ];
}

function chancesSection(parts: readonly Part[]): Section[] {
  if (parts.length === 0) return [];
  const bars = parts.slice(0, MOST_BARS).map((part) => chanceBar(nameOf(part), part.summaries[0])),
    pictures = [chanceBars("Chances", bars)];
  return [
    {
      heading: "Chances",
      pictures,
      note: parts.every(varies) ? undefined : "An output that is always 0 or always 1 is taken for true or false.",
    },
  ];
}

function constantsSection(parts: readonly Part[]): Section[] {
  const figures = parts.slice(0, MOST_BARS).map((part) => [nameOf(part), inDigits(part.summaries[0].min, 12)] as const);
  return parts.length > 0 ? [{ heading: "The same in every trial", figures }] : [];
}

function sectionOf(part: Part, times: ArrayLike<number> | undefined): Section {
  const heading = nameOf(part),
    last = part.summaries[part.summaries.length - 1];
  if (!isPath(part)) return { heading, figures: figuresOf(last), pictures: spreadPictures(heading, [last]) };
  const figures = figuresOf(last)
    .filter(([name, text]) => text && /^me/.test(name))
    .map(([name, text]) => [`${name} at the end`, text] as const);
  return { heading, figures, pictures: [fanOf(heading, [part], undefined, times)] };
}

/** The times of a process. */
export function timesOf(source: unknown, { fields }: Part): ArrayLike<number> | undefined {
  const { times } = (source as { spec(): { params: { times?: ArrayLike<number> } } }).spec().params;
  return times?.length === fields.length ? times : undefined;
}

/** `name` chooses the main output. */
export function simulationContent(result: Result, origin: Provenance, _outOf?: number): Content {
  const [source, options = {}] = origin.args as [unknown, object?],
    parts = partsOf(result.summary),
    main = mainOf(parts, origin.main),
    ordered = main ? [main, ...parts.filter((part) => part !== main)] : parts;
  const chances = ordered.filter(isChance),
    constants = ordered.filter((part) => !isPath(part) && !isChance(part) && !varies(part)),
    others = ordered.filter((part) => isPath(part) || (!isChance(part) && varies(part))),
    charted = others.slice(0, MOST_CHARTED).map((part) => sectionOf(part, timesOf(source, part)));
  const [first, ...rest] =
      main && isChance(main)
        ? [...chancesSection(chances), ...charted]
        : [...charted.slice(0, 1), ...chancesSection(chances), ...charted.slice(1)],
    isCut = others.length > MOST_CHARTED || Math.max(chances.length, constants.length) > MOST_BARS,
    table = (): Section =>
      tableSection("All outputs", ["", ...FIGURE_NAMES], parts, ({ fields, summaries }) => [
        fields[fields.length - 1],
        ...figureTexts(summaries[fields.length - 1]),
      ]);
  return {
    title: "Simulation",
    warnings: result.warnings,
    sections: [
      ...(first ? [first] : []),
      ...(main ? sensitivitySection(result, main, parts) : []),
      ...rest,
      ...constantsSection(constants),
      ...(isCut ? [table()] : []),
    ],
    foot: [
      ...footOf(origin, "Trials", result.n),
      ...settingsOf(Object.entries(options), true),
      ...settingsOf(inputsOf(source), origin.fullInputs),
    ],
  };
}
