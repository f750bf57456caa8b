// The report of `sweep`.

import { inDigits } from "../../core/checks/format.js";
import {
  type Content,
  type Figure,
  type Layer,
  MOST_CHARTED,
  type Plane,
  type Section,
  axisOver,
  tableSection,
} from "../results/content.js";
import { type Provenance, footOf, inputsOf, settingsOf } from "../results/foot.js";
import { evenlyAmong } from "../simulate/parts.js";
import { ERROR_OF_MEAN, FIGURE_NAMES, chanceBar, figureTexts, isBoolean, isConstant } from "../simulate/pictures.js";
import { SHOWN } from "../simulate/tables.js";
import type { Summary } from "../statistics/summary.js";
import { type Family, curvesOf } from "./curves.js";
import type { Sweep } from "./types.js";

/** A table lists so many of the values, and a curve marks each if it has no more. */
const MOST_LISTED = 21;

/** An estimate at one value of the parameter. */
export type Row = readonly [x: number, y: number, low: number, high: number];

interface Drawn {
  readonly title: string;
  readonly xName: string;
  readonly yName: string;
  readonly isShare: boolean;
  readonly notes: readonly string[];
  readonly key?: readonly string[];
}

function layersOf(rows: readonly Row[], tone: number): Layer[] {
  const points = rows.map(([x, y]) => [x, y] as const);
  const intervals = rows.map(([x, , low, high]) => [x, low, high] as const);
  const marks: Layer[] = [
    { shape: "intervals", tone, rows: intervals },
    { shape: "dots", tone, points },
  ];
  return [
    { shape: "band", tone, rows: intervals },
    { shape: "line", tone, points },
    ...(rows.length > MOST_LISTED ? [] : marks),
  ];
}

/** Curves with their intervals, each in a tone of its own. */
export function curvesPicture(curves: readonly (readonly Row[])[], { xName, yName, isShare, ...titled }: Drawn): Plane {
  const xs = curves.flat().map(([x]) => x);
  const ys = curves.flat().flatMap((row) => row.slice(1));
  return {
    ...titled,
    x: { ...axisOver(xs, { unit: xs.every(Number.isInteger) ? "whole" : undefined }), name: xName },
    y: { ...(isShare ? axisOver([0, ...ys], { unit: "share" }) : axisOver(ys)), name: yName },
    layers: curves.flatMap(layersOf),
  };
}

/** The footer of a sweep's report, or of a crossing's. */
export function sweepFoot(origin: Provenance, n: number): Figure[] {
  const [simulation, [[name, values]]] = origin.args as [unknown, [[string, number[]]]];
  const others = inputsOf(simulation).filter(([other]) => other !== name);
  return [...footOf(origin, "Paired trials", n), [name, values.join(", ")], ...settingsOf(others, origin.fullInputs)];
}

type Summaries = readonly (Summary | undefined)[];

function rowsOf(values: readonly number[], summaries: Summaries, read: (summary: Summary) => number[]): Row[] {
  const rows = summaries.flatMap((summary, i) => (summary ? [[values[i], ...read(summary)] as unknown as Row] : []));
  return rows.filter((row) => !row.some(Number.isNaN)).sort(([a], [b]) => a - b);
}

const meanOf = (summary: Summary): number[] => [summary.mean, ...summary.interval()];

function quantilesPicture(name: string, values: readonly number[], title: string, summaries: Summaries): Plane {
  const curves = SHOWN.map((p) => rowsOf(values, summaries, (own) => [own.quantile(p), ...own.quantileInterval(p)]));
  return curvesPicture(curves, {
    title: `${title}: percentiles by ${name}`,
    xName: name,
    yName: title,
    isShare: false,
    notes: ["each with its 95% interval"],
    key: FIGURE_NAMES.slice(-SHOWN.length),
  });
}

function sectionOf(name: string, values: readonly number[], n: number, { field, isText, curves }: Family): Section {
  const heading = field || "result";
  const [{ summaries }] = curves;
  const isShare = isText || summaries.every((summary) => !summary || isBoolean(summary));
  const means = curvesPicture(
    curves.map((curve) => rowsOf(values, curve.summaries, meanOf)),
    {
      title: `${heading}: ${isText ? "shares" : isShare ? "chance" : "mean"} by ${name}`,
      xName: name,
      yName: isShare ? "share of the trials" : heading,
      isShare,
      notes: ["with its 95% interval"],
      key: isText ? curves.map(({ label }) => label) : undefined,
    },
  );
  function cellsAt(index: number): string[] {
    if (isShare) return curves.map(({ summaries: own }) => (own[index] ? chanceBar("", own[index]).text : "none"));
    return summaries[index] ? figureTexts(summaries[index]) : FIGURE_NAMES.map(() => "none");
  }
  const head = [name, ...(isText ? curves.map(({ label }) => label) : isShare ? ["share"] : FIGURE_NAMES)];
  const listed = evenlyAmong(values.length, MOST_LISTED);
  const { table } = tableSection(heading, head, listed, (index) => [inDigits(values[index], 12), ...cellsAt(index)]);
  const hasGaps = summaries.some((summary) => summary?.n !== n);
  const isSpread = !isShare && !summaries.every((summary) => !summary || isConstant(summary));
  return {
    heading,
    pictures: isSpread ? [means, quantilesPicture(name, values, heading, summaries)] : [means],
    table,
    note:
      [...(hasGaps ? ["These are of the trials that have a value."] : []), ...(isSpread ? [ERROR_OF_MEAN] : [])].join(
        " ",
      ) || undefined,
  };
}

/** Whether the parameter makes any difference to a field. */
function changes({ curves }: Family): boolean {
  return curves.some(({ summaries }) =>
    summaries.some((summary) => summary?.mean !== summaries[0]?.mean || summary?.sd !== summaries[0]?.sd),
  );
}

export function sweepContent(
  name: string,
  { values, results, warnings }: Omit<Sweep, "crossing">,
  origin: Provenance,
): Content {
  const families = curvesOf(results);
  const chosen = families.filter(({ field }) => field === origin.main);
  const changing = [...chosen, ...families.filter((family) => !chosen.includes(family) && changes(family))];
  const charted = (changing.length > 0 ? changing : families).slice(0, MOST_CHARTED);
  const others = families.filter((family) => !charted.includes(family));
  const rest = tableSection("Other outputs", ["", `changes with ${name}`], others, (family) => [
    family.field || "result",
    changes(family) ? "yes" : "no",
  ]);
  return {
    title: "Sweep",
    warnings,
    sections: [
      ...charted.map((family) => sectionOf(name, values, results[0].n, family)),
      ...(others.length > 0 ? [rest] : []),
    ],
    foot: sweepFoot(origin, results[0].n),
  };
}
