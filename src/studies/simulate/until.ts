// When a run of trials has reached the error that was asked for.

import { checkNames, checkNumber, wrongValue } from "../../core/checks/arguments.js";
import { FRACTION, POSITIVE } from "../../core/checks/rules.js";
import { hasInfinite, isHeavy } from "../statistics/moments.js";
import { FEW_HOLDERS, spreadHolders } from "../statistics/shape.js";
import type { Outputs } from "./outputs.js";
import { named } from "./tables.js";

export interface Until<Name = string> {
  /** It may be left out where a trial gives one number. */
  field?: Name;
  /** The quantile to pin down, in place of the mean. */
  quantile?: number;
  /** The standard error to reach, as a share of the value, or in its units. Either one ends the run. */
  relativeError?: number;
  absoluteError?: number;
}

const NAMES = ["field", "quantile", "relativeError", "absoluteError"] as const;
/** No run stops before this many trials, or before so many hypercubes. */
const [LEAST_TRIALS, LEAST_GROUPS] = [2048, 32];
/** Hypercubes can leave the whole error to a few of them, in which one more draw crossed a jump. */
const LEAST_GROUP_HOLDERS = 12;
/** A run looks at its error again once it has grown by this factor, and stops only if two looks in a row agree. */
const GROWTH = 1.1;
/** A quantile needs this many values beyond it. */
const LEAST_BEYOND = 50;
const Z_95 = 1.959963984540054;

/** A checked copy. */
export function checkUntil(call: string, given: Until, fields: readonly string[]): Until {
  const { field = fields.length === 1 ? fields[0] : undefined, ...numbers } = checkNames(
      `${call}: until`,
      NAMES,
      given,
    ),
    until: Until = { field };
  if (!fields.includes(field as string)) throw wrongValue(call, "until.field", `one of ${named(fields)}`, field);
  for (const name of ["quantile", "relativeError", "absoluteError"] as const)
    if (numbers[name] !== undefined)
      until[name] = checkNumber(call, `until.${name}`, name === "quantile" ? FRACTION : POSITIVE, numbers[name]);
  if (until.relativeError === undefined && until.absoluteError === undefined)
    throw new TypeError(`${call}: until must have a relativeError or an absoluteError`);
  return until;
}

export class Stopping {
  #next: number;
  #wasMet = false;

  constructor(
    readonly until: Until,
    readonly outputs: Outputs,
    group: number,
  ) {
    this.#next = Math.max(LEAST_TRIALS, LEAST_GROUPS * group) / 2;
  }

  /** The value and its error; or nothing while the error cannot be trusted, as when no trial or only a few have met a rare event. */
  #estimate(): [value: number, error: number] | undefined {
    const { field, quantile: p } = this.until,
      column = this.outputs.columns[this.outputs.fields.indexOf(field as string)],
      { moments } = column,
      summary = column.summary();
    if (column.isTooShort) return undefined;
    if (p === undefined) {
      const isSound =
        moments.min < moments.max &&
        !hasInfinite(moments) &&
        !isHeavy(moments) &&
        spreadHolders(moments.shape) >= FEW_HOLDERS &&
        column.groupHolders >= LEAST_GROUP_HOLDERS;
      return isSound ? [summary.mean, summary.standardError] : undefined;
    }
    if (moments.n * Math.min(p, 1 - p) < LEAST_BEYOND) return undefined;
    const [low, high] = summary.quantileInterval(p);
    return [summary.quantile(p), (high - low) / (2 * Z_95)];
  }

  isDue(): boolean {
    const { n } = this.outputs;
    if (n < this.#next) return false;
    this.#next = GROWTH * n;
    const { relativeError = 0, absoluteError = 0 } = this.until,
      [value, error] = this.#estimate() ?? [0, Infinity],
      wasMet = this.#wasMet;
    this.#wasMet = error <= Math.max(absoluteError, relativeError * Math.abs(value)) && error < Infinity;
    return wasMet && this.#wasMet;
  }
}
