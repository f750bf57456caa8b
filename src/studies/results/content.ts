// What a report says, as plain data. A worker can make it, and any document can draw it.

import { exponentOf } from "../../core/checks/format.js";

export interface Axis {
  readonly min: number;
  readonly max: number;
  /** Shares are shown as percentages, and whole numbers get whole ticks. */
  readonly unit?: "share" | "whole";
  readonly isLog?: boolean;
  /** What it measures, where the picture's title does not say. */
  readonly name?: string;
}

export type Point = readonly [x: number, y: number];

/** `tone` counts the colours of a picture's key. */
export type Layer = { readonly tone: number } & (
  | { readonly shape: "line" | "thread" | "dashes" | "steps" | "dots"; readonly points: readonly Point[] }
  | { readonly shape: "bars"; readonly bars: readonly (readonly [from: number, to: number, height: number])[] }
  | {
      readonly shape: "band" | "intervals";
      readonly rows: readonly (readonly [x: number, low: number, high: number])[];
    }
);

/** The chance of exceeding each x, for each tone. It holds up to the next x where values are whole, and is otherwise interpolated. */
export type Exceeding = readonly (readonly Point[])[];

/** The percentiles of each step of a path, for each tone. */
export type Percentiles = readonly (readonly (readonly [x: number, ...values: number[]])[])[];

/** The shares at which a fan is drawn. */
export const FAN_SHARES = [0.05, 0.25, 0.5, 0.75, 0.95];

interface Titled {
  /** It stands alone, as in "Histogram of total". */
  readonly title: string;
  /** The name of each tone, where there are several. */
  readonly key?: readonly string[];
  /** Short lines above the picture. */
  readonly notes?: readonly string[];
}

export interface Plane extends Titled {
  readonly x: Axis;
  readonly y: Axis;
  readonly layers: readonly Layer[];
  /** What a pointer reads off. */
  readonly exceeding?: Exceeding;
  readonly percentiles?: Percentiles;
}

export interface Bar {
  readonly name: string;
  readonly value: number;
  readonly interval: readonly [number, number];
  readonly text: string;
  readonly tone: number;
}

export interface Bars extends Titled {
  readonly x: Axis;
  readonly bars: readonly Bar[];
}

export type Picture = Plane | Bars;

export type Figure = readonly [name: string, text: string];

export interface Section {
  readonly heading: string;
  /** Those that concern this section alone. */
  readonly warnings?: readonly string[];
  readonly figures?: readonly Figure[];
  /** Its first row is its head. */
  readonly table?: readonly (readonly string[])[];
  readonly pictures?: readonly Picture[];
  readonly note?: string;
}

export interface Content {
  /** What the page is called if the user gives no title. */
  readonly title: string;
  readonly warnings: readonly string[];
  readonly sections: readonly Section[];
  /** What is needed to repeat the run. */
  readonly foot: readonly Figure[];
  /** Texts that are shown at the foot just as they are, such as a model's. */
  readonly listings?: readonly Figure[];
}

// A reader can take in only so many outputs, bars, colours and rows.
export const MOST_CHARTED = 12;
export const MOST_BARS = 20;
export const MOST_TONES = 6;
const MOST_ROWS = 500;

/** A table of as many of the items as fit. */
export function tableSection<T>(
  heading: string,
  head: string[],
  items: readonly T[],
  rowOf: (item: T) => string[],
): Section {
  const note = items.length > MOST_ROWS ? `These are the first ${MOST_ROWS} of ${items.length}.` : undefined;
  return { heading, table: [head, ...items.slice(0, MOST_ROWS).map(rowOf)], note };
}

/** The least of 1, 2 and 5 times a power of ten that is `step` or more. */
export function roundStep(step: number): number {
  const exponent = exponentOf(step);
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((each) => each >= step) as number;
}

/** An axis over the finite ones of some values. */
export function axisOver(values: readonly number[], more?: Omit<Axis, "min" | "max">): Axis {
  const finite = values.filter((x) => Math.abs(x) < 1e300);
  const [min, max] = finite.length > 0 ? [Math.min(...finite), Math.max(...finite)] : [0, 1];
  if (max - min > 1e-13 * Math.abs(max) + 1e-300) return { min, max, ...more };
  const reach = Math.abs(max) > 1e-290 ? Math.abs(max) / 10 : 1;
  return { min: min === 0 ? 0 : min - reach, max: max + reach, ...more };
}

/** Bars that start from 0. */
export function barsOf(
  title: string,
  bars: readonly Bar[],
  more?: Pick<Titled, "key" | "notes"> & Pick<Axis, "unit">,
): Bars {
  const { unit, ...rest } = more ?? {};
  return {
    title,
    bars,
    x: axisOver([0, ...bars.flatMap(({ value, interval }) => [value, ...interval])], { unit }),
    ...rest,
  };
}
