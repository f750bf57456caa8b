// Integrates a surveyed density into panels, each with a cheap formula for its cumulative mass:
// a Chebyshev series, or a power law beside a pole. A panel must agree with every probe inside it,
// so nothing that the survey saw is lost.

import { exp, log, pow } from "../../kernel/index.js";
import { POINTS, evaluate, integrate, interpolate } from "./chebyshev.js";
import { type Domain, FARTHEST, ulp } from "./domain.js";
import { type Stretch, type Survey, divergenceError } from "./survey.js";

export interface Panel {
  readonly from: number;
  readonly to: number;
  readonly mass: number;
  /** The mass from the panel's start up to x. */
  massTo(x: number): number;
  /** Whether that comes from a cdf, which may have atoms. */
  readonly mayJump?: boolean;
}

interface Fit {
  panel: Panel;
  /** Its error in mass, beyond what moving x by a few doubles accounts for. */
  error: number;
}

/** The share of the tolerance that one panel may use. */
const PANEL_SHARE = 1e-3;
const MOST_FITS = 100000;
/** Steeper poles have too much of their mass too close to them. */
const STEEPEST_POLE = 0.9999;

export function toleranceError(domain: Domain, x: number): RangeError {
  return new RangeError(
    `${domain.call}: the tolerance ${domain.tolerance} cannot be met near x = ${x}; pass breakpoints at any jump or pole there, or a larger tolerance`,
  );
}

class Integrator {
  readonly panels: Panel[] = [];
  error = 0;
  worst = { error: 0, x: NaN };
  #fits = 0;
  readonly #allowed: number;
  #stretch!: Stretch;
  /** The probes and the finite ends of the stretch, and the density there, which is NaN at an end. */
  #xs: number[] = [];
  #ys: number[] = [];

  constructor(
    readonly domain: Domain,
    readonly survey: Survey,
  ) {
    this.#allowed = PANEL_SHARE * domain.tolerance * roughMass(survey);
  }

