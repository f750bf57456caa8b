// The ticks of an axis: their steps and their labels.

import { MOST_PLAIN, exponentOf, inDigits, toPlace } from "../../core/checks/format.js";
import { type Axis, roundStep } from "../../studies/results/content.js";
import { widthOf } from "./labels.js";

const SUFFIXES = ["", "k", "M", "B", "T"];

/** The labels of evenly spaced ticks, all in one notation. */
export function tickLabels(ticks: readonly number[], step: number): string[] {
  const size = Math.max(...ticks.map(Math.abs));
  const thousands = size >= 1e4 && size < MOST_PLAIN ? Math.floor(exponentOf(Math.min(size, 100 * step)) / 3) : 0;
  const unit = 1000 ** Math.max(thousands, 0);
  return ticks.map((x) =>
    x === 0 ? "0" : toPlace(x / unit, exponentOf(step / unit), size / unit) + (SUFFIXES[thousands] ?? ""),
  );
}

/** The label of a tick on a log axis. */
export function powerLabel(x: number): string {
  const thousands = x >= 1e4 && x < MOST_PLAIN ? Math.floor(exponentOf(x) / 3) : 0;
  return inDigits(x / 1000 ** thousands) + SUFFIXES[thousands];
}

export interface Ticks {
  readonly values: number[];
  readonly labels: string[];
  /** That of the longest label. */
  readonly width: number;
}

function logTicks(min: number, max: number, most: number): number[] {
  const first = Math.floor(Math.log10(min));
  const last = Math.ceil(Math.log10(max));
  const every = Math.ceil((Math.log10(max) - Math.log10(min)) / most);
  const digits = 3 * (last - first) <= most ? [1, 2, 5] : [1];
  return Array.from({ length: last - first + 1 }, (_, i) => first + i)
    .filter((power) => power % every === 0)
    .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
    .filter((x) => x >= min && x <= max);
}

/** About `most` ticks, or fewer. */
export function ticksOf({ min, max, unit, isLog }: Axis, most: number): Ticks {
  const factor = unit === "share" ? 100 : 1;
  const [low, high] = [factor * min, factor * max];
  const step = Math.max(roundStep((high - low) / most), unit === "whole" ? 1 : 0);
  const first = Math.ceil(low / step);
  const powers = isLog ? logTicks(low, high, most) : [];
  const values =
    powers.length > 1
      ? powers
      : Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
  const numbers = powers.length > 1 ? values.map(powerLabel) : tickLabels(values, step);
  const labels = unit === "share" ? numbers.map((number) => `${number}%`) : numbers;
  return { values: values.map((x) => x / factor), labels, width: Math.max(...["0", ...labels].map(widthOf)) };
}

/** As many ticks as have room for their labels, side by side. */
export function ticksAlong(axis: Axis, length: number): Ticks {
  const scale = axis.isLog ? Math.log : Number;
  for (let most = 8; ; most--) {
    const ticks = ticksOf(axis, most);
    const [first, second = Infinity] = ticks.values.map((x) => scale(x));
    const gap = ((length - ticks.width) * (second - first)) / (scale(axis.max) - scale(axis.min));
    if (most === 1 || gap >= ticks.width + 8) return ticks;
  }
}
