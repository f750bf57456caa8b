// How some samples are spread: a histogram and the chance of exceeding each value, on one axis that suits them all.

import { inDigits, percent } from "../../core/checks/format.js";
import type { Summary } from "../statistics/summary.js";
import { type Axis, type Layer, type Plane, type Point, axisOver, roundStep } from "./content.js";

/** What the pictures ask of a sample. */
export type Sample = Pick<Summary, "n" | "min" | "max"> & { cdf(x: number): number; quantile(p: number): number };

/** Anything larger is drawn as if it were infinite. */
const HUGE = 1e299;
const MOST_BINS = 48;
const CURVE_POINTS = 120;
/** The share of each tail that an axis may leave out. */
const TAIL = 0.0005;
/** A linear axis reaches at most so many times the width of the middle half past it. */
const REACH = 6;
/** The axis is logarithmic where the 99th percentile is so many times the median. An exponential has 6.6. */
const LOG_RATIO = 9.5;
/** A value at an end of the range that this share of the sample has gets a bar of its own. */
const ATOM = 0.03;
const PROBES = Array.from({ length: 41 }, (_, i) => 0.001 + (0.998 * i) / 40);

const justBelow = (x: number): number =>
  x === Infinity ? Number.MAX_VALUE : x - Math.max(Math.abs(x) * 2e-16, Number.MIN_VALUE);

/** The quantile function of the values between two shares of a sample, which never lands between two values. */
function between({ n, quantile }: Sample, from: number, to: number): ((share: number) => number) | undefined {
  const [first, last] = [Math.round(from * n), Math.round(to * n) - 1];
  if (last < first) return undefined;
  return (share) => {
    const rank = Math.round(first + share * (last - first)),
      inwards = rank === first ? 1e-6 : -1e-6;
    const near = [rank, rank + inwards].map((each) => quantile(Math.min(Math.max(each / (n - 1) || 0, 0), 1)));
    return near.find((x) => Math.abs(x) <= HUGE) ?? 0;
  };
}

interface Range {
  readonly isWhole: boolean;
  readonly linear: readonly number[];
  /** Missing where a value is negative. */
  readonly log?: readonly number[];
  readonly wantsLog: boolean;
  readonly atoms: readonly Point[];
}

function rangeOf(sample: Sample): Range | undefined {
  const { min, max, cdf } = sample,
    [from, to] = [cdf(-HUGE), cdf(HUGE)],
    all = between(sample, from, to);
  if (!all) return undefined;
  const ends: Point[] = [
      [min, cdf(min)],
      [max, 1 - cdf(justBelow(max))],
    ],
    [low, high] = ends.map(([x, share]) => (Math.abs(x) < HUGE && share >= ATOM && share * sample.n > 2.5 ? share : 0)),
    at = between(sample, Math.max(from, low), Math.min(to, 1 - high)) ?? all;
  const probes = [...new Set([all(0), all(1), ...PROBES.map(at)])],
    isWhole =
      probes.filter(
        (x) => Math.abs(x - Math.round(x)) < 1e-9 * Math.min(Math.abs(x) + +(x === 0), 1e3) && Math.abs(x) < 1e15,
      ).length >=
      0.9 * probes.length,
    atoms = isWhole ? [] : ends.filter((_, i) => [low, high][i] > 0);
  const reach = REACH * (at(0.75) - at(0.25)) || Infinity,
    bulk = [Math.max(at(TAIL), at(0.25) - reach), Math.min(at(1 - TAIL), at(0.75) + reach)],
    linear = [
      ...(bulk[0] < bulk[1] ? bulk : [all(0), all(1)]),
      ...ends.flatMap(([x], i) => ([low, high][i] > 0 ? [x] : [])),
    ];
  const positive = min >= 0 ? between(sample, cdf(1 / HUGE), to) : undefined,
    log = positive && [positive(isWhole ? 0 : 10 * TAIL), positive(1 - TAIL / 5)],
    wantsLog =
      positive !== undefined &&
      positive(0.99) > LOG_RATIO * positive(0.5) &&
      (!isWhole || positive(0.99) > 2 * MOST_BINS);
  return { isWhole, linear, log, wantsLog, atoms };
}

/** A bin holds the values above its first edge, up to its second. The first bin holds its first edge too. */
function edgesOf({ min, max, unit, isLog }: Axis, bins: number): number[] {
  const evenly = (count: number, at: (i: number) => number): number[] =>
    Array.from({ length: count + 1 }, (_, i) => at(i));
  if (isLog && unit === "whole") {
    const first = Math.floor(Math.log2(min));
    return evenly(Math.floor(Math.log2(max)) + 1 - first, (i) => 2 ** (first + i) - 0.5);
  }
  if (isLog)
    return evenly(bins, (i) => (i === bins ? max : min * Math.exp((i / bins) * (Math.log(max) - Math.log(min)))));
  if (unit !== "whole") return evenly(bins, (i) => (i === bins ? max : min + (i / bins) * (max - min)));
  const width = Math.max(roundStep((max - min + 1) / (1.5 * bins)), 1),
    start = Math.floor(Math.round(min) / width) * width;
  return evenly(Math.floor((Math.round(max) - start) / width) + 1, (i) => start + i * width - 0.5);
}

export class Spread {
  readonly x: Axis;
  readonly edges: readonly number[];
  /** For each sample, its values that have bars of their own, with their shares. */
  readonly #atoms: readonly (readonly Point[])[];

