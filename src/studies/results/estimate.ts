// The result of a study that estimates one value.

import { checkNumber } from "../../core/checks/arguments.js";
import { figure, figureWithin, reachOf, rounded, withError } from "../../core/checks/format.js";
import { FRACTION } from "../../core/checks/rules.js";
import { type Content, type Figure, type Picture, barsOf } from "./content.js";
import type { Provenance } from "./foot.js";
import { asResult } from "./result.js";
import { alignedLines } from "./text.js";

type Interval = [number, number];

interface Estimated {
  readonly value: number;
  readonly standardError: number;
  readonly warnings: readonly string[];
}

/** The words for an estimate. They are found only when it is shown. */
interface Wording {
  /** What was estimated, such as "mean". */
  readonly name: string;
  /** What it was estimated from, such as "1,000 draws". */
  readonly basis: string;
  /** What the error is the error of, if not of the run. */
  readonly note?: string;
}

export interface AboutEstimate {
  /** The interval that leaves `tail` out on each side. */
  interval(tail: number): Interval;
  wording(): Wording;
  /** What is needed to repeat the run. */
  foot(origin: Provenance): Figure[];
  pictures?(): Picture[];
}

const ERROR_OF_RUN =
  "The ± is one standard error of the run, which more draws would shrink. Neither it nor the interval allows for doubt about the model or its inputs.";

/** An interval within this share of its value shows only the rounding of doubles. */
const ROUNDING = 1e-12;

/** The share that an interval at some level leaves out on each side. */
export function tailOf(level = 0.95): number {
  return (1 - checkNumber("interval", "level", FRACTION, level)) / 2;
}

function linesOf({ value, standardError }: Estimated, about: AboutEstimate): string[] {
  const { name, basis } = about.wording();
  const shown = (x: number): string => figureWithin(x, standardError);
  const cells = [shown(value), figure(standardError, 2), ...about.interval(tailOf()).map(shown)];
  return [basis, ...alignedLines([[name, "± error", "2.5%", "97.5%"], cells])];
}

function contentOf({ value, standardError, warnings }: Estimated, about: AboutEstimate, origin: Provenance): Content {
  const { name, basis, note = ERROR_OF_RUN } = about.wording();
  const interval = about.interval(tailOf());
  const reach = reachOf(interval);
  const isExact = reach <= ROUNDING * Math.abs(value);
  const errorOfEnds = isExact ? 0 : reach < Infinity ? reach / 2 : standardError;
  const ends = interval.map((end) => rounded(end, errorOfEnds)).join(" to ");
  const text = withError(value, isExact ? 0 : standardError);
  const bar = barsOf(`The ${name}`, [{ name, value, interval, text, tone: 0 }], { notes: ["with its 95% interval"] });
  const figures: Figure[] = [
    [name, text],
    ["95% interval", ends],
    ["from", basis],
  ];
  return {
    title: "Estimate",
    warnings,
    sections: [{ heading: bar.title, figures, pictures: [bar, ...(about.pictures?.() ?? [])], note }],
    foot: about.foot(origin),
  };
}

/** Makes a value and its error a result, with an `interval`. Its JSON has the one at 0.95. */
export function asEstimate<T extends Estimated>(
  data: T,
  about: AboutEstimate,
): T & { interval(level?: number): Interval } {
  const interval = (level?: number): Interval => about.interval(tailOf(level));
  asResult(data, {
    lines: () => linesOf(data, about),
    json: () => ({ ...data, interval: interval() }),
    content: (origin) => contentOf(data, about, origin),
  });
  return Object.defineProperty(data, "interval", { value: interval }) as T & { interval: typeof interval };
}