  #height(x: number): number {
    const { density } = this.survey;
    const level = density.logAt(x);
    if (Number.isNaN(level)) throw density.errorAt(x);
    return exp(level - this.survey.logUnit);
  }

  /** Whether a fit is within `allowed` of each of the probes from `first` to `last`. */
  #agrees(first: number, last: number, miss: (x: number, y: number) => number, allowed: number): boolean {
    for (let i = first; i <= last; i++) if (Math.abs(miss(this.#xs[i], this.#ys[i])) > allowed) return false;
    return true;
  }

  #series(a: number, b: number, ya: number, yb: number, first: number, last: number): Fit | undefined {
    const half = b / 2 - a / 2;
    const inside = (t: number): number => Math.min(Math.max(a + half * (t + 1), a + ulp(a)), b - ulp(b));
    const series = interpolate((t) => this.#height(inside(t)));
    const noise =
      16 * ulp(Math.max(-a, b)) * (Math.abs(series[1]) + Math.abs(series[2])) +
      (1e-15 + 4 * this.survey.noise) * half * series[0];
    const error = half * (Math.abs(series[POINTS - 1]) + Math.abs(series[POINTS - 2])) - noise;
    const allowed = 4 * (this.#allowed + noise);
    const miss = (x: number, y: number): number => half * (evaluate(series, (x - a) / half - 1) - y);
    if (!(error <= this.#allowed) || Math.abs(miss(a, ya)) > allowed || Math.abs(miss(b, yb)) > allowed)
      return undefined;
    if (!this.#agrees(first, last, miss, allowed)) return undefined;
    const integral = integrate(series);
    const massTo = (x: number): number => half * evaluate(integral, (x - a) / half - 1);
    return { panel: { from: a, to: b, mass: massTo(b), massTo }, error };
  }

  /** y·(distance / width)^−α, between a pole at one end and a probe of height y at the other. */
  #powerLaw(pole: number, other: number, y: number, first: number, last: number, forced: boolean): Fit | undefined {
    const width = Math.abs(other - pole);
    const [alpha, check] = [0.5, 0.25].map((share) => {
      const x = pole + share * (other - pole);
      return x === pole ? NaN : log(this.#height(x) / y) / log(width / Math.abs(x - pole));
    });
    if (!(alpha > 1e-3)) return undefined;
    if (alpha > STEEPEST_POLE && forced) throw divergenceError(this.domain.call, pole);
    const mass = (y * width) / (1 - alpha),
      noise = (16 * y * ulp(pole)) / ((1 - alpha) * (1 - alpha));
    const error = (4 * mass * Math.abs(alpha - check)) / (1 - alpha) - noise;
    const share = (x: number): number => pow(Math.abs(x - pole) / width, 1 - alpha);
    // Probes very near the pole carry the rounding error of the user's formula.
    const miss = (x: number, height: number): number =>
      Math.abs(x - pole) < 1e6 * ulp(pole) ? 0 : height * Math.abs(x - pole) - y * width * share(x);
    const fits =
      alpha <= STEEPEST_POLE && error <= this.#allowed && this.#agrees(first, last, miss, 1e-4 * mass + this.#allowed);
    if (!fits && !forced) return undefined;
    const massTo = (x: number): number => mass * (pole < other ? share(x) : 1 - share(x));
    return { panel: { from: Math.min(pole, other), to: Math.max(pole, other), mass, massTo }, error };
  }

  /** The last resort, over a few doubles. */
  #sliver(a: number, b: number, ya: number, yb: number): Fit {
    const height = ((ya || 0) + (yb || 0)) / 2;
    return { panel: { from: a, to: b, mass: height * (b - a), massTo: (x) => height * (x - a) }, error: 0 };
  }

  #fit(a: number, b: number, ya: number, yb: number, first: number, last: number): Fit | undefined {
    if (this.#fits++ > MOST_FITS) throw toleranceError(this.domain, a);
    const narrow = b - a <= Math.max(64 * ulp(Math.max(-a, b)), 4 / FARTHEST);
    let fit: Fit | undefined;
    if (a === this.#stretch.from && yb > 0) fit = this.#powerLaw(a, b, yb, first, last, narrow);
    else if (b === this.#stretch.to && ya > 0) fit = this.#powerLaw(b, a, ya, first, last, narrow);
    return fit ?? (narrow ? this.#sliver(a, b, ya, yb) : this.#series(a, b, ya, yb, first, last));
  }

  #keep({ panel, error }: Fit): void {
    if (panel.mass > 0) this.panels.push(panel);
    this.error += Math.max(error, 0);
    if (error > this.worst.error) this.worst = { error, x: panel.from };
  }

  /** Covers a range with no probe inside it, by halving. */
  #halve(a: number, b: number, ya: number, yb: number): void {
    const fit = this.#fit(a, b, ya, yb, 1, 0);
    if (fit) return this.#keep(fit);
    const middle = a / 2 + b / 2,
      y = this.#height(middle);
    this.#halve(a, middle, ya, y);
    this.#halve(middle, b, y, yb);
  }

  /** Covers the range between two probes, parting it at the middle one, which follows their scale. */
  #cover(first: number, last: number): void {
    const xs = this.#xs,
      ys = this.#ys;
    let bound = 0,
      empty = false;
    for (let i = first; i < last; i++) {
      bound += Math.max(ys[i] || 0, ys[i + 1] || 0) * (xs[i + 1] - xs[i]);
      empty ||= ys[i] === 0 || ys[i + 1] === 0;
    }
    if (bound <= PANEL_SHARE * this.#allowed) return;
    if (last === first + 1) return this.#halve(xs[first], xs[last], ys[first], ys[last]);
    const fit = empty ? undefined : this.#fit(xs[first], xs[last], ys[first], ys[last], first + 1, last - 1);
    if (fit) return this.#keep(fit);
    const middle = (first + last) >> 1;
    this.#cover(first, middle);
    this.#cover(middle, last);
  }

  add(stretch: Stretch): void {
    const start = stretch.from > -Infinity ? [stretch.from] : [],
      end = stretch.to < Infinity ? [stretch.to] : [];
    this.#stretch = stretch;
    this.#xs = [...start, ...stretch.xs, ...end];
    this.#ys = [
      ...start.map(() => NaN),
      ...stretch.levels.map((level) => exp(level - this.survey.logUnit)),
      ...end.map(() => NaN),
    ];
    this.#cover(0, this.#xs.length - 1);
  }
}

function roughMass({ stretches, logUnit }: Survey): number {
  let mass = 0;
  for (const { xs, levels } of stretches) {
    for (let i = 1; i < xs.length; i++) mass += exp(Math.min(levels[i - 1], levels[i]) - logUnit) * (xs[i] - xs[i - 1]);
  }
  return Math.max(mass, 1e-3);
}

export interface Integral {
  panels: Panel[];
  /** The whole mass, in the survey's unit. */
  total: number;
  /** The error, as a share of the whole. */
  error: number;
}

export function integrateDensity(domain: Domain, survey: Survey): Integral {
  const integrator = new Integrator(domain, survey);
  for (const stretch of survey.stretches) integrator.add(stretch);
  const { panels, error, worst } = integrator;
  const total = panels.reduce((sum, { mass }) => sum + mass, 0);
  if (!(error <= 0.3 * domain.tolerance * total && total > 0)) throw toleranceError(domain, worst.x);
  return { panels, total, error: error / total + survey.noise };
}
