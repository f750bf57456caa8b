// Where a distribution says that its mean is not finite. Its draws cannot show that, as their own mean always is.

import { LawDistribution } from "../../core/distributions/base/law.js";
import { Scalar } from "../../core/distributions/base/scalar.js";
import { Source, everyPart } from "../../core/distributions/base/source.js";
import type { Vector } from "../../core/distributions/base/vector.js";

/** The tails whose part of a mean is infinite. With both, there is no mean at all. */
export interface Unbounded {
  readonly below: boolean;
  readonly above: boolean;
}

/**
 * Between these two tails, a distribution with no mean moves at least 1,000 times as far from its median. A mean that has no
 * formula takes a tenth of a second to find, so it is asked for only past a tenth of that.
 */
const TAILS = [1e-6, 1e-9];
const LEAST_GROWTH = 100;

function mayLackMean(distribution: Scalar): boolean {
  if (distribution instanceof LawDistribution) return true;
  const { min, max } = distribution.support;
  if (!distribution.hasFunctions || max - min < Infinity) return false;
  try {
    const median = distribution.quantile(0.5);
    return [distribution.quantile(TAILS), distribution.isf(TAILS)].some(
      ([near, far]) => !Number.isFinite(far) || Math.abs(far - median) > LEAST_GROWTH * Math.abs(near - median),
    );
  } catch {
    // A user's quantile may fail farther out than a run goes.
    return false;
  }
}

function fromMean(mean: number): Unbounded | undefined {
  return Number.isFinite(mean) ? undefined : { below: mean !== Infinity, above: mean !== -Infinity };
}

/** The mean of each column. There are none if the source can only be sampled, or if a tail that it cannot see decides them. */
function meansOf(source: Source): number[] {
  try {
    const { mean } = source as Scalar | Vector;
    return typeof mean === "number" ? [mean] : Array.from(mean);
  } catch {
    return [];
  }
}

/** Whether a source is, or holds, a distribution with no finite mean. Rows have none only through such a part, or by their `df`. */
function holdsInfiniteMean(source: Source): boolean {
  if (source instanceof Scalar) return mayLackMean(source) && !meansOf(source).every(Number.isFinite);
  const { params } = source.spec();
  return (
    (params.df as number) <= 1 || !everyPart(params, (part) => !(part instanceof Source && holdsInfiniteMean(part)))
  );
}

/** For each column of a source, the tails that make its mean infinite, if that is known. */
export function infiniteMeansOf(source: Source): (Unbounded | undefined)[] {
  return holdsInfiniteMean(source) ? meansOf(source).map(fromMean) : [];
}
