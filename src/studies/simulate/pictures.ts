// What is said and drawn of one output, be it a number, a chance, a name or a path.

import { inDigits, reachOf, rounded, withError, withInterval } from "../../core/checks/format.js";
import {
  type Bar,
  type Bars,
  FAN_SHARES,
  type Figure,
  type Layer,
  type Plane,
  axisOver,
  roundStep,
} from "../results/content.js";
import { Spread } from "../results/spread.js";
import { countsOfEvent, momentsOfCounts, orderOfCounts } from "../statistics/counted.js";
import { type Summary, summaryOf } from "../statistics/summary.js";
import { type Part, evenlyAmong } from "./parts.js";
import type { NameSummaries } from "./shares.js";
import { SHOWN } from "./tables.js";

export const ERROR_OF_MEAN =
  "The percentiles show how outcomes vary. The ± is only the run's own error in the mean, which more trials shrink; it says nothing of doubt about the inputs.";

const FAN_STEPS = 80;
const MOST_STEPS_IN_LINE = 200;

export const nameOf = ({ name }: Part<unknown>): string => name || "result";

/** Values that differ by rounding alone are the same. */
export function isConstant({ min, max }: Summary): boolean {
  return min === max || (max - min < Infinity && max - min <= 1e-13 * Math.abs(max));
}

/** Between 0 and 1, only the ends themselves give the greatest variance. */
export function isBoolean({ n, min, max, mean, variance }: Summary): boolean {
  const most = mean * (1 - mean);
  return (
    [min, max].every((end) => end === 0 || end === 1) && (min === max || (variance * (n - 1)) / n >= (1 - 1e-9) * most)
  );
}

/** Chances, on an axis that leaves room beyond the largest. */
export function chanceBars(title: string, bars: readonly Bar[]): Bars {
  const max = Math.min(roundStep(1.2 * Math.max(...bars.map(({ interval }) => interval[1]))), 1);
  return { title, bars, notes: ["share of the trials, with its 95% interval"], x: { min: 0, max, unit: "share" } };
}

export function chanceBar(name: string, summary: Summary, tone = 0): Bar {
  const interval = summary.interval();
  return { name, value: summary.mean, interval, text: withInterval(summary.mean, interval, true), tone };
}

/** The summary of "it had a value", where `count` of `n` trials did. */
export function presenceOf(count: number, n: number): Summary {
  const counts = countsOfEvent(count, n);
  return summaryOf(momentsOfCounts(counts), () => orderOfCounts(counts));
}

/** A name's share of all `n` trials, from that of the trials with a name. */
export function shareOfAll(share: Summary, n: number): Summary {
  return share.n === n ? share : presenceOf(Math.round(share.mean * share.n) || 0, n);
}

/** The names in several summaries of one field, commonest first. */
export function commonNames(summaries: readonly NameSummaries[]): string[] {
  const counts = new Map<string, number>();
  for (const names of summaries)
    for (const [name, { mean, n }] of names) counts.set(name, (counts.get(name) ?? 0) + mean * n);
  return [...counts].sort(([, a], [, b]) => b - a).map(([name]) => name);
}

/** A part with just some of its steps. */
export function stepsWhere<S>(part: Part<S>, test: (summary: S, field: string) => boolean): Part<S> {
  const isKept = part.summaries.map((summary, i) => test(summary, part.fields[i]));
  const kept = <T>(items: readonly T[]): T[] => items.filter((_, i) => isKept[i]);
  return {
    name: part.name,
    fields: kept(part.fields),
    summaries: kept(part.summaries),
    steps: part.steps && kept(part.steps),
  };
}

/** Shares at each of some steps, as a line for each name in the key. */
export function sharesByStep(
  title: string,
  steps: readonly number[],
  lines: readonly (readonly number[])[],
  key?: readonly string[],
): Plane {
  const shown = evenlyAmong(steps.length, MOST_STEPS_IN_LINE);
  return {
    title,
    key,
    x: { ...axisOver([steps[0], steps[steps.length - 1]], { unit: "whole" }), name: "step" },
    y: { min: 0, max: 1, unit: "share" },
    layers: lines.map((shares, tone) => ({ shape: "line", tone, points: shown.map((i) => [steps[i], shares[i]]) })),
  };
}