  private constructor(
    readonly samples: readonly Sample[],
    ranges: readonly (Range | undefined)[],
    isWhole: boolean | undefined,
  ) {
    const known = ranges.filter((range) => range !== undefined),
      isLog = known.some(({ wantsLog }) => wantsLog) && known.every(({ log }) => log),
      unit = (isWhole ?? known.every((range) => range.isWhole)) ? "whole" : undefined,
      ends = known.flatMap((range) => (isLog && range.log) || range.linear);
    const span = unit
      ? ({ min: Math.min(...ends), max: Math.max(...ends), unit, isLog } as const)
      : axisOver(ends, { isLog });
    this.edges = edgesOf(span, Math.min(Math.max(Math.round(2 * Math.cbrt(samples[0].n)), 6), MOST_BINS));
    this.x = { ...span, min: this.edges[0], max: this.edges.at(-1) as number };
    this.#atoms = ranges.map((range) =>
      (unit ? [] : (range?.atoms ?? [])).filter(([x]) => x >= this.x.min && x <= this.x.max),
    );
  }

  /** There is none where no value is finite. `isWhole` overrules what the values suggest. */
  static of(samples: readonly Sample[], isWhole?: boolean): Spread | undefined {
    const ranges = samples.map(rangeOf);
    return ranges.some(Boolean) ? new Spread(samples, ranges, isWhole) : undefined;
  }

  /** The share that a distribution or a sample has in each bin. */
  sharesOf(cdf: (x: number) => number): number[] {
    const below = this.edges.map((edge, i) => cdf(i === 0 ? justBelow(edge) : edge));
    return below.slice(1).map((share, i) => Math.max(share - below[i], 0));
  }

  /** They are of the first sample. */
  #notes(key?: readonly string[]): string[] {
    const [{ cdf, min, max }] = this.samples,
      zeros = this.x.isLog ? cdf(0) : 0,
      infinite = (min === -Infinity ? cdf(min) : 0) + (max === Infinity ? 1 - cdf(justBelow(max)) : 0),
      outside = cdf(justBelow(this.x.min)) + 1 - cdf(this.x.max) - zeros - infinite;
    const remarks = [
      ...this.#atoms[0].map(([x, share]) => `${percent(share)} are ${inDigits(x, 4)}`),
      zeros > 0 && `${percent(zeros)} are 0`,
      infinite > 0 && `${percent(infinite)} are infinite`,
      outside > 12 * TAIL && `${percent(outside)} lie off the axis`,
    ].filter((text) => text !== false);
    const whose = key && this.samples.length > 1 && remarks.length > 0 ? `${key[0]}: ` : "",
      note = whose + [...remarks, ...(this.x.isLog ? ["log axis"] : [])].join("; ");
    return note ? [note] : [];
  }

  /** The first sample is filled, and the others are outlined. The bar of an atom is narrow, and is cut off at the top. */
  histogram(title: string, key?: readonly string[]): Plane {
    const { edges, x } = this,
      shares = this.samples.map(({ cdf }, i) =>
        this.sharesOf((edge) =>
          this.#atoms[i].reduce((below, [atom, share]) => below - (atom <= edge ? share : 0), cdf(edge)),
        ),
      );
    const top = 1.05 * (Math.max(...shares.flat()) > 1e-12 ? Math.max(...shares.flat()) : 1),
      layers = shares.map((own, tone): Layer =>
        tone === 0
          ? { shape: "bars", tone, bars: own.map((share, i) => [edges[i], edges[i + 1], share]) }
          : { shape: "steps", tone, points: edges.map((edge, i) => [edge, own[i] ?? own[i - 1]]) },
      );
    const spikes = this.#atoms.flatMap((atoms, tone) =>
      atoms.map(([atom, share]): Layer => ({
        shape: "line",
        tone,
        points: [
          [atom, 0],
          [atom, Math.min(share, top)],
        ],
      })),
    );
    return {
      title,
      key,
      notes: this.#notes(key),
      x,
      y: { min: 0, max: top, unit: "share" },
      layers: [...layers, ...spikes],
      exceeding: this.#exceeding(),
    };
  }

  #exceeding(): Point[][] {
    const { x } = this,
      even = edgesOf({ ...x, unit: undefined }, Math.ceil(CURVE_POINTS / Math.sqrt(this.samples.length))),
      grid = x.unit === "whole" ? [x.min, ...new Set(even.map(Math.ceil).filter((at) => at < x.max)), x.max] : even;
    return this.samples.map(({ cdf }, i) =>
      [...grid, ...this.#atoms[i].map(([atom]) => justBelow(atom))]
        .sort((a, b) => a - b)
        .map((at) => [at, 1 - cdf(at)]),
    );
  }

  /** On a log axis the chances are on one too, down to where only ten trials are left. */
  exceedance(title: string, key?: readonly string[]): Plane {
    const { x } = this,
      exceeding = this.#exceeding(),
      least = Math.min(
        Math.max(10 / this.samples[0].n, Math.min(...exceeding.flat().map(([, chance]) => chance || 1))),
        0.1,
      ),
      y: Axis = x.isLog ? { min: least, max: 1, unit: "share", isLog: true } : { min: 0, max: 1, unit: "share" },
      shape = x.unit === "whole" && x.max - x.min < CURVE_POINTS / 2 ? "steps" : "line";
    const layers = exceeding.map((points, tone): Layer => ({
      shape,
      tone,
      points: points.filter(([, chance]) => chance >= y.min),
    }));
    return { title, key, notes: x.isLog ? ["log axes"] : [], x, y, layers, exceeding };
  }
}
