// The report of `compare`.

import { withError, withInterval } from "../../core/checks/format.js";
import type { Comparison } from "./compare.js";
import { type Part, isPath, partsOf } from "../simulate/parts.js";
import { binomialInterval } from "../statistics/mean-interval.js";
import type { Summary } from "../statistics/summary.js";
import {
  type Bar,
  type Content,
  type Figure,
  MOST_BARS,
  MOST_TONES,
  type Section,
  barsOf,
  tableSection,
} from "../results/content.js";
import { type Input, type Provenance, footOf, inputsOf, settingsOf } from "../results/foot.js";
import { areSame } from "../results/inputs.js";
import {
  FIGURE_NAMES,
  chanceBar,
  chanceBars,
  fanOf,
  figureTexts,
  isBoolean,
  isConstant,
  nameOf,
  spreadPictures,
} from "../simulate/pictures.js";
import { mainOf, timesOf } from "../simulate/report.js";

/** One output in each scenario, and its change from the first in each later one. */
interface Output {
  readonly parts: readonly Part[];
  readonly changes: readonly Part[];
}

/** Each output that is charted has four pictures and a table. */
const MOST_COMPARED = 7;

const lastOf = ({ summaries }: Part): Summary => summaries[summaries.length - 1];
const differs = ({ changes }: Output): boolean =>
  changes.some(({ summaries }) => summaries.some(({ min, max }) => min !== 0 || max !== 0));
const isChance = ({ parts }: Output): boolean => parts.every((part) => isBoolean(lastOf(part)));

function changeBar(name: string, change: Summary, tone: number, isShare: boolean): Bar {
  const interval = change.n > 1 ? change.interval() : ([NaN, NaN] as const);
  return { name, value: change.mean, interval, text: withInterval(change.mean, interval, isShare), tone };
}

function riseBar(name: string, { n, sf }: Summary, tone: number): Bar {
  const value = sf(0),
    interval = binomialInterval(Math.round(value * n), n, 0.025);
  return { name, value, interval, text: withInterval(value, interval, true), tone };
}

function unchangedSection(outputs: readonly Output[]): Section[] {
  const figures = outputs
    .slice(0, MOST_BARS)
    .map(({ parts: [part] }): Figure => [nameOf(part), figureTexts(lastOf(part))[0]]);
  return outputs.length > 0
    ? [{ heading: "The same in every scenario", figures, note: "No trial differed in these. Each figure is a mean." }]
    : [];
}

function sectionOf(output: Output, names: readonly string[], source: unknown): Section {
  const { parts, changes } = output,
    heading = nameOf(parts[0]),
    isShare = isChance(output),
    key = names.slice(0, MOST_TONES),
    toneOf = (i: number): number => (names.length > MOST_TONES ? 0 : i),
    summaries = parts.slice(0, MOST_BARS).map(lastOf);
  const bars = changes
      .slice(0, MOST_BARS - 1)
      .map((change, i) => changeBar(names[i + 1], lastOf(change), toneOf(i + 1), isShare)),
    what = `${isShare ? "points" : "the mean"}${isPath(parts[0]) ? " at the end" : ""}`,
    change = barsOf(`Change in ${heading} from ${names[0]}`, bars, {
      unit: isShare ? "share" : undefined,
      notes: [`in ${what}, with its 95% interval`],
    });
  if (isPath(parts[0]))
    return { heading, pictures: [fanOf(heading, parts.slice(0, MOST_TONES), key, timesOf(source, parts[0])), change] };
  if (isShare) {
    const chances = summaries.map((summary, i) => chanceBar(names[i], summary, toneOf(i)));
    return { heading, pictures: [change, chanceBars(`Chance of ${heading}`, chances)] };
  }
  const table = [["", ...FIGURE_NAMES], ...summaries.map((summary, i) => [names[i], ...figureTexts(summary)])];
  if (summaries.every(isConstant)) return { heading, table };
  const rises = changes.slice(0, MOST_BARS - 1).map((each, i) => riseBar(names[i + 1], lastOf(each), toneOf(i + 1)));
  return {
    heading,
    table,
    pictures: [
      ...spreadPictures(heading, summaries.slice(0, MOST_TONES), key),
      change,
      chanceBars(`Trials with more ${heading} than ${names[0]}`, rises),
    ],
  };
}

/** The parameters of the first scenario, and then what each other one changes. */
function scenariosFoot([[baseline, source], ...others]: readonly Input[], fullInputs = false): Figure[] {
  const usual = new Map(inputsOf(source));
  const usualTexts = new Map(settingsOf(usual, fullInputs));
  function changesOf(scenario: unknown): string {
    const changed = inputsOf(scenario).filter(([name, value]) => !usual.has(name) || !areSame(value, usual.get(name)));
    const texts = settingsOf(changed, fullInputs).map(
      ([name, text]) => `${name}: ${text}${text === usualTexts.get(name) ? " (not the same)" : ""}`,
    );
    return texts.length > 0 ? `, with ${texts.join(", ")}` : "";
  }
  return [
    [baseline, Array.from(usualTexts, ([name, text]) => `${name}: ${text}`).join(", ") || "no parameters"],
    ...others.map(([name, scenario]): Figure => [name, `as ${baseline}${changesOf(scenario)}`]),
  ];
}

/** `name` chooses the main output. */
export function comparisonContent({ n, results, differences, warnings }: Comparison, origin: Provenance): Content {
  const scenarios = origin.args[0] as [string, unknown][],
    names = scenarios.map(([each]) => each),
    levels = names.map((each) => partsOf(results[each].summary)),
    changes = names.slice(1).map((each) => partsOf(differences[each].summary)),
    main = mainOf(levels[0], origin.main);
  const outputs = levels[0]
    .map((_, i): Output => ({ parts: levels.map((parts) => parts[i]), changes: changes.map((parts) => parts[i]) }))
    .sort((a, b) => Number(b.parts[0] === main) - Number(a.parts[0] === main));
  const charted = outputs.filter((output) => output.parts[0] === main || differs(output)),
    unchanged = outputs.filter((output) => !charted.includes(output)),
    sections = [
      ...charted.slice(0, MOST_COMPARED).map((output) => sectionOf(output, names, scenarios[0][1])),
      ...unchangedSection(unchanged),
    ],
    pairs = outputs.flatMap((output) => names.slice(1).map((_, i) => [output, i] as const));
  const table = (): Section =>
    tableSection("All changes in the mean", ["", "scenario", names[0], "change"], pairs, ([output, i]) => {
      const first = lastOf(output.parts[0]);
      return [
        output.parts[0].fields.at(-1) || "result",
        names[i + 1],
        withError(first.mean, first.standardError),
        changeBar("", lastOf(output.changes[i]), 0, false).text,
      ];
    });
  return {
    title: "Comparison",
    warnings,
    sections:
      charted.length > MOST_COMPARED || Math.max(names.length, unchanged.length) > MOST_BARS
        ? [...sections, table()]
        : sections,
    foot: [...footOf(origin, "Paired trials", n), ...scenariosFoot(scenarios, origin.fullInputs)],
  };
}
