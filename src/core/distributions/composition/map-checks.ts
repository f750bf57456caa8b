// What can be learnt of a user's monotone map by trying it: its direction, its range, and whether its inverse fits.

import { figure } from "../../checks/format.js";
import type { Callback } from "../base/callback.js";
import type { Scalar } from "../base/scalar.js";
import type { Support } from "../base/types.js";

/** A map may turn where less than this much of the mass lies beyond. */
const TAILS = [0.01, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12];
/** Values that differ by this share of the bulk's spread are the same, but for rounding. */
const ROUNDING = 1e-9;

function turns({ call }: Callback, x: number): RangeError {
  return new RangeError(`${call}: fn must be monotone to have an inverse, but turns before x = ${x}`);
}

/** The error for an inverse that does not lead from the image of x back to x. */
function notInverse(map: Callback, inverse: Callback, x: number): Error {
  const y = map.at(x),
    back = inverse.at(y);
  if (!(Math.abs(map.orNaN(back) - y) <= 4 * Number.EPSILON * Math.abs(y)))
    return inverse.returned(y, back, `${x}, which fn maps there`);
  return new RangeError(
    `${map.call}: fn rounds both ${x} and ${back} to ${y}, so nothing can undo it; truncate the distribution to where fn still moves, or leave out the inverse to only sample it`,
  );
}

/** Refuses an inverse or a derivative that plainly belongs to another map. Returns whether the map falls. */
export function checkMonotone(
  base: Scalar,
  map: Callback,
  inverse: Callback,
  derivative: Callback | undefined,
): boolean {
  const xs = [...new Set(base.quantile([0.01, 0.2, 0.4, 0.6, 0.8, 0.99]))];
  const ys = xs.map((x) => map.at(x));
  const spread = xs[xs.length - 1] - xs[0];
  const falls = spread > 0 ? ys[ys.length - 1] < ys[0] : map.at(xs[0] + 1) < ys[0];
  xs.forEach((x, i) => {
    if (i > 0 && ys[i] !== ys[i - 1] && ys[i] < ys[i - 1] !== falls) throw turns(map, x);
    const back = inverse.at(ys[i]);
    if (!(Math.abs(back - x) <= 1e-6 * (Math.abs(x) + spread))) throw notInverse(map, inverse, x);
    const step = 1e-5 * Math.min(x - base.support.min, base.support.max - x, spread);
    if (!derivative || base.discrete || !(step > 1e-9 * Math.abs(x))) return;
    const [left, right] = [-step, step].map((d) => Math.abs((map.at(x + d) - ys[i]) / d));
    const slope = derivative.at(x),
      noise = (4 * Number.EPSILON * Math.abs(ys[i])) / step;
    const fits =
      Math.abs(slope) > 0.99 * Math.min(left, right) - noise && Math.abs(slope) < 1.01 * Math.max(left, right) + noise;
    if (!fits) throw derivative.returned(x, slope, `the slope of fn, about ${figure(falls ? -left : left, 4)}`);
  });
  return falls;
}

/** Points that run from `start` to the end of a support in ever longer strides, or ever shorter ones. */
function approach(start: number, end: number, stride: number): number[] {
  const points: number[] = [];
  if (Number.isFinite(end)) for (let gap = end - start; end - (gap /= 4) !== end;) points.push(end - gap);
  else for (let gap = Math.sign(end) * stride; Number.isFinite(start + (gap *= 2));) points.push(start + gap);
  return points;
}

/** The image of one end of the support. A formula such as x / (1 + x) fails at the end itself, and then this is its limit. */
function imageOfEnd(base: Scalar, map: Callback, upper: boolean, falls: boolean): number {
  const way = upper === falls ? -1 : 1,
    end = upper ? base.support.max : base.support.min;
  const xs = (upper ? base.isf : base.quantile)(base.traits.hasRoughTails ? TAILS.slice(0, 4) : TAILS);
  const other = upper ? base.quantile(0.01) : base.isf(0.01);
  let reached = way * map.at(xs[0]);
  const spread = Math.abs(reached - way * map.at(other));
  const slack = (): number => ROUNDING * spread + 8 * Number.EPSILON * Math.abs(reached);
  for (const x of xs) {
    const y = way * map.orNaN(x);
    if (y < reached - slack()) throw turns(map, x);
    if (y > reached) reached = y;
  }
  const atEnd = map.orNaN(end);
  if (way * atEnd >= reached - slack()) return atEnd;
  let settled = false;
  for (const x of approach(xs[xs.length - 1], end, Math.abs(xs[0] - other) || 1)) {
    const y = way * map.orNaN(x);
    if (Number.isNaN(y)) break;
    if (y < reached - slack()) return way * reached;
    settled = y - reached <= slack();
    reached = Math.max(reached, y);
  }
  return way * (settled ? reached : Infinity);
}

export function rangeOf(base: Scalar, map: Callback, falls: boolean): Support {
  return { min: imageOfEnd(base, map, falls, falls), max: imageOfEnd(base, map, !falls, falls) };
}
