// Moments as integrals of the density, which reach tails far too rare for any table of quantiles.

import { Fn, exp, expm1, log } from "../../kernel/index.js";
import type { Moments } from "../base/moments.js";
import type { Scalar } from "../base/scalar.js";
import type { Density } from "./density.js";
import { DEFAULT_TOLERANCE, type Domain, makeDomain } from "./domain.js";
import { integrateDensity } from "./panels.js";
import { type Stretch, type Survey, logMassAt, survey } from "./survey.js";

/** A moment's mass this far below its largest, in its logarithm, is left out. */
const LOG_NEGLIGIBLE = -40;
/** A density that ends with this little of the mass left has underflowed or overflowed, and its tail goes on. */
const LOG_OUT_OF_RANGE = -100;
/** Below this level a plain density has lost digits. */
const LOG_SUBNORMAL = -700;
/** A second integral of a density must come this close to the first. */
const AGREEMENT = 1e-7;

/** The survey of one side of the centre, with the density times the distance from there to the given power. */
function weighted(seen: Survey, centre: number, side: number, power: number): Survey {
  const lift = (x: number): number => power * log(Math.abs(x - centre));
  const stretches = seen.stretches.flatMap(({ from, to, xs, levels }): Stretch[] => {
    const own = [...xs.keys()].filter((i) => side * (xs[i] - centre) > 0);
    if (own.length === 0) return [];
    const ends = side > 0 ? { from: Math.max(from, centre), to } : { from, to: Math.min(to, centre) };
    return [{ ...ends, xs: own.map((i) => xs[i]), levels: own.map((i) => levels[i] + lift(xs[i])) }];
  });
  let logUnit = -Infinity;
  for (const stretch of stretches) stretch.xs.forEach((_, i) => (logUnit = Math.max(logUnit, logMassAt(stretch, i))));
  return { ...seen, stretches, logUnit, density: { ...seen.density, logAt: (x) => seen.density.logAt(x) + lift(x) } };
}

/** The outermost probe with a sound density, if the density gives out there only for want of range. */
function edgeOf({ stretches, logUnit }: Survey, centre: number, side: number, end: number): number | undefined {
  const probes = stretches.flatMap(({ xs, levels }) => xs.map((x, i) => ({ x, level: levels[i] })));
  if (side > 0) probes.reverse();
  const floor = Math.max(...probes.map(({ level }) => level)) > LOG_SUBNORMAL + 50 ? LOG_SUBNORMAL : -Infinity;
  const last = probes.find(({ level }) => level > -Infinity),
    sound = last && last.level > LOG_SUBNORMAL - 50 ? probes.find(({ level }) => level > floor) : last;
  if (!sound || (sound === probes[0] && Number.isFinite(end)) || side * (sound.x - centre) <= 0) return undefined;
  const left = sound.level + log(Math.abs(sound.x - centre)) - logUnit;
  return left < LOG_OUT_OF_RANGE || sound === probes[0] ? sound.x : undefined;
}

/** The logarithm of the integral of the density times distance to the power, on one side of the centre. */
function logMoment(seen: Survey, domain: Domain, centre: number, side: number, power: number): number {
  const lifted = weighted(seen, centre, side, power);
  if (lifted.logUnit === -Infinity) return -Infinity;
  const end = side > 0 ? domain.max : domain.min;
  const edge = edgeOf(seen, centre, side, end);
  const logMassTo = (x: number): number => lifted.density.logAt(x) + log(Math.abs(x - centre)) - lifted.logUnit;
  let beyond = 0;
  if (edge !== undefined && logMassTo(edge) > LOG_NEGLIGIBLE) {
    // The tail goes on as the power law that it has become.
    const slope = (logMassTo(edge) - logMassTo(centre + (edge - centre) / 1024)) / log(1024) || 1e-300;
    const length = log((end - centre) / (edge - centre));
    if (length === Infinity && slope > -1e-9) return Infinity;
    beyond = (exp(logMassTo(edge)) * expm1(slope * length)) / slope;
    lifted.stretches = lifted.stretches.flatMap(({ from, to, xs, levels }) => {
      const within = (_: number, i: number): boolean => side * (xs[i] - edge) < 0;
      const ends = side > 0 ? { from, to: Math.min(to, edge) } : { from: Math.max(from, edge), to };
      return xs.some(within) ? { ...ends, xs: xs.filter(within), levels: levels.filter(within) } : [];
    });
  }
  return lifted.logUnit + log(integrateDensity(domain, lifted).total + beyond);
}

/** For each power, the integrals below and above the centre, over exp(`logNormalizer`). Undefined if they cannot be found. */
function sideMoments(
  density: Density,
  domain: Domain,
  logNormalizer: number,
  centre: number,
  powers: number[],
): number[][] | undefined {
  try {
    const seen = survey(density, domain);
    return (
      seen &&
      powers.map((power) => [-1, 1].map((side) => exp(logMoment(seen, domain, centre, side, power) - logNormalizer)))
    );
  } catch {
    return undefined;
  }
}

function fromSides(centre: number, [below, above]: number[], squares: number): Moments {
  const shift = above - below;
  return { mean: centre + shift, variance: Number.isFinite(shift) ? squares - shift * shift : Math.abs(shift) };
}

/** The moments of a density whose integral is exp(`logNormalizer`), unless it cannot be integrated again to that. */
export function momentsFromDensity(
  density: Density,
  domain: Domain,
  logNormalizer: number,
  median: number,
): Moments | undefined {
  const [masses, distances, squares] = sideMoments(density, domain, logNormalizer, median, [0, 1, 2]) ?? [];
  const allowed = Math.max(AGREEMENT, 10 * domain.tolerance, 10 * domain.mostNoise);
  return masses && Math.abs(masses[0] + masses[1] - 1) < allowed
    ? fromSides(median, distances, squares[0] + squares[1])
    : undefined;
}

/** The same by parts, from the nearer tail of a cdf. That has only 16 digits, which is too few for an infinite range. */
export function momentsFromTails(tail: (x: number) => number, domain: Domain, median: number): Moments | undefined {
  if (!Number.isFinite(domain.max - domain.min)) return undefined;
  const logAt = (x: number): number => log(Math.max(tail(x), 0));
  const density = { logAt, errorAt: (x: number) => new RangeError(`${domain.call}: no cdf at x = ${x}`) };
  const loose = makeDomain(domain.call, domain.min, domain.max, [...domain.anchors, median], AGREEMENT);
  const [distances, halves] = sideMoments(density, loose, 0, median, [0, 1]) ?? [];
  return distances && fromSides(median, distances, 2 * (halves[0] + halves[1]));
}

/** `momentsFromDensity` for a distribution that is built from others. One with atoms has no density to integrate. */
export function momentsOf(distribution: Scalar): Moments | undefined {
  if (distribution.hasAtoms || !distribution.hasDensity || distribution.traits.hasRoughDensity) return undefined;
  const { min, max } = distribution.support;
  const landmarks = [...distribution.quantile([0.5, 0.001, 0.999])];
  function logAt(x: number): number {
    try {
      return distribution.evaluate(Fn.LogPdf, x);
    } catch {
      return NaN;
    }
  }
  const density = { logAt, errorAt: (x: number) => new RangeError(`${distribution.name}: no density at x = ${x}`) };
  const domain = makeDomain(distribution.name, min, max, landmarks, DEFAULT_TOLERANCE);
  return momentsFromDensity(density, domain, 0, landmarks[0]);
}
