// Reasons not to trust the mean of a field.

import { named } from "../results/text.js";
import { tooFewTrials } from "../statistics/dependence.js";
import { type Facts, VERY_FEW_HITS, rarerCountOf } from "../statistics/mean-interval.js";
import { type SampleMoments, hasInfinite, isHeavy } from "../statistics/moments.js";
import type { Fields, Outputs } from "./outputs.js";
import type { Place } from "./table/index.js";

/** Fewer values cannot show the shape that an interval must allow for. */
const FEW_VALUES = 30;
/** Text is taken for an id if it has more than so many names, and one for this share of its trials. */
const MANY_NAMES = 500;
const ID_SHARE = 0.95;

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

function fieldsWhere({ fields, columns }: Fields<Column>, test: (column: Column, field: string) => boolean): string[] {
  return fields.filter((field, i) => test(columns[i], field));
}

/** For the trials of an event, whose interval holds however rare it is: its hits or its misses, whichever are fewer. */
function rarerCount({ moments, facts }: Column): number | undefined {
  return facts && !facts.areDifferences ? rarerCountOf(moments, facts) : undefined;
}

/** The warnings for means that a few values, or infinite ones, decide. */
export function heavyWarnings(outputs: Fields<Column>): string[] {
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

function unseenWarnings(fields: readonly string[]): string[] {
  if (fields.length === 0) return [];
  return [
    `Every trial gave the same value of ${named(fields)}, so an error of 0 says nothing. If a rare event can change it, raise n, or use tailProbability.`,
  ];
}

/** Those of fields that are all independent numbers. */
export function warningsOf(outputs: Fields<Column>): string[] {
  const constant = fieldsWhere(outputs, isConstant);
  const unseen = constant.length === outputs.fields.length ? constant : fieldsWhere(outputs, mayBeUnseenEvent);
  return [...heavyWarnings(outputs), ...unseenWarnings(unseen)];
}

/** The numbers but for the late steps of arrays, which few trials reach. Their small `n` says that they are rough. */
export function mainNumbersOf(outputs: Outputs): Fields {
  const { fields, columns } = outputs.numbers();
  const isMain = columns.map(({ moments }, i) => 2 * moments.n >= outputs.n || !fields[i].includes("["));
  return { fields: fields.filter((_, i) => isMain[i]), columns: columns.filter((_, i) => isMain[i]) };
}

/** For the fields that few trials had, of a run in which `n` could have. A chance needs none, as its interval holds. */
function scarceWarnings(numbers: Fields, n: number): string[] {
  const scarce = fieldsWhere(
    numbers,
    (column) => column.moments.n < Math.min(FEW_VALUES, n) && rarerCount(column) === undefined,
  );
  if (scarce.length === 0) return [];
  return [
    `Under ${FEW_VALUES} trials gave a value for ${named(scarce)}, so the mean and its error are rough. Raise n.`,
  ];
}

function idWarnings(leaves: readonly Place[]): string[] {
  const ids = leaves.filter(
    ({ values }) => values && values.names.length > Math.max(MANY_NAMES, ID_SHARE * values.length),
  );
  if (ids.length === 0) return [];
  return [
    `Nearly every trial had a name of its own for ${named(ids.map(({ field }) => field))}, so the shares say nothing. If it is an id, leave it out.`,
  ];
}

function dependenceWarnings(outputs: Outputs): string[] {
  if (!outputs.forecast.isDependent) return [];
  const unsettled = [mainNumbersOf(outputs), outputs.shares()].flatMap((own) =>
    fieldsWhere(own, ({ isTooShort = false }) => isTooShort),
  );
  return unsettled.length > 0 ? [tooFewTrials(named(unsettled))] : [];
}

/** The warnings for some of a run's trials, in which a field may well be constant or missing by the way they were chosen. */
export function warningsOfSome(outputs: Outputs): string[] {
  const numbers = mainNumbersOf(outputs);
  return [...scarceWarnings(numbers, Infinity), ...heavyWarnings(numbers), ...dependenceWarnings(outputs)];
}

export function warningsOfAll(outputs: Outputs): string[] {
  const numbers = mainNumbersOf(outputs);
  const leaves = outputs.places.root.all().filter(({ children }) => children.length === 0);
  const constantNames = leaves
    .filter(({ values }) => values?.names.length === 1 && values.length === Math.min(outputs.n, outputs.keptRows))
    .map(({ field }) => field);
  // A field that is missing in some trials has not had the same value in all.
  const isSame = (column: Column): boolean => column.moments.n === outputs.n && isConstant(column);
  const constant = [...fieldsWhere(numbers, isSame), ...constantNames];
  const events = fieldsWhere(numbers, (column, field) => isSame(column) && mayBeUnseenEvent(column, field));
  const isAllConstant =
    constant.length === leaves.length || (outputs.isFixed && constant.length === numbers.fields.length);
  const empty = leaves.filter((place) => !outputs.at(place)?.n && !place.field.includes("[")).map(({ field }) => field);
  return [
    ...scarceWarnings(numbers, outputs.n),
    ...heavyWarnings(numbers),
    ...idWarnings(leaves),
    ...unseenWarnings(isAllConstant && outputs.n > 1 ? constant : events),
    ...dependenceWarnings(outputs),
    ...(empty.length > 0 && !outputs.isFixed
      ? [`No trial had a value for ${named(empty)}. If only a rare event gives it one, raise n.`]
      : []),
  ];
}
