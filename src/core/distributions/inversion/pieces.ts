// Fits the inverse of each panel's cumulative mass with polynomials of degree 5, halving until the
// error in probability is within the tolerance (after Derflinger, Hörmann and Leydold, 2010).

import { type Domain, ulp } from "./domain.js";
import { type Integral, type Panel, toleranceError } from "./panels.js";

/** A piece is its first and last probability, then six terms. The kernel reads this layout. */
export const PIECE_LENGTH = 8;

/** Chebyshev–Lobatto points on [0, 1]. */
export const NODES = [0, 0.09549150281252627, 0.3454915028125263, 0.6545084971874737, 0.9045084971874737, 1];
/** The share of the tolerance that the error at the test points may use. */
const PIECE_SHARE = 0.5;
/** The error between test points can be this much larger than at them. */
const BETWEEN_TESTS = 1.3;
const MOST_PIECES = 100000;

export interface Pieces {
  /** The pieces end to end, then one that holds only the last x. */
  values: Float64Array;
  error: number;
}

/** The terms, constant first, of the polynomial through the points (s, x), by divided differences. */
export function polynomialThrough(ss: number[], xs: number[]): number[] {
  const terms = xs.slice();
  for (let k = 1; k < terms.length; k++) {
    for (let i = terms.length - 1; i >= k; i--) terms[i] = (terms[i] - terms[i - 1]) / (ss[i] - ss[i - k]);
  }
  for (let k = terms.length - 2; k >= 0; k--) {
    for (let i = k; i < terms.length - 1; i++) terms[i] -= ss[k] * terms[i + 1];
  }
  return terms;
}

export function valueAt(terms: number[], s: number): number {
  let sum = 0;
  for (let i = terms.length - 1; i >= 0; i--) sum = sum * s + terms[i];
  return sum;
}

/** The points of the pieces that have no length. */
export function atomsOf(values: Float64Array): number[] {
  const atoms: number[] = [];
  for (let i = 0; i < values.length - PIECE_LENGTH; i += PIECE_LENGTH)
    if (values[i + 3] === 0) atoms.push(values[i + 2]);
  return atoms;
}

/** The double at which a panel's mass rises by nearly all that it has from a to b, if there is one. */
function jumpOf({ massTo }: Panel, a: number, b: number): number | undefined {
  const least = (1 - 1e-6) * (massTo(b) - massTo(a));
  for (let middle = a / 2 + b / 2; middle > a && middle < b; middle = a / 2 + b / 2) {
    if (massTo(b) - massTo(middle) >= least) a = middle;
    else if (massTo(middle) - massTo(a) >= least) b = middle;
    else return undefined;
  }
  return b + 0;
}

export function fitPieces(domain: Domain, { panels, total, error: integralError }: Integral): Pieces {
  const allowed = PIECE_SHARE * domain.tolerance;
  const values: number[] = [];
  let reached = 0,
    lastX = NaN,
    worst = 0;

  function keep(end: number, b: number, terms: number[], error: number): void {
    if (values.length > MOST_PIECES * PIECE_LENGTH) throw toleranceError(domain, b);
    worst = Math.max(worst, error);
    if (!(end > reached)) return;
    values.push(reached, end, ...terms);
    reached = end;
    lastX = b;
  }

  /** The largest error at the test points, or Infinity if the polynomial strays from the nodes' order. */
  function errorOf(terms: number[], ss: number[], xs: number[], probabilityTo: (x: number) => number): number {
    let error = 0;
    for (let i = 1; i < ss.length && error <= allowed; i++) {
      const s = (ss[i - 1] + ss[i]) / 2,
        x = valueAt(terms, s);
      if (!(x >= xs[i - 1] && x <= xs[i])) return Infinity;
      const rounding = (2 * ulp(x) * (ss[i] - ss[i - 1])) / (xs[i] - xs[i - 1]);
      error = Math.max(error, Math.abs(probabilityTo(x) - s) - rounding);
    }
    return error;
  }

  function cover(panel: Panel, base: number, a: number, b: number): void {
    const start = panel.massTo(a) / total;
    const probabilityTo = (x: number): number => panel.massTo(x) / total - start;
    const xs = NODES.map((t) => (t === 1 ? b : a + t * (b - a)));
    const ss = xs.map((x, i) => (i === 0 ? 0 : probabilityTo(x)));
    const mass = ss[NODES.length - 1],
      end = Math.min(base + start + mass, 1);
    const terms = polynomialThrough(ss, xs);
    const error = ss.every((s, i) => i === 0 || s > ss[i - 1]) ? errorOf(terms, ss, xs, probabilityTo) : Infinity;
    const narrow = b - a <= Math.max(4 * ulp(Math.max(-a, b)), 1e-305);
    if (error <= allowed) return keep(end, b, terms, BETWEEN_TESTS * error);
    const jump = narrow && mass > allowed && panel.mayJump ? jumpOf(panel, a, b) : undefined;
    if (jump !== undefined) return keep(end, jump, [jump, 0, 0, 0, 0, 0], 0);
    if (mass <= allowed || narrow) return keep(end, b, [a, (b - a) / (end - reached), 0, 0, 0, 0], narrow ? 0 : mass);
    cover(panel, base, a, a / 2 + b / 2);
    cover(panel, base, a / 2 + b / 2, b);
  }

  let before = 0;
  for (const panel of panels) {
    cover(panel, before / total, panel.from, panel.to);
    before += panel.mass;
  }
  values[values.length - PIECE_LENGTH + 1] = 1;
  values.push(1, Infinity, lastX, 0, 0, 0, 0, 0);
  return { values: Float64Array.from(values), error: worst + integralError };
}
