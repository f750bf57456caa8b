// What a user gets from a run of trials.

import { INSPECT, wrongValue } from "../checks/arguments.js";
import { type Span, copyIn, kernel, reserve, scoped, withRoom } from "../kernel/index.js";
import { type SampleMoments, hasInfinite } from "../statistics/moments.js";
import { FEW_HOLDERS, isNarrow, spreadHolders } from "../statistics/shape.js";
import { type Summary, withHidden } from "../statistics/summary.js";
import { fillOutline } from "./outline.js";
import { MOST_KEPT, type Outputs } from "./outputs.js";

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

/** The quantiles that a result shows, and keeps in its JSON. */
const SHOWN = [0.05, 0.5, 0.95];
const MOST_NAMED = 3;
const MOST_ROWS_SHOWN = 40;

/** Ranks less their mean. */
function centredRanks(values: Float64Array): Span {
  const ranks = reserve(values.length);
  scoped(() => {
    const sorted = copyIn(values),
      places = kernel.steps(values.length, 0);
    kernel.sortByKeys(sorted, places, reserve(2 * values.length));
    kernel.placeRanks(ranks, sorted, places);
  });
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

function named(fields: readonly string[]): string {
  const more = fields.length > MOST_NAMED ? ` and ${fields.length - MOST_NAMED} more` : "";
  return (
    fields
      .slice(0, MOST_NAMED)
      .map((field) => printable(field) || "the result")
      .join(", ") + more
  );
}

export function warningsOf({ fields, columns }: Outputs): string[] {
  const where = (test: (moments: SampleMoments) => boolean): string[] =>
    fields.filter((_, i) => test(columns[i].moments));
  const infinite = where(hasInfinite),
    heavy = where(
      (moments) => !hasInfinite(moments) && spreadHolders(moments.shape) < FEW_HOLDERS && isNarrow(moments.shape),
    );
  return [
    infinite.length > 0 &&
      `Some values of ${named(infinite)} are infinite, so there is no finite mean. Read the quantiles, which hold.`,
    heavy.length > 0 &&
      `A few values decide the mean and the sd of ${named(heavy)}, so their errors may be far larger than stated. Raise n, or read the quantiles, which hold.`,
  ].filter((warning) => warning !== false);
}

/** A number in six digits. */
export function figure(value: number): string {
  return Number.isSafeInteger(value)
    ? String(value)
    : String(Number(value.toPrecision(6))).replace(/^(-?\d{7,})$/, () => value.toExponential(5));
}

/** A name without the characters that a terminal would obey. */
export function printable(name: string): string {
  return name.replace(/\p{C}/gu, "\ufffd");
}

/** A table with a row for each field. */
export function tableOf(fields: readonly string[], summaries: readonly Summary[]): string[] {
  const head = ["", "mean", "± error", "sd", "min", ...SHOWN.map((p) => `${100 * p}%`), "max"];
  const rows = summaries.map(({ mean, standardError, sd, min, max, quantile }, i) => [
    printable(fields[i]),
    ...[mean, Number(standardError.toPrecision(2)), sd, min, ...quantile(SHOWN), max].map(figure),
  ]);
  const widths = head.map((title, i) => rows.reduce((widest, row) => Math.max(widest, row[i].length), title.length));
  return [head, ...rows].map((row) =>
    row.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join("  "),
  );
}

/** JSON has no infinities, so they are written as text, as in a distribution's JSON. */
function summaryAsJson({ n, mean, standardError, sd, min, max, quantile }: Summary): unknown {
  const plain = (values: Record<string, number>): object =>
    Object.fromEntries(Object.entries(values).map(([name, x]) => [name, Number.isFinite(x) ? x : String(x)]));
  return {
    ...plain({ n, mean, standardError, sd, min, max }),
    quantiles: plain(Object.fromEntries(SHOWN.map((p) => [p, quantile(p)]))),
  };
}

export function resultOf<Result>(outputs: Outputs): SimulationResult<Result> {
  const { n, outline, fields, columns } = outputs;
  const summaries = columns.map((column) => column.summary()),
    warnings = warningsOf(outputs);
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
  function print(): string {
    const more = fields.length > MOST_ROWS_SHOWN ? [`… and ${fields.length - MOST_ROWS_SHOWN} more`] : [];
    const table = tableOf(fields, summaries.slice(0, MOST_ROWS_SHOWN));
    return [
      `${n.toLocaleString("en-US")} trials`,
      ...table,
      ...more,
      ...warnings.map((text) => `Warning: ${text}`),
    ].join("\n");
  }
  return Object.defineProperties(result, {
    [INSPECT]: { value: print },
    toString: { value: print },
  }) as unknown as SimulationResult<Result>;
}
