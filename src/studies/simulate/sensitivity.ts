// How the fields of a run go with one of them.

import { checkChoice, checkNames, wrongType, wrongValue } from "../../core/checks/arguments.js";
import { type Span, copyIn, exp, kernel, log, scoped, tallyColumn, withRoom } from "../../core/kernel/index.js";
import { rankInPlace } from "../statistics/ranks.js";
import type { Outputs } from "./outputs.js";
import { named } from "./tables.js";

export interface Sensitivity<Name = string> {
  readonly field: Name;
  /** Spearman's correlation, or 0 if either field is constant. */
  readonly correlation: number;
  /** The share of the variance that this field explains alone, in any shape. It is NaN if there is no finite variance. */
  readonly explained: number;
}

export interface SensitivityOptions<Name = string> {
  /** What to sort on. It is the size of the correlation by default. */
  by?: "correlation" | "explained";
  /** The fields to consider, such as the inputs. By default that is all the others. */
  among?: readonly Name[];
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

export function sensitivityOf(
  { fields, columns }: Outputs,
  n: number,
  field: unknown,
  options?: SensitivityOptions,
): Sensitivity[] {
  function indexOf(name: string, given: unknown): number {
    const index = fields.indexOf(given as string);
    if (index < 0) throw wrongValue(CALL, name, `one of ${named(fields)}`, given);
    return index;
  }
  const index = indexOf("field", field),
    { by = "correlation", among } = checkNames(CALL, ["by", "among"], options);
  checkChoice(CALL, "by", ["correlation", "explained"], by);
  if (among !== undefined && !Array.isArray(among)) throw wrongType(CALL, "among", "an array of fields", among);
  const others = [...new Set(among?.map((name, i) => indexOf(`among[${i}]`, name)) ?? fields.keys())].filter(
      (i) => i !== index,
    ),
    kept = columns.map((column) => column.kept.subarray(0, n)),
    count = kept[0].length,
    bins = Math.ceil(exp(log(count) / 3));
  const found = withRoom(8 * count + 256, () => {
    const outcomes = copyIn(kept[index]),
      own = ranksOf(outcomes),
      length = centre(own),
      [min, max] = kernel.extremesOf(outcomes);
    kernel.affine(outcomes, 1 / Math.max(-min, max, 1e-300), 0);
    const squares = tallyColumn(outcomes).at(2);
    return others.map((i) =>
      scoped(() => {
        const values = copyIn(kept[i]),
          ranks = ranksOf(values),
          share =
            min === max ? 0 : kernel.explainedShare(values, ranks, outcomes, bins, glanceAt(values).scale, squares),
          otherLength = centre(ranks),
          correlation = kernel.dot(own, ranks) / (length * otherLength) || 0;
        return {
          field: fields[i],
          correlation: Math.min(Math.max(correlation, -1), 1),
          explained: Math.min(Math.max(share, 0), 1),
        };
      }),
    );
  });
  found.sort((a, b) => Math.abs(b[by]) - Math.abs(a[by]) || 0);
  // A report needs the trials that these rest on, for their intervals.
  return Object.defineProperty(found, "n", { value: count });
}
