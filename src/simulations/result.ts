// What a user gets from a run of trials.

import { wrongValue } from "../checks/arguments.js";
import { type Span, copyIn, kernel, scoped, withRoom } from "../kernel/index.js";
import { type SampleMoments, hasInfinite } from "../statistics/moments.js";
import { rankInPlace } from "../statistics/ranks.js";
import { FEW_HOLDERS, isNarrow, spreadHolders } from "../statistics/shape.js";
import { type Summary, withHidden } from "../statistics/summary.js";
import { fillOutline } from "./outline.js";
import { MOST_KEPT, type Outputs } from "./outputs.js";
import { SHOWN, printable, printedAs, tableOf } from "./tables.js";

/** A trial's result, with a `Leaf` in place of each number. */
export type Shaped<Result, Leaf> = Result extends number | boolean
  ? Leaf
  : Result extends ArrayBufferView
    ? Leaf[]
    : { [Key in keyof Result]: Shaped<Result[Key], Leaf> };

/** The name of each number in a result, such as "total", "loss.net" or "path[3]". */
export type Field<Result, Path extends string = ""> = Result extends number | boolean
  ? Path
  : Result extends ArrayLike<infer Item>
    ? Field<Item, `${Path}[${number}]`>
    : { [Key in keyof Result & string]: Field<Result[Key], Path extends "" ? Key : `${Path}.${Key}`> }[keyof Result &
        string];

export interface Sensitivity<Name = string> {
  readonly field: Name;
  /** Spearman's correlation, or 0 if either field is constant. */
  readonly correlation: number;
}

export interface SimulationResult<Result> {
  readonly n: number;
  /** The shape of the trial's result, with a `Summary` in place of each number. */
  readonly summary: Shaped<Result, Summary>;
  /** The same with every value, in the order of the trials. Reading it is an error past 5e7 values in all. */
  readonly draws: Shaped<Result, Float64Array>;
  /** The correlation of each other field with this one, strongest first. */
  sensitivity(field: Field<Result>): Sensitivity<Field<Result>>[];
  /** Reasons not to trust a mean or its error. It is empty when all is well. */
  readonly warnings: string[];
}

const MOST_NAMED = 3;
const MOST_ROWS_SHOWN = 40;

/** Ranks less their mean. */
function centredRanks(values: Float64Array): Span {
  const ranks = copyIn(values);
  rankInPlace(ranks);
  kernel.affine(ranks, 1, -(values.length - 1) / 2);
  return ranks;
}

function sensitivityOf({ fields, columns }: Outputs, n: number, field: unknown): Sensitivity[] {
  const index = fields.indexOf(field as string);
  if (index < 0) throw wrongValue("sensitivity", "field", `one of ${named(fields)}`, field);
  const kept = columns.map((column) => column.kept.subarray(0, n));
  const found = withRoom(6 * kept[0].length, () => {
    const own = centredRanks(kept[index]),
      size = Math.sqrt(kernel.dot(own, own));
    return fields.flatMap((name, i) =>
      i === index
        ? []
        : scoped(() => {
            const other = centredRanks(kept[i]);
            const correlation = kernel.dot(own, other) / (size * Math.sqrt(kernel.dot(other, other))) || 0;
            return { field: name, correlation: Math.min(Math.max(correlation, -1), 1) };
          }),
    );
  });
  return found.sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation));
}

export function named(fields: readonly string[]): string {
  const more = fields.length > MOST_NAMED ? ` and ${fields.length - MOST_NAMED} more` : "";
  return (
    fields
      .slice(0, MOST_NAMED)
      .map((field) => printable(field) || "the result")
      .join(", ") + more
  );
}

function isConstant({ n, min, max }: SampleMoments): boolean {
  return n > 1 && min === max && Number.isFinite(min);
}

/** Other constants are most often meant: a parameter that is returned, or the start of a path. */
function mayBeUnseenEvent(moments: SampleMoments, field: string): boolean {
  return isConstant(moments) && (moments.min === 0 || moments.min === 1) && !field.includes("[");
}

/** Reasons not to trust the mean of a field. */
export function warningsOf({
  fields,
  columns,
}: {
  readonly fields: readonly string[];
  readonly columns: readonly { readonly moments: SampleMoments }[];
}): string[] {
  const where = (test: (moments: SampleMoments, field: string) => boolean): string[] =>
    fields.filter((field, i) => test(columns[i].moments, field));
  const constant = where(isConstant),
    unseen = constant.length === fields.length ? constant : where(mayBeUnseenEvent);
  const infinite = where(hasInfinite),
    heavy = where(
      (moments) => !hasInfinite(moments) && spreadHolders(moments.shape) < FEW_HOLDERS && isNarrow(moments.shape),
    );
  return [
    infinite.length > 0 &&
      `Some values of ${named(infinite)} are infinite, so there is no finite mean. Read the quantiles, which hold.`,
    heavy.length > 0 &&
      `A few values decide the mean and the sd of ${named(heavy)}, so their errors may be far larger than stated. Raise n, or read the quantiles, which hold.`,
    unseen.length > 0 &&
      `Every trial gave the same value of ${named(unseen)}, so an error of 0 says nothing. If a rare event can change it, raise n.`,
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

export function resultOf<Result>(outputs: Outputs, setUp: readonly string[] = []): SimulationResult<Result> {
  const { n, outline, fields, columns } = outputs;
  const summaries = columns.map((column) => column.summary()),
    warnings = [...setUp, ...warningsOf(outputs)];
  let draws: unknown;
  const result = withHidden(
    { n, summary: fillOutline(outline, (i) => summaries[i]), warnings },
    {
      // These are copies, so that sorting one in place changes no summary.
      get draws() {
        if (!outputs.keepsAll)
          throw new RangeError(
            `simulate: draws are kept up to ${MOST_KEPT} values in all; use a sampler to stream more`,
          );
        return (draws ??= fillOutline(outline, (i) => columns[i].kept.slice(0, n)));
      },
      sensitivity: (field: unknown) => sensitivityOf(outputs, n, field),
      toJSON: () => ({ n, summary: fillOutline(outline, (i) => summaryAsJson(summaries[i])), warnings }),
    },
  );
  return printedAs(result, () => {
    const more = fields.length > MOST_ROWS_SHOWN ? [`… and ${fields.length - MOST_ROWS_SHOWN} more`] : [];
    return [`${n.toLocaleString("en-US")} trials`, ...tableOf(fields, summaries.slice(0, MOST_ROWS_SHOWN)), ...more];
  }) as unknown as SimulationResult<Result>;
}
