// The report of `fitAll`, or of one `fit`.

import { counted, inDigits, toPlace, withError } from "../../core/checks/format.js";
import type { Distribution } from "../../core/distributions/base/types.js";
import type { Fit, Fits } from "./types.js";
import type { Observations } from "./observations.js";
import { summarize } from "../statistics/summary.js";
import { originOf } from "../results/origin.js";
import {
  type Content,
  type Figure,
  type Plane,
  type Point,
  type Section,
  axisOver,
  tableSection,
} from "../results/content.js";
import { type Provenance, settingsOf } from "../results/foot.js";
import { type Sample, Spread } from "../results/spread.js";
import { sampleOf } from "./observed.js";

const MOST_DRAWN = 5;
const DENSITY_POINTS = 120;
const QUANTILE_POINTS = 120;
const ERROR_OF_DATA = "A ± is one standard error: about how far other data of this size would move the estimate.";

function parameterFigures({ parameters, standardErrors }: Fit): Figure[] {
  return Object.entries(parameters).map(([name, value]) => [
    name,
    standardErrors[name] > 0 && standardErrors[name] < Infinity
      ? withError(value, standardErrors[name])
      : inDigits(value),
  ]);
}

export function parametersText(fit: Fit): string {
  return parameterFigures(fit)
    .map((figure) => figure.join(" "))
    .join("; ");
}

export function warningsOf({ family, warnings }: Fit): string[] {
  return warnings.map((text) => `${family.info.name}: ${text}`);
}

/** The density is scaled to the share of one bin. A mass function has a dot for each bin. */
function densityPoints({ distribution }: Fit, spread: Spread): Point[] {
  const { edges, x } = spread;
  const middleOf = (i: number): number =>
    x.isLog ? Math.sqrt(edges[i] * edges[i + 1]) : (edges[i] + edges[i + 1]) / 2;
  if (distribution.discrete)
    return spread.sharesOf((edge) => distribution.cdf(edge)).map((share, i) => [middleOf(i), share]);
  return Array.from({ length: DENSITY_POINTS + 1 }, (_, i) => {
    const share = i / DENSITY_POINTS;
    const at = x.isLog ? x.min * (x.max / x.min) ** share : x.min + share * (x.max - x.min);
    return [at, distribution.pdf(at) * (x.isLog ? at * Math.log(edges[1] / edges[0]) : edges[1] - edges[0])];
  });
}

function densityPicture(fit: Fit, spread: Spread, isCensored: boolean): Plane {
  const { name } = fit.family.info;
  const histogram = spread.histogram(`Density of ${name} over the data`, ["data", name]);
  const points = densityPoints(fit, spread);
  const top = Math.min(1.05 * Math.max(...points.map(([, height]) => height)), 1.5 * histogram.y.max);
  return {
    ...histogram,
    notes: isCensored ? ["the data allow for censoring, after Kaplan and Meier"] : histogram.notes,
    x: { ...histogram.x, name: "value" },
    y: { ...histogram.y, max: Math.max(histogram.y.max, top), name: "share of the data" },
    layers: [...histogram.layers, { shape: fit.distribution.discrete ? "dots" : "line", tone: 1, points }],
  };
}

/** Every rank of a small sample, and otherwise ranks that are closer together in the tails. */
function ranksOf(n: number): number[] {
  if (n <= QUANTILE_POINTS) return Array.from({ length: n }, (_, i) => i);
  return [
    ...new Set(
      Array.from({ length: QUANTILE_POINTS }, (_, i) =>
        Math.round((n - 1) * Math.sin((Math.PI / 2) * (i / (QUANTILE_POINTS - 1))) ** 2),
      ),
    ),
  ];
}

function quantilePicture({ family, distribution }: Fit, { n, quantile }: Sample, mayBeLog = false): Plane {
  const points = ranksOf(n)
    .map((rank): Point => [distribution.quantile((rank + 0.5) / n), quantile(rank / (n - 1) || 0)])
    .filter((point) => point.every(Number.isFinite));
  const axis = axisOver(points.flat(), { isLog: mayBeLog && points.flat().every((x) => x > 0) });
  return {
    title: `Quantile plot for ${family.info.name}`,
    notes: ["the data against the fit; a good fit follows the line"],
    x: { ...axis, name: "fitted quantile" },
    y: { ...axis, name: "quantile of the data" },
    layers: [
      {
        shape: "dashes",
        tone: 1,
        points: [
          [axis.min, axis.min],
          [axis.max, axis.max],
        ],
      },
      { shape: "dots", tone: 0, points },
    ],
  };
}

