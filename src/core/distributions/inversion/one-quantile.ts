// One quantile of a density that will not be seen again. It skips the survey and the table, which
// would cost a thousand times more, and so needs bounds that fit the mass.

import { POINTS, evaluate, integrate, interpolate } from "./chebyshev.js";

const FIRST_PANELS = 4;
const MOST_PANELS = 2000;
const TOLERANCE = 1e-11;

interface Part {
  from: number;
  half: number;
  series: number[];
  integral: number[];
  mass: number;
  error: number;
}

export interface Conditional {
  total: number;
  quantile(u: number): number;
}

function partOf(f: (t: number) => number, from: number, half: number): Part {
  const series = interpolate((t) => f(from + half * (t + 1)));
  const integral = integrate(series);
  // The ends catch a jump that falls outside the outermost points.
  const missAt = (t: number): number => Math.abs(evaluate(series, t) - f(from + half * (t + 1)));
  const error =
    half *
    (Math.abs(series[POINTS - 1]) + Math.abs(series[POINTS - 2]) + 0.01 * (missAt(-0.999999) + missAt(0.999999)));
  return { from, half, series, integral, mass: Math.max(0, half * evaluate(integral, 1)), error };
}

/** Newton's method inside a bracket. */
function solve({ from, half, series, integral, mass }: Part, wanted: number): number {
  let low = -1,
    high = 1,
    t = (2 * wanted) / mass - 1;
  for (let step = 0; step < 60; step++) {
    const miss = evaluate(integral, t) - wanted / half;
    if (Math.abs(miss * half) <= 1e-14 * mass) break;
    if (miss > 0) high = t;
    else low = t;
    t -= miss / evaluate(series, t);
    if (!(t > low && t < high)) t = (low + high) / 2;
  }
  return from + half * (t + 1);
}

/** Gives undefined if the mass is zero, or cannot be found within the budget. */
export function integrateOnce(pdf: (x: number) => number, min: number, max: number): Conditional | undefined {
  // An infinite side is folded into (−1, 1) by x = origin + t / (1 − t²).
  const folded = !Number.isFinite(max - min);
  const origin = [min, max, 0].find(Number.isFinite) as number;
  let failure: { x: number; height: number } | undefined;
  function density(x: number): number {
    const height = pdf(x);
    if (height >= 0 && height < Infinity) return height;
    if (!failure || Math.abs(x - origin) < Math.abs(failure.x - origin)) failure = { x, height };
    return 0;
  }
  const place = (t: number): number => (folded ? origin + t / (1 - t * t) : t);
  const f = folded ? (t: number): number => (density(place(t)) * (1 + t * t)) / ((1 - t * t) * (1 - t * t)) : density;
  const from = folded ? (min === origin ? 0 : -1) : min,
    to = folded ? (max === origin ? 0 : 1) : max;

  const half = (to - from) / (2 * FIRST_PANELS);
  const parts = Array.from({ length: FIRST_PANELS }, (_, i) => partOf(f, from + 2 * i * half, half));
  let total = 0;
  for (;;) {
    let worst = 0;
    total = 0;
    parts.forEach(({ mass, error }, i) => {
      total += mass;
      if (error > parts[worst].error) worst = i;
    });
    const part = parts[worst];
    if (part.error <= TOLERANCE * total) break;
    if (parts.length > MOST_PANELS || Number.isNaN(total)) return undefined;
    parts.splice(worst, 1, partOf(f, part.from, part.half / 2), partOf(f, part.from + part.half, part.half / 2));
  }
  // A formula may overflow on an infinite side, once its mass has run out.
  if (failure) {
    const { x, height } = failure,
      halfway = (x + origin) / 2;
    if (!(folded && pdf(halfway) * Math.abs(halfway - origin) < TOLERANCE * total))
      throw new RangeError(`pdf must return a non-negative number, got ${height} at ${x}`);
  }

  function quantile(u: number): number {
    let wanted = u * total,
      i = 0;
    const last = parts.findLastIndex(({ mass }) => mass > 0);
    for (; i < last && wanted >= parts[i].mass; i++) wanted -= parts[i].mass;
    return Math.min(Math.max(place(solve(parts[i], Math.min(wanted, parts[i].mass))), min), max);
  }
  return total > 0 && total < Infinity ? { total, quantile } : undefined;
}
