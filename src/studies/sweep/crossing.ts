// The value of a parameter at which a mean or a quantile passes a level.
//
// The interval inverts those of the points: it runs from the first place where their upper ends may have reached the level to the last
// where their lower ends may not have. Each of those two places allows for what the curve may do between points.

import { checkNames, checkNumber, wrongType } from "../../core/checks/arguments.js";
import { counted, figure } from "../../core/checks/format.js";
import { FINITE, FRACTION } from "../../core/checks/rules.js";
import { normal } from "../../core/distributions/families/normal.js";
import type { Estimate } from "../jobs/types.js";
import type { Plane } from "../results/content.js";
import { asEstimate } from "../results/estimate.js";
import { named, printable } from "../results/text.js";
import { unknownField } from "../simulate/fields.js";
import type { Statistic } from "../simulate/output.js";
import type { Outputs } from "../simulate/outputs.js";
import { presenceOf } from "../simulate/pictures.js";
import { heavyWarnings } from "../simulate/warnings.js";
import { countsOfEvent, momentsOfCounts } from "../statistics/counted.js";
import { type Interval, rarerCountOf } from "../statistics/mean-interval.js";
import { presenceField } from "./curves.js";
import { type Point, rangeOfZero, zeroOf } from "./interpolation.js";
import { type Row, curvesPicture, sweepFoot } from "./report.js";
import type { Level } from "./types.js";

const CALL = "crossing";
const USUAL_TAIL = 0.025;
const Z_95 = 1.959963984540054;
/** A point lies on one side of the level for sure if an interval with this tail does. Others may change sides by noise alone. */
const SURE_TAIL = 0.0005;

type Known = Pick<Statistic, "moments" | "facts" | "summary">;

/** What is known of the curve at one value of the parameter. */
interface Reading {
  readonly x: number;
  readonly y: number;
  readonly statistic: Known;
  interval(tail: number): Interval;
}

function eventIn({ n }: Outputs, hits: number): Known {
  return { moments: momentsOfCounts(countsOfEvent(hits, n)), facts: {}, summary: () => presenceOf(hits, n) };
}

/** The trials of a run that had a name, as in "champion.Foxes", or any value, as in "has champion". */
function hitsOf(outputs: Outputs, field: string): number {
  const place = outputs.places.root.all().find((each) => presenceField(each.field) === field);
  if (place) return outputs.at(place)?.n ?? 0;
  const { n = 0, shape } = outputs.find(field)?.moments ?? {};
  return Math.round(n * (shape?.mean ?? 0));
}

/** The statistic of a field at each value, where any trial had it. A share is of all trials. */
function statisticsOf(outputs: readonly Outputs[], given: unknown): (Known | undefined)[] {
  const numbers = [...new Set(outputs.flatMap((own) => own.numbers().fields))];
  const field = given ?? (numbers.length === 1 ? numbers[0] : undefined);
  if (numbers.includes(field as string)) return outputs.map((own) => own.find(field as string));
  const hits = outputs.map((own) => (typeof field === "string" ? hitsOf(own, field) : 0));
  if (hits.some((count) => count > 0)) return outputs.map((own, i) => eventIn(own, hits[i]));
  throw unknownField(CALL, "field", outputs, given);
}

function readingOf(x: number, statistic: Known, p: number | undefined): Reading {
  const { mean, interval, quantile, quantileInterval } = statistic.summary();
  if (p === undefined) return { x, y: mean, statistic, interval: (tail) => interval(1 - 2 * tail) };
  return { x, y: quantile(p), statistic, interval: (tail) => quantileInterval(p, 1 - 2 * tail) };
}

/** The indices after which a list of signs changes, passing over zeros. */
function changesOfSign(signs: readonly number[]): [from: number, to: number][] {
  const sided = [...signs.keys()].filter((i) => signs[i] !== 0);
  return sided.flatMap((to, i) =>
    i > 0 && signs[to] !== signs[sided[i - 1]] ? [[sided[i - 1], to] as [number, number]] : [],
  );
}