export const FIGURE_NAMES = ["mean", "sd", "5%", "median", "95%"];

/** However many trials there were, a percentile is not shown finer than this share, as it may come from a sketch. */
const LEAST_SHARE = 0.001;

function percentileText({ n, quantile, quantileInterval }: Summary, p: number): string {
  const [value, interval] = [quantile(p), quantileInterval(p)],
    isFiner = (4 * p * (1 - p)) / n < LEAST_SHARE ** 2,
    error = reachOf(isFiner ? [quantile(p - LEAST_SHARE), quantile(p + LEAST_SHARE)] : interval);
  return rounded(value, error < 3 && [value, ...interval].every(Number.isSafeInteger) ? 0 : error);
}

export function figureTexts(summary: Summary): string[] {
  const { mean, standardError, sd, min } = summary;
  if (isConstant(summary)) return [inDigits(min), "0", "", "", ""];
  if (isBoolean(summary)) return [chanceBar("", summary).text, "", "", "", ""];
  // With a long tail an sd is far less sure than a mean, so it never shows more than three digits.
  return [
    withError(mean, standardError),
    rounded(sd, Math.max(standardError, sd / 30)),
    ...SHOWN.map((p) => percentileText(summary, p)),
  ];
}

/** A reader first needs how outcomes vary, and only then their mean. */
export function figuresOf(summary: Summary): Figure[] {
  const [mean, sd, low, median, high] = figureTexts(summary).map((text, i): Figure => [FIGURE_NAMES[i], text]);
  return [median, low, high, mean, sd];
}

/** The pictures of one number, in one run or in each of the scenarios that `key` names. */
export function spreadPictures(name: string, summaries: readonly Summary[], key?: readonly string[]): Plane[] {
  const spread = Spread.of(summaries);
  return spread
    ? [spread.histogram(`Histogram of ${name}`, key), spread.exceedance(`Chance that ${name} exceeds a value`, key)]
    : [];
}

type Row = [x: number, ...values: number[]];

function fanLayers(rows: readonly Row[], tone: number, isAlone: boolean): Layer[] {
  const band = (low: number, high: number): Layer => ({
    shape: "band",
    tone,
    rows: rows.map((row) => [row[0], row[low], row[high]]),
  });
  return [
    band(1, 5),
    ...(isAlone ? [band(2, 4)] : []),
    { shape: "line", tone, points: rows.map((row) => [row[0], row[3]]) },
  ];
}

/** The fan of a path, in one run or in several. A path of booleans is its chance at each step. */
export function fanOf(name: string, paths: readonly Part[], key?: readonly string[], times?: ArrayLike<number>): Plane {
  const steps = evenlyAmong(paths[0].fields.length, Math.ceil(FAN_STEPS / Math.sqrt(paths.length))),
    ofChances = paths.every(({ summaries }) => summaries.every(isBoolean));
  function valuesOf(summary: Summary): number[] {
    if (!ofChances) return Array.from(summary.quantile(FAN_SHARES));
    const [low, high] = summary.interval();
    return [low, low, summary.mean, high, high];
  }
  const fans = paths.map(({ summaries, steps: indices }) =>
      steps.map((step): Row => [times?.[step] ?? indices?.[step] ?? step, ...valuesOf(summaries[step])]),
    ),
    values = fans.flat().flatMap((row) => row.slice(1)),
    { min, max } = axisOver(values),
    isLog = !ofChances && min > 0 && max > 1000 * min,
    shown = ofChances
      ? "the chance and its interval"
      : paths.length > 1
        ? "median and middle 90%"
        : "median, middle half and middle 90%";
  return {
    title: `Fan chart of ${name}`,
    key,
    notes: [
      `${shown}, by ${times ? "time" : "step"}`,
      ...(isLog ? ["log axis"] : []),
      ...(values.every(Number.isFinite) ? [] : ["infinite values lie at the edge"]),
    ],
    x: axisOver(
      fans[0].map(([x]) => x),
      { unit: times ? undefined : "whole" },
    ),
    y: ofChances ? axisOver([0, max], { unit: "share" }) : { min, max, isLog },
    layers: fans.flatMap((rows, tone) => fanLayers(rows, tone, paths.length === 1)),
    percentiles: ofChances ? undefined : fans,
  };
}
