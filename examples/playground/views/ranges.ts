// The ends of a slider, from a comment such as `0 to 5`, `$1,000 to $5,000` or `5% to 50%`.

import { exponentOf, figure } from "../../../src/core/checks/format.js";
import { DECIMALS, quantityIn } from "../../../src/tools/cli/data/numbers.js";
import type { Range } from "../page/form.js";

export interface Slider {
  range: Range;
  /** Why its ends are not those of the comment. */
  notice?: string;
}

type Ends = readonly [min: number, max: number];

/** A slider has at least so many steps, unless they are whole. */
const STEPS = 50;
/** Only so much of a comment is read. */
const LONGEST = 200;

const MULTIPLES = new Map(
  Object.entries({ k: 1e3, K: 1e3, thousand: 1e3, M: 1e6, million: 1e6, bn: 1e9, billion: 1e9 }),
);

/** A number with whatever is written against it, and a unit after it. */
const END = String.raw`[^\s\d(\[]*\d(?:[^\s)\];:]| (?=\d{3}\b|%))*(?: (?!to\b)[\p{L}\p{Sc}]+)?`;
const FROM_TO = new RegExp(String.raw`(${END})(?:\s+to\s+|\s*(?:\.{2,3}|[–…])\s*)(${END})`, "iu");

/** The ways to read the ends. With a percent sign they may be shares, or numbers of percent. */
function readingsOf(from: string, to: string): Ends[] {
  const texts = [from, to].map((text) => text.replaceAll("_", "").replace(/[.,](?= |$)/, ""));
  const [low, high] =
    DECIMALS.map((mark) =>
      texts.map((text) => quantityIn(text, mark) ?? quantityIn(text.replace(/ \D+$/, ""), mark)),
    ).find((both) => both.every(Boolean)) ?? [];
  if (low && high && MULTIPLES.has(high.unit)) {
    // In "1 to 5 million" the word may be of both ends, and in "500 to 2k" of one.
    const [ofLow, ofHigh] = [low, high].map(({ unit }) => MULTIPLES.get(unit));
    const max = high.value * (ofHigh ?? 1);
    const mins = [ofLow ?? ofHigh, ofLow].map((factor = 1) => low.value * factor);
    return mins.filter((min) => min < max).map((min) => [min, max]);
  }
  if (!low || !high || (low.unit && low.unit !== high.unit)) return [];
  const isPercent = high.unit === "%";
  const min = isPercent && !low.unit ? low.value / 100 : low.value;
  if (!(min < high.value)) return [];
  const inPercent = (share: number): number => Number(figure(100 * share, 12));
  return isPercent
    ? [
        [min, high.value],
        [inPercent(min), inPercent(high.value)],
      ]
    : [[min, high.value]];
}

/** Its steps are whole if its ends are, and no number is written with a point. */
function rangeOf([min, max]: Ends, usual: number, written: string): Range {
  const step = Number(`1e${exponentOf(max / STEPS - min / STEPS)}`);
  const isWhole = [min, max, usual].every(Number.isInteger) && !/\.\d/.test(written) && max - min > 2;
  return [min, max, isWhole ? Math.max(step, 1) : step];
}

/** With no ends in the comment, it runs from 0 to twice the default. `written` is the default's text. */
export function sliderOf(usual: number, written: string, after: string): Slider {
  const comment = after.slice(0, LONGEST).replace(/\/[/*]+|\*\//g, " ");
  const [, from, to] = FROM_TO.exec(comment) ?? [];
  const readings = from ? readingsOf(from, to) : [];
  const holding = readings.find(([min, max]) => min <= usual && usual <= max);
  if (holding) return { range: rangeOf(holding, usual, `${written} ${from} ${to}`) };
  const twice = Math.min(2 * Math.abs(usual), Number.MAX_VALUE);
  const range = rangeOf(usual === 0 ? [-1, 1] : usual < 0 ? [-twice, 0] : [0, twice], usual, written);
  const instead = `so the slider runs from ${figure(range[0])} to ${figure(range[1])}`;
  if (readings.length > 0) return { range, notice: `The default is not within ${from} to ${to}, ${instead}.` };
  const hasTwoNumbers = /\d[^\d.,_]+\d/.test(comment);
  return hasTwoNumbers ? { range, notice: `The comment gives no ends like "0 to 5", ${instead}.` } : { range };
}