function sectionOf(fit: Fit, sample: Sample, isCensored: boolean): Section {
  const spread = Spread.of([sample], fit.distribution.discrete);
  return {
    heading: fit.family.info.name,
    figures: parameterFigures(fit),
    pictures: [
      ...(spread ? [densityPicture(fit, spread, isCensored)] : []),
      quantilePicture(fit, sample, spread?.x.isLog),
    ],
    note: ERROR_OF_DATA,
  };
}

const isOfAngles = ({ family }: Fit): boolean => family.info.name === "vonMises";

/** Angles, each moved by whole turns to lie within half a turn of the fit's mean. */
function turned({ parameters: { mean } }: Fit, observations: Observations): Observations {
  const turn = 2 * Math.PI;
  return { ...observations, values: observations.values.map((x) => x - turn * Math.round((x - mean) / turn)) };
}

/** Each value's term of the log-likelihood. */
export function logTermsOf(distribution: Distribution, { values, weights, censored }: Observations): Float64Array {
  return distribution.logPdf(values).map((term, i) => {
    const weight = weights?.[i] ?? 1;
    if (weight === 0) return 0;
    return weight * (censored?.[i] ? Math.log(distribution.sf(values[i] - Number(distribution.discrete))) : term);
  });
}

/** A fit holds its data and does not copy them, so it is checked that they are still as likely. */
function checkUnchanged({ distribution, logLikelihood }: Fit, observations: Observations): void {
  const terms = logTermsOf(distribution, observations);
  const { mean, sd } = summarize(terms);
  if (Math.abs(mean - logLikelihood / terms.length) > 1e-3 * (Math.abs(mean) + sd))
    throw new RangeError("report: the data have been changed since they were fitted; give fit a copy of them");
}

/** `pValues` are those of `goodnessOfFit`, where it was run. */
export function fitsContent(
  fits: readonly Fit[] & Partial<Pick<Fits, "skipped">>,
  { args, fullInputs }: Provenance,
  pValues?: readonly (number | undefined)[],
): Content {
  const [observations] = args as [Observations];
  const { values, weights, censored } = observations;
  const sample = sampleOf(observations);
  const least = Math.min(...fits.map(({ aic }) => aic));
  checkUnchanged(fits[0], isOfAngles(fits[0]) ? turned(fits[0], observations) : observations);
  const ranking = tableSection(
    "The families",
    ["", "AIC", "over least", ...(pValues ? ["p-value"] : []), "parameters"],
    fits,
    (fit) => [
      fit.family.info.name,
      toPlace(fit.aic, -1),
      toPlace(fit.aic - least, -1),
      ...(pValues ? [inDigits(pValues[fits.indexOf(fit)] ?? NaN, 2)] : []),
      parametersText(fit),
    ],
  );
  const note = `A lower AIC is better, and a gap under 2 means little. A fit that ends at the edge of the data must lead by 12 to come first. ${pValues ? "A p-value under 0.05 rejects a family." : "Even the best may fit badly: look at its pictures, or run goodnessOfFit."} ${ERROR_OF_DATA}`;
  const [best, ...others] = fits.slice(0, MOST_DRAWN).map((fit, i) => ({
    ...sectionOf(fit, isOfAngles(fit) ? sampleOf(turned(fit, observations)) : sample, censored !== undefined),
    warnings: i > 0 ? warningsOf(fit) : [],
  }));
  const rest = { ...ranking, note, warnings: fits.slice(MOST_DRAWN).flatMap(warningsOf) };
  const fixed = new Map(fits.flatMap((fit) => Object.entries(originOf(fit)?.args[1] ?? {})));
  return {
    title: fits.length > 1 ? "Fits" : "Fit",
    warnings: warningsOf(fits[0]),
    sections: [best, ...(fits.length > 1 || pValues ? [rest] : []), ...others],
    foot: [
      [
        "Values",
        counted(values.length) + (weights ? ", with weights" : "") + (censored ? ", some of them censored" : ""),
      ],
      ...settingsOf(Array.from(fixed, ([name, value]) => [`Fixed ${name}`, value] as const)),
      ["First fit", String(fits[0].distribution)],
      // A reason ends with the value of the data that broke its rule.
      ...(fits.skipped ?? []).map(({ name, reason }): Figure => [
        `Skipped ${name}`,
        fullInputs ? reason : reason.split(", got ")[0],
      ]),
    ],
  };
}
