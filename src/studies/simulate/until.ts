// When a run of trials has reached the error that was asked for.

import { checkNames, checkNumber, wrongValue } from "../../core/checks/arguments.js";
import { FRACTION, POSITIVE } from "../../core/checks/rules.js";
import { named } from "../results/text.js";
import { hasInfinite, isHeavy } from "../statistics/moments.js";
import { FEW_HOLDERS, spreadHolders } from "../statistics/shape.js";
import type { Statistic } from "./output.js";
import type { Outputs } from "./outputs.js";
import { checkField } from "./fields.js";

export interface Until<Name = string> {
  /** A number, or the share of a name, as in "champion.Foxes". It may be left out where a trial gives one number. */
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

/** A checked copy. `pilotFields` are those of a result that is a row. Its later trials may have others, so only a run can refuse a field. */
export function checkUntil(call: string, given: Until, pilotFields: readonly string[]): Until {
  const { field = pilotFields.length === 1 ? pilotFields[0] : undefined, ...numbers } = checkNames(
    `${call}: until`,
    NAMES,
    given,
  );
  if (typeof field !== "string" && (field !== undefined || pilotFields.length > 0))
    throw wrongValue(call, "until.field", pilotFields.length > 0 ? `one of ${named(pilotFields)}` : "text", field);
  const until: Until = { field };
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

  /** There is none while no trial has had the field, if one still may. */
  #column(): Statistic | undefined {
    return checkField("simulate", "until.field", this.outputs, this.until.field);
  }

  /** For the end of a run, which may come before its first look. */
  warnings(): string[] {
    const { field = "" } = this.until;
    if ((this.#column()?.moments.max ?? 0) !== 0 || this.outputs.numbers().fields.includes(field)) return [];
    return [`No trial had ${named([field])}, so until could not be met. See that it is spelt as the trial has it.`];
  }

  /** The value and its error; or nothing while the error cannot be trusted, as when no trial or only a few have met a rare event. */
  #estimate(): [value: number, error: number] | undefined {
    const { quantile: p } = this.until;
    const column = this.#column();
    if (!column || column.isTooShort) return undefined;
    const { moments } = column;
    const summary = column.summary();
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