/** 1 for a curve that rises through the level, and −1 for one that falls. It throws unless the curve crosses once, but for noise. */
function directionOf(subject: string, name: string, readings: readonly Reading[], equals: number): number {
  const signs = readings.map(({ y }) => Math.sign(y - equals));
  const sureSigns = readings.map(({ interval }) => {
    const [low, high] = interval(SURE_TAIL);
    return Number(low > equals) - Number(high < equals);
  });
  const direction = Math.sign((signs.at(-1) as number) - signs[0]);
  const changes = changesOfSign(direction === 0 ? signs : sureSigns);
  if (direction !== 0 && changes.length <= 1) return direction;
  if (changes.length > 1) {
    const places = changes.map(([from, to]) => `between ${readings[from].x} and ${readings[to].x}`);
    const isSure = changesOfSign(sureSigns).length > 1;
    throw new RangeError(
      `${CALL}: ${subject} crosses ${equals} ${changes.length === 2 ? "twice" : `${changes.length} times`}, with ${name} ${named(places)}; ` +
        `${isSure ? "" : "that may be noise, so raise n, or "}sweep a range that holds one crossing`,
    );
  }
  const ys = readings.map(({ y }) => y);
  throw new RangeError(
    `${CALL}: ${subject} never crosses ${equals}: it stays between ${figure(Math.min(...ys))} and ${figure(Math.max(...ys))} ` +
      `as ${name} goes from ${readings[0].x} to ${readings.at(-1)?.x}; sweep a wider range`,
  );
}

/** The curve as one that rises through 0, on a scale on which it is likely to bend little. */
class RisingCurve {
  /** Shares level off towards 0 and 1, and so are straighter as normal scores. */
  readonly isShare: boolean;
  /** A quantile of whole numbers is a staircase. It stands for a smooth curve that is within half a step of it. */
  readonly #halfStep: number;
  readonly #level: number;

  constructor(
    readonly readings: readonly Reading[],
    { quantile, equals }: Level,
    readonly direction: number,
  ) {
    const areEvents = readings.every(({ statistic }) => rarerCountOf(statistic.moments, statistic.facts) !== undefined);
    const ends = readings.flatMap(({ interval }) => interval(USUAL_TAIL)).filter(Number.isFinite);
    const isStaircase =
      quantile !== undefined &&
      ends.every(Number.isInteger) &&
      readings.some(({ statistic: { moments } }) => moments.min < moments.max);
    this.isShare = quantile === undefined && areEvents && equals > 0 && equals < 1;
    this.#halfStep = isStaircase ? 0.5 : 0;
    this.#level = isStaircase && !Number.isInteger(equals) ? Math.floor(equals) + 0.5 : equals;
  }

