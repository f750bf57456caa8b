// The ticks of an axis: their steps and their labels.

import { MOST_PLAIN, exponentOf, inDigits, toPlace } from "../../core/checks/format.js";

/** The least of 1, 2 and 5 times a power of ten that is `step` or more. */
export function roundStep(step: number): number {
  const exponent = exponentOf(step);
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((each) => each >= step) as number;
}

const SUFFIXES = ["", "k", "M", "B", "T"];

/** The labels of evenly spaced ticks, all in one notation. */
export function tickLabels(ticks: readonly number[], step: number): string[] {
  const size = Math.max(...ticks.map(Math.abs)),
    thousands = size >= 1e4 && size < MOST_PLAIN ? Math.floor(exponentOf(Math.min(size, 100 * step)) / 3) : 0,
    unit = 1000 ** Math.max(thousands, 0);
  return ticks.map((x) =>
    x === 0 ? "0" : toPlace(x / unit, exponentOf(step / unit), size / unit) + (SUFFIXES[thousands] ?? ""),
  );
}

/** The label of a tick on a log axis. */
export function powerLabel(x: number): string {
  const thousands = x >= 1e4 && x < MOST_PLAIN ? Math.floor(exponentOf(x) / 3) : 0;
  return inDigits(x / 1000 ** thousands) + SUFFIXES[thousands];
}
