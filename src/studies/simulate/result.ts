// What a user gets from a run of trials.

import { counted } from "../../core/checks/format.js";
import { asResult } from "../results/result.js";
import { tooFewTrials } from "../statistics/dependence.js";
import { type Facts, VERY_FEW_HITS, rarerCountOf } from "../statistics/mean-interval.js";
import { type SampleMoments, hasInfinite, isHeavy } from "../statistics/moments.js";
import { type Summary, withHidden } from "../statistics/summary.js";
import { fillOutline } from "./outline.js";
import { MOST_KEPT, type Outputs } from "./outputs.js";
import { partsOf } from "./parts.js";
import { simulationContent } from "./report.js";
import { type Sensitivity, type SensitivityOptions, sensitivityOf } from "./sensitivity.js";
import { SHOWN, named, tableOfParts } from "./tables.js";

/** A trial's result, with a `Leaf` in place of each number. That of a trial's text is not known, and stays `any`. */
export type Shaped<Result, Leaf> = unknown extends Result
  ? Result
  : Result extends number | boolean
    ? Leaf
    : Result extends ArrayBufferView
      ? Leaf[]
      : { [Key in keyof Result]: Shaped<Result[Key], Leaf> };

/** The name of each number in a result, such as "total", "loss.net" or "path[3]". */
export type Field<Result, Path extends string = ""> = unknown extends Result
  ? string
  : Result extends number | boolean
    ? Path
    : Result extends ArrayLike<infer Item>
      ? Field<Item, `${Path}[${number}]`>
      : { [Key in keyof Result & string]: Field<Result[Key], Path extends "" ? Key : `${Path}.${Key}`> }[keyof Result &
          string];

export interface SimulationResult<Result> {
  readonly n: number;
  /** The shape of the trial's result, with a `Summary` in place of each number. */
  readonly summary: Shaped<Result, Summary>;
  /** The same with every value, in the order of the trials. Reading it is an error past 5e7 values in all. */
  readonly draws: Shaped<Result, Float64Array>;
  /** How each other field goes with this one, strongest first: by its correlation, or by the share that it explains. */
  sensitivity(field: Field<Result>, options?: SensitivityOptions<Field<Result>>): Sensitivity<Field<Result>>[];
  /** Whether the run used up `n`, or met `until` first. */
  readonly stoppedBy: "n" | "error";
  /** Reasons not to trust a mean or its error. It is empty when all is well. */
  readonly warnings: string[];
}

const MOST_PARTS_SHOWN = 40;

interface Column {
  readonly moments: SampleMoments;
  readonly facts?: Facts;
  readonly isTooShort?: boolean;
}

function isConstant({ moments: { n, min, max } }: Column): boolean {
  return n > 1 && min === max && Number.isFinite(min);
}

/** Other constants are most often meant: a parameter that is returned, or the start of a path. */
function mayBeUnseenEvent(column: Column, field: string): boolean {
  return isConstant(column) && [0, 1].includes(column.moments.min) && !field.includes("[");
}

interface Fields {
  readonly fields: readonly string[];
  readonly columns: readonly Column[];
}

function fieldsWhere({ fields, columns }: Fields, test: (column: Column, field: string) => boolean): string[] {
  return fields.filter((field, i) => test(columns[i], field));
}

/** For the trials of an event, whose interval holds however rare it is: its hits or its misses, whichever are fewer. */
function rarerCount({ moments, facts }: Column): number | undefined {
  return facts && !facts.areDifferences ? rarerCountOf(moments, facts) : undefined;
}

/** The warnings for means that a few values, or infinite ones, decide. */
export function heavyWarnings(outputs: Fields): string[] {
  const infinite = fieldsWhere(outputs, ({ moments }) => hasInfinite(moments));
  const unbounded = fieldsWhere(outputs, ({ moments, facts }) => !!facts?.unbounded && !hasInfinite(moments));
  const isUneven = ({ moments, facts }: Column): boolean => !facts?.unbounded && isHeavy(moments);
  const heavy = fieldsWhere(outputs, (column) => isUneven(column) && rarerCount(column) === undefined);
  const rare = fieldsWhere(outputs, (column) => isUneven(column) && (rarerCount(column) ?? Infinity) < VERY_FEW_HITS);
  return [
    unbounded.length > 0 &&
      `The distribution of ${named(unbounded)} has no finite mean, so that of its draws never settles. Read the quantiles, which hold.`,
    infinite.length > 0 &&
      `Some values of ${named(infinite)} are infinite, so there is no finite mean. Read the quantiles, which hold.`,
    rare.length > 0 &&
      `A few values decide the mean of ${named(rare)}, as under ${VERY_FEW_HITS} trials differed from the rest, so it and its error are rough. Read the interval, which holds, or raise n.`,
    heavy.length > 0 &&
      `A few values decide the mean and the sd of ${named(heavy)}, so their errors may be far larger than stated. Raise n, or read the quantiles, which hold.`,
  ].filter((warning) => warning !== false);
}