  #pointsOf(read: (reading: Reading) => number, asScores: boolean): Point[] {
    const scale = asScores ? normal().quantile : (y: number): number => y;
    return this.readings.map((reading) => [reading.x, this.direction * (scale(read(reading)) - scale(this.#level))]);
  }

  /** Of several crossings that noise has made, it is the middle one. */
  zero(): number {
    const plain = this.#pointsOf(({ y }) => y, false);
    const rises = [...plain.keys()].filter(
      (i) => plain[i][1] <= 0 && plain[i + 1]?.[1] >= 0 && plain[i][1] < plain[i + 1][1],
    );
    const index = rises[rises.length >> 1];
    const scaled = this.#pointsOf(({ y }) => y, this.isShare);
    return zeroOf(Number.isFinite(scaled[index][1] + scaled[index + 1][1]) ? scaled : plain, index);
  }

  /** An end is infinite if the crossing may lie beyond the values. */
  interval(tail: number): Interval {
    const [lower, upper] = [-1, 1].map((side) => {
      const outwards = side * this.direction;
      return this.#pointsOf(
        ({ interval }) => interval(tail)[Number(outwards > 0)] + outwards * this.#halfStep,
        this.isShare,
      );
    });
    const first = upper.findIndex(([, y]) => !(y < 0));
    const last = lower.findLastIndex(([, y]) => !(y > 0));
    const beyond = ([x, y]: Point, side: number): number => (y === 0 ? x : side * Infinity);
    return [
      first > 0 ? rangeOfZero(upper, first - 1)[0] : beyond(upper[0], -1),
      last >= 0 && last < lower.length - 1 ? rangeOfZero(lower, last)[1] : beyond(lower.at(-1) as Point, 1),
    ];
  }
}

function checkLevel(given: Level): Level {
  if (given === undefined)
    throw wrongType(CALL, "its argument", 'an object such as { field: "ruined", equals: 0.05 }', given);
  const { field, quantile, equals } = checkNames(CALL, ["field", "quantile", "equals"], given);
  return {
    field,
    quantile: quantile === undefined ? undefined : checkNumber(CALL, "quantile", FRACTION, quantile),
    equals: checkNumber(CALL, "equals", FINITE, equals),
  };
}

function pictureOf(
  subject: string,
  name: string,
  { readings, isShare }: RisingCurve,
  equals: number,
  value: number,
): Plane {
  const rows = readings.map(({ x, y, interval }): Row => [x, y, ...interval(USUAL_TAIL)]);
  const title = `The curve that crosses ${equals}`;
  const picture = curvesPicture([rows], {
    title,
    xName: name,
    yName: subject,
    isShare,
    notes: ["with its 95% interval"],
  });
  const guide: Point[] = [
    [picture.x.min, equals],
    [value, equals],
    [value, picture.y.min],
  ];
  return { ...picture, layers: [...picture.layers, { shape: "dashes", tone: 1, points: guide }] };
}

export function crossingOf(
  parameter: string,
  values: readonly number[],
  outputs: readonly Outputs[],
  given: Level,
): Estimate {
  const level = checkLevel(given);
  const { field = "", quantile, equals } = level;
  const name = printable(parameter);
  const subject = `the ${quantile === undefined ? "mean" : `${quantile} quantile`} of ${named([field])}`;
  const readings = statisticsOf(outputs, level.field)
    .flatMap((statistic, i) => (statistic ? [readingOf(values[i], statistic, quantile)] : []))
    .filter(({ y }) => !Number.isNaN(y))
    .sort((a, b) => a.x - b.x);
  if (readings.length < 2)
    throw new RangeError(`${CALL}: ${subject} is known at fewer than 2 values of ${name}, so it has no curve`);
  const curve = new RisingCurve(readings, level, directionOf(subject, name, readings, equals));
  const value = curve.zero();
  function interval(tail: number): Interval {
    const [low, high] = curve.interval(tail);
    return [Math.min(low, value), Math.max(high, value)];
  }
  const [low, high] = interval(USUAL_TAIL);
  const nearest = [readings.findLast(({ x }) => x <= value), readings.find(({ x }) => x >= value)] as Reading[];
  const heavy = nearest.flatMap(({ statistic }) => heavyWarnings({ fields: [field], columns: [statistic] }));
  const warnings = [
    ...(high - low < Infinity
      ? []
      : [`The crossing may lie beyond the values of ${name}. Sweep a wider range, or raise n.`]),
    ...(quantile === undefined && !curve.isShare ? new Set(heavy) : []),
  ];
  const [{ n }] = outputs;
  return asEstimate(
    { value, standardError: (high - low) / (2 * Z_95), n, stoppedBy: "n" as const, warnings },
    {
      interval,
      wording: () => ({
        name,
        basis: `where ${subject} is ${equals}, from ${counted(n, "paired trial")} at each of ${counted(values.length)} values`,
        note: "The ± and the interval allow for the trials and for the spacing of the values. More of either would shrink them.",
      }),
      foot: (origin) => sweepFoot(origin, n),
      pictures: () => [pictureOf(subject, name, curve, equals, value)],
    },
  );
}
