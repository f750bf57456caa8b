// Where a distribution says that its mean is not finite. Its draws cannot show that, as their own mean always is.

import { LawDistribution } from "../distributions/base/law.js";
import { Scalar } from "../distributions/base/scalar.js";
import { Source } from "../distributions/base/source.js";
import type { Vector } from "../distributions/base/vector.js";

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
  const median = distribution.quantile(0.5);
  return [distribution.quantile(TAILS), distribution.isf(TAILS)].some(
    ([near, far]) => !Number.isFinite(far) || Math.abs(far - median) > LEAST_GROWTH * Math.abs(near - median),
  );
}

function fromMean(mean: number): Unbounded | undefined {
  return Number.isFinite(mean) ? undefined : { below: mean !== Infinity, above: mean !== -Infinity };
}

/** Whether a part of a spec is, or holds, a distribution with no finite mean. Rows have none only through such a part, or by their `df`. */
function holdsInfiniteMean(part: unknown): boolean {
  if (Array.isArray(part)) return part.some(holdsInfiniteMean);
  if (part instanceof Scalar) return mayLackMean(part) && !Number.isFinite(part.mean);
  if (!(part instanceof Source)) return false;
  const { params } = part.spec();
  return (params.df as number) <= 1 || Object.values(params).some(holdsInfiniteMean);
}

/** For each column of a source, the tails that make its mean infinite, if that is known. */
export function infiniteMeansOf(source: Source): (Unbounded | undefined)[] {
  if (!holdsInfiniteMean(source)) return [];
  if (source instanceof Scalar) return [fromMean(source.mean)];
  try {
    return Array.from((source as Vector).mean, fromMean);
  } catch {
    // It can only be sampled.
    return [];
  }
}