/** Reasons not to trust the mean of a field. */
export function warningsOf(outputs: Fields): string[] {
  const constant = fieldsWhere(outputs, isConstant);
  const unseen = constant.length === outputs.fields.length ? constant : fieldsWhere(outputs, mayBeUnseenEvent);
  const unsettled = fieldsWhere(outputs, ({ isTooShort = false }) => isTooShort);
  return [
    ...heavyWarnings(outputs),
    unseen.length > 0 &&
      `Every trial gave the same value of ${named(unseen)}, so an error of 0 says nothing. If a rare event can change it, raise n, or use tailProbability.`,
    unsettled.length > 0 && tooFewTrials(named(unsettled)),
  ].filter((warning) => warning !== false);
}

/** JSON has no infinities, so they are written as text, as in a distribution's JSON. */
export function summaryAsJson({ n, mean, standardError, sd, min, max, quantile }: Summary, more = {}): unknown {
  const plain = (values: Record<string, number>): object =>
    Object.fromEntries(Object.entries(values).map(([name, x]) => [name, Number.isFinite(x) ? x : String(x)]));
  return {
    ...plain({ n, mean, standardError, sd, min, max, ...more }),
    quantiles: plain(Object.fromEntries(SHOWN.map((p) => [p, quantile(p)]))),
  };
}

/** What a result knows besides its outputs. */
interface Ending {
  /** What is doubtful in how the run was set up, and in its outputs. */
  readonly setUp?: readonly string[];
  readonly doubts?: readonly string[];
  /** Given for a run that had a target. */
  readonly stoppedBy?: "n" | "error";
}

const tables = /* @__PURE__ */ new WeakMap<object, () => string[]>();

/** The table that a result prints as. */
export const linesOf = (result: object): string[] => tables.get(result)?.() ?? [];

export function resultOf<Result>(
  outputs: Outputs,
  { setUp = [], doubts, stoppedBy }: Ending = {},
): SimulationResult<Result> {
  const { n, outline, columns, keepsAll } = outputs;
  const summaries = columns.map((column) => column.summary()),
    warnings = [...setUp, ...(doubts ?? warningsOf(outputs))],
    ending = stoppedBy && { stoppedBy };
  let draws: unknown;
  const result = withHidden(
    { n, summary: fillOutline(outline, (i) => summaries[i]), warnings, ...ending },
    {
      ...(!ending && { stoppedBy: "n" }),
      // These are copies, so that sorting one in place changes no summary.
      get draws() {
        if (!keepsAll)
          throw new RangeError(
            `simulate: draws are kept up to ${MOST_KEPT} values in all; use a sampler to stream more`,
          );
        return (draws ??= fillOutline(outline, (i) => columns[i].kept.slice(0, n)));
      },
      sensitivity: (field: unknown, options?: SensitivityOptions) => sensitivityOf(outputs, n, field, options),
    },
  );
  tables.set(result, () => {
    const parts = partsOf(result.summary),
      more = parts.length > MOST_PARTS_SHOWN ? [`… and ${parts.length - MOST_PARTS_SHOWN} more`] : [];
    return [...tableOfParts(parts.slice(0, MOST_PARTS_SHOWN)), ...more];
  });
  return asResult(result, {
    lines: () => [counted(n, "trial"), ...linesOf(result)],
    json: () => ({ n, summary: fillOutline(outline, (i) => summaryAsJson(summaries[i])), warnings, ...ending }),
    content: (origin) => simulationContent(result as never, origin, origin.main),
  }) as unknown as SimulationResult<Result>;
}
