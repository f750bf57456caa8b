// Where an integral is taken, as a distribution to draw its points from.

import { checkNumber } from "../../core/checks/arguments.js";
import { type Numbers, checkLength, copyNumbers } from "../../core/checks/arrays.js";
import { counted, figure } from "../../core/checks/format.js";
import { END, LOCATION } from "../../core/checks/rules.js";
import type { Scalar } from "../../core/distributions/base/scalar.js";
import type { Source } from "../../core/distributions/base/source.js";
import { DIMENSION, Vector } from "../../core/distributions/base/vector.js";
import { transform } from "../../core/distributions/composition/transform.js";
import { cauchy } from "../../core/distributions/families/cauchy.js";
import { pareto } from "../../core/distributions/families/pareto.js";
import { uniform } from "../../core/distributions/families/uniform.js";
import { Box } from "../../core/distributions/vectors/box.js";
import { Independent } from "../../core/distributions/vectors/independent.js";
import { copyIn, kernel, reserve, scoped } from "../../core/kernel/index.js";
import type { Column } from "./columns.js";
import { type ValueAt, quartilesWithin, searchedAxes } from "./search.js";

export interface Ends {
  min?: unknown;
  max?: unknown;
}

/** The uniform distribution on an interval or a box, and its volume. */
export function finiteDomain(call: string, { min, max }: Ends): [Source, number] {
  if (typeof min === "number") {
    const length = checkNumber(call, "max", LOCATION, max) - checkNumber(call, "min", LOCATION, min);
    if (!(length > 0)) throw new RangeError(`${call}: min must be below max, got ${min} and ${max}`);
    return [uniform({ min, max: max as number }) as Scalar, length];
  }
  const box = new Box(call, { min: min as Numbers, max: max as Numbers });
  if (!(box.volume > 0 && box.volume < Infinity))
    throw new RangeError(`${call}: the box's volume must fit in a double, got ${box.volume}`);
  return [box, box.volume];
}

/** Towards an infinite end the density falls like 1 / x², so any integrand that falls as fast has a finite variance. */
function axisOf(call: string, min: number, max: number, index: string): Scalar {
  if (!(min < max)) throw new RangeError(`${call}: min${index} must be below max${index}, got ${min} and ${max}`);
  if (min > -Infinity) checkNumber(call, `min${index}`, LOCATION, min);
  if (max < Infinity) checkNumber(call, `max${index}`, LOCATION, max);
  if (max - min < Infinity) return uniform({ min, max }) as Scalar;
  if (min === -Infinity && max === Infinity) return cauchy() as Scalar;
  const [end, scale] = max === Infinity ? [min, 1] : [max, -1];
  return transform(transform(pareto({ shape: 1 }), { shift: -1 }), { scale, shift: end }) as Scalar;
}

/** A distribution all over an interval or a box that has an infinite end, or undefined if it has none. */
export function infiniteDomain(call: string, { min, max }: Ends): Source | undefined {
  if (typeof min === "number") {
    const ends = [checkNumber(call, "min", END, min), checkNumber(call, "max", END, max)];
    return ends.every(Number.isFinite) ? undefined : axisOf(call, ends[0], ends[1], "");
  }
  const lows = copyNumbers(call, "min", END, min, DIMENSION.max);
  const highs = copyNumbers(call, "max", END, max, DIMENSION.max);
  checkLength(call, "max", highs.length, lows.length, "like min");
  if (lows.every(Number.isFinite) && highs.every(Number.isFinite)) return undefined;
  return boxOf(Array.from(lows, (low, i) => axisOf(call, low, highs[i], `[${i}]`)));
}

function boxOf(parts: readonly Scalar[]): Source {
  return new Independent({ distribution: "independent", params: { parts } }, parts);
}

function valueAt(column: Column, domain: Source): ValueAt {
  return (point) =>
    scoped(() => {
      const out = reserve(1);
      try {
        column(out, domain instanceof Vector ? domain.reserve(1).set(point) : copyIn(point));
      } catch {
        return NaN;
      }
      return out.at(0);
    });
}

/** Throws if most of an integrand lies in a part of a finite interval where `n` even draws expect less than one to fall. */
export function checkReached(call: string, column: Column, interval: Scalar, n: number): void {
  const at = valueAt(column, interval);
  const quartiles = quartilesWithin(call, (x) => at(Float64Array.of(x)), interval);
  if (!quartiles) return;
  const [low, median, high] = quartiles;
  const { min, max } = interval.support;
  if (n * (high - low) < max - min)
    throw new RangeError(
      `${call}: half of the integrand lies within ${figure(high - low, 2)} of x = ${figure(median)}, which ${counted(n, "draw")} from ${min} to ${max} cannot find; pass ends that are closer to it, infinite ends, or a proposal`,
    );
}

/** What to draw from in place of an infinite domain, for the integrand in `column`. That is the domain itself if it reaches all of it. */
export function domainFor(call: string, column: Column, domain: Source): Source {
  const isBox = domain instanceof Vector;
  const axes = searchedAxes(call, valueAt(column, domain), (isBox ? domain.spec().params.parts : [domain]) as Scalar[]);
  if (!axes) return domain;
  return isBox ? boxOf(axes) : axes[0];
}

/** A function over the density of its points. Its mean is the function's integral. */
export function overDensity(column: Column, source: Source): Column {
  return (out, points) => {
    column(out, points);
    scoped(() => {
      const factors = out.blank();
      source.logDensity(factors, points);
      kernel.expEach(factors, -1);
      // Far out, a function of 0 meets a factor that has overflowed.
      kernel.scaleEach(factors, out);
      out.set(factors);
    });
  };
}
