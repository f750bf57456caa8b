// How the fields of a run go with one of them.

import { checkChoice, checkNames, wrongType } from "../../core/checks/arguments.js";
import { type Span, copyIn, exp, kernel, log, scoped, tallyColumn, withRoom } from "../../core/kernel/index.js";
import { rankInPlace } from "../statistics/ranks.js";
import { requireField } from "./fields.js";
import type { Statistic } from "./output.js";
import type { Outputs } from "./outputs.js";
import { type Column, inCommon, sliceColumn } from "./table/index.js";
import type { Sensitivity, SensitivityOptions } from "./types.js";

interface Relation extends Omit<Sensitivity, "field"> {
  /** The trials that it rests on. */
  readonly count: number;
}

const CALL = "sensitivity";
/** So many evenly spaced values show where a field lies, and how widely. */
const GLANCE = 33;

function glanceAt(values: Span): { centre: number; scale: number } {
  const some = Float64Array.from({ length: GLANCE }, (_, i) =>
      values.at(Math.floor((i * values.count) / GLANCE)),
    ).sort(),
    centre = some[GLANCE >> 1],
    scale = 1 / (some[GLANCE - 1] - some[0]);
  return { centre: Number.isFinite(centre) ? centre : 0, scale: scale > 0 && scale < Infinity ? scale : 1 };
}

/** Reserves each value's rank from 0. */
function ranksOf(values: Span): Span {
  const ranks = values.blank(),
    { centre, scale } = glanceAt(values);
  if (!scoped(() => kernel.rankAsFloats(ranks, values, centre, scale, values.blank()))) rankInPlace(ranks.set(values));
  return ranks;
}

/** Takes their mean from ranks, and returns their length. */
function centre(ranks: Span): number {
  kernel.affine(ranks, 1, -(ranks.count - 1) / 2);
  return Math.sqrt(kernel.dot(ranks, ranks));
}

/** How each of some columns goes with one, over the same trials. */
function relationsTo(outcome: Float64Array, columns: readonly Float64Array[]): Relation[] {
  const count = outcome.length;
  if (count === 0) return columns.map(() => ({ correlation: 0, explained: NaN, count }));
  const bins = Math.ceil(exp(log(count) / 3));
  return withRoom(8 * count + 256, () => {
    const outcomes = copyIn(outcome);
    const own = ranksOf(outcomes);
    const length = centre(own);
    const [min, max] = kernel.extremesOf(outcomes);
    kernel.affine(outcomes, 1 / Math.max(-min, max, 1e-300), 0);
    const squares = tallyColumn(outcomes).at(2);
    return columns.map((column) =>
      scoped(() => {
        const values = copyIn(column);
        const ranks = ranksOf(values);
        const share =
          min === max ? 0 : kernel.explainedShare(values, ranks, outcomes, bins, glanceAt(values).scale, squares);
        const otherLength = centre(ranks);
        const correlation = kernel.dot(own, ranks) / (length * otherLength) || 0;
        return {
          correlation: Math.min(Math.max(correlation, -1), 1),
          explained: Math.min(Math.max(share, 0), 1),
          count,
        };
      }),
    );
  });
}

/** Each pair is taken over the trials that have both. */
function relationsOf(outcome: Column, columns: readonly Column[], count: number): Relation[] {
  const isWhole = (column: Column): boolean => column.values.length === count && outcome.values.length === count;
  const whole = columns.filter(isWhole).map(({ values }) => values);
  const relations = whole.length > 0 ? relationsTo(outcome.values, whole).reverse() : [];
  return columns.map((column) => {
    if (isWhole(column)) return relations.pop() as Relation;
    const [own, other] = inCommon(outcome, column);
    // Where one decides whether the other has a value, it is constant there, and yet far from unrelated.
    if ([own, other].some(({ values }) => values.every((value) => value === values[0])))
      return { correlation: NaN, explained: NaN, count: own.values.length };
    return relationsTo(own.values, [other.values])[0];
  });
}

export function sensitivityOf(
  outputs: Outputs,
  n: number,
  field: unknown,
  options?: SensitivityOptions,
): Sensitivity[] {
  const count = Math.min(n, outputs.keptRows);
  const numbers = outputs.numbers();
  const byField = new Map<unknown, Statistic>(numbers.fields.map((name, i) => [name, numbers.columns[i]]));
  function columnOf(name: string, given: unknown): Column {
    const statistic = byField.get(given) ?? requireField(CALL, name, outputs, given);
    return sliceColumn(statistic.kept(), 0, count);
  }
  const outcome = columnOf("field", field);
  const { by = "correlation", among = numbers.fields } = checkNames(CALL, ["by", "among"], options);
  checkChoice(CALL, "by", ["correlation", "explained"], by);
  if (!Array.isArray(among)) throw wrongType(CALL, "among", "an array of fields", among);
  const others = new Map<string, Column>(among.map((name, i) => [name, columnOf(`among[${i}]`, name)]));
  others.delete(field as string);
  const relations = relationsOf(outcome, [...others.values()], count);
  const found = Array.from(others.keys(), (name, i): Sensitivity => {
    const { count: own, ...figures } = relations[i];
    // A report needs the trials that these rest on, for their intervals.
    return Object.defineProperty({ field: name, ...figures }, "n", { value: own });
  });
  const strengthOf = (each: Sensitivity): number => (Number.isNaN(each[by]) ? -1 : Math.abs(each[by]));
  return found.sort((a, b) => strengthOf(b) - strengthOf(a));
}
