// A distribution through given percentiles. Its value, after a link that sends any bounds to infinity, is a rising function
// of the normal score: Gregory and Delbourgo's (1982) rational quadratic between knots, and a straight line beyond them.

import { Fn } from "../functions";
import { at, put } from "../layout";
import { logNormalDensity, normalQuantile, normalTail } from "../math/normal";
import { LARGEST, between, exp, expm1, log, log1p, logRatio, square } from "../math/scalar";


@unmanaged class Knot {
  score: f64;
  value: f64;
  /** The value after the link, and its slope in the score. */
  level: f64;
  slope: f64;
}
const KNOT_BYTES = 32;

/** The knots follow it. */
@unmanaged class Curve {
  min: f64;
  max: f64;
  knots: f64;
  /** The value whose level is 0, or NaN if levels are taken from the bounds alone. */
  anchor: f64;
}


@inline function knotOf(curve: Curve, index: i32): Knot {
  return changetype<Knot>(changetype<usize>(curve) + (index + 1) * KNOT_BYTES);
}

/** The logarithm of x's distance from a bound over the anchor's. */
function logStretch(bound: f64, anchor: f64, x: f64): f64 {
  if (!isFinite(bound)) return 0;
  const change = (x - anchor) / (anchor - bound);
  return abs(change) < 0.5 ? log1p(change) : logRatio(abs(x - bound), abs(anchor - bound));
}

function link(curve: Curve, x: f64): f64 {
  if (!isNaN(curve.anchor)) return logStretch(curve.min, curve.anchor, x) - logStretch(curve.max, curve.anchor, x);
  if (curve.min == -Infinity) return curve.max == Infinity ? x : -log(curve.max - x);
  return curve.max == Infinity ? log(x - curve.min) : logRatio(x - curve.min, curve.max - x);
}

function logSlopeOfLink(curve: Curve, x: f64): f64 {
  const fromMin = curve.min == -Infinity ? 0 : log(x - curve.min),
    toMax = curve.max == Infinity ? 0 : log(curve.max - x);
  return (curve.max - curve.min < Infinity ? log(curve.max - curve.min) : 0) - fromMin - toMax;
}

function unlinkFromAnchor(curve: Curve, level: f64): f64 {
  const ahead = abs((level < 0 ? curve.min : curve.max) - curve.anchor);
  const behind = abs((level < 0 ? curve.max : curve.min) - curve.anchor);
  const distance = -expm1(-abs(level)) / (1 / ahead + exp(-abs(level)) / behind);
  return between(curve.anchor + copysign(distance, level), curve.min, curve.max);
}

function unlink(curve: Curve, level: f64): f64 {
  if (!isNaN(curve.anchor)) return unlinkFromAnchor(curve, level);
  if (curve.min == -Infinity) return curve.max == Infinity ? level : curve.max - exp(-level);
  if (curve.max == Infinity) return curve.min + exp(level);
  const odds = exp(-abs(level)),
    distance = ((curve.max - curve.min) * odds) / (1 + odds);
  return level < 0 ? curve.min + distance : curve.max - distance;
}


@inline function secant(from: Knot, to: Knot): f64 {
  return (to.level - from.level) / (to.score - from.score);
}

/** Levels taken from an anchor can be so small that they, or their reciprocals, lose digits. */
const LEAST_SLOPE: f64 = 1e-305;

/** Fills in the levels and the slopes. Returns the first knot that rounding cannot part from the one before it, or −1. */
export function buildCurve(table: usize): i32 {
  const curve = changetype<Curve>(table),
    last = <i32>curve.knots - 1;
  for (let i = 0; i <= last; i++) {
    knotOf(curve, i).level = link(curve, knotOf(curve, i).value);
    const slope = i == 0 ? 1 : secant(knotOf(curve, i - 1), knotOf(curve, i));
    if (!(slope > (isNaN(curve.anchor) ? 0 : LEAST_SLOPE) && slope < Infinity)) return i;
  }
  // An inner slope is a harmonic mean of the secants beside it, so it is at most three times the lesser (Fritsch and Butland, 1984).
  for (let i = 1; i < last; i++) {
    const before = knotOf(curve, i - 1),
      knot = knotOf(curve, i),
      after = knotOf(curve, i + 1);
    const weight = (1 + (after.score - knot.score) / (after.score - before.score)) / 3;
    knot.slope = 1 / (weight / secant(before, knot) + (1 - weight) / secant(knot, after));
  }
  for (let end = 0; end <= last; end += last) {
    const inner = knotOf(curve, end == 0 ? 1 : last - 1),
      slope = secant(knotOf(curve, end), inner);
    // This leaves the curve nearly straight as it meets the line.
    knotOf(curve, end).slope = last == 1 ? slope : (2 * slope) / (1 + inner.slope / slope);
  }
  return -1;
}

function valueAt(curve: Curve, score: f64): f64 {
  const last = <i32>curve.knots - 1;
  let passed = 0;
  for (let i = 0; i <= last; i++) passed += i32(knotOf(curve, i).score <= score);
  const from = knotOf(curve, max(passed - 1, 0)),
    to = knotOf(curve, min(passed, last));
  if (score == from.score) return from.value;
  if (from == to) {
    const x = unlink(curve, from.level + from.slope * (score - from.score));
    return passed == 0 ? between(x, -LARGEST, from.value) : between(x, from.value, LARGEST);
  }
  const t = (score - from.score) / (to.score - from.score),
    slope = secant(from, to);
  const rise = t * (slope * t + from.slope * (1 - t)),
    rest = (1 - t) * (slope * (1 - t) + to.slope * t);
  return between(unlink(curve, from.level + (to.level - from.level) * (rise / (rise + rest))), from.value, to.value);
}

/** The slope of the level at the score that `scoreAt` found last. */
let slopeThere = 0.0;

function scoreAt(curve: Curve, x: f64): f64 {
  const last = <i32>curve.knots - 1,
    level = link(curve, x);
  let passed = 0;
  for (let i = 0; i <= last; i++) passed += i32(knotOf(curve, i).level <= level);
  const from = knotOf(curve, max(passed - 1, 0)),
    to = knotOf(curve, min(passed, last));
  slopeThere = from.slope;
  if (from == to) return from.score + (level - from.level) / from.slope;
  // The odds of t solve a quadratic, in the form that does not cancel.
  const slope = secant(from, to),
    first = from.slope / slope,
    second = to.slope / slope;
  const below = (level - from.level) / (to.level - from.level),
    above = (to.level - level) / (to.level - from.level);
  const middle = first * above - second * below,
    root = sqrt(square(middle) + 4 * below * above);
  const t = middle > 0 ? (2 * below) / (2 * below + middle + root) : (root - middle) / (root - middle + 2 * above),
    u = 1 - t;
  slopeThere =
    (slope * (second * t * t + 2 * t * u + first * u * u)) / square(t * t + u * u + (first + second) * t * u);
  return from.score + t * (to.score - from.score);
}

/** Replaces normal scores by their values. */
export function curveAtScores(table: usize, values: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(values, i, valueAt(changetype<Curve>(table), at(values, i)));
}

function evaluate(curve: Curve, fn: Fn, x: f64): f64 {
  if (isNaN(x)) return x;
  if (fn >= Fn.Quantile) {
    if (x == 0 || x == 1) return (x == 0) == (fn == Fn.Isf) ? curve.max : curve.min;
    return valueAt(curve, normalQuantile(x, fn == Fn.Isf));
  }
  const isInside = x > curve.min && x < curve.max,
    score = isInside ? scoreAt(curve, x) : x > curve.min ? Infinity : -Infinity;
  if (fn >= Fn.Cdf) return normalTail(score, fn == Fn.Sf);
  const logDensity = isInside ? logNormalDensity(score) - log(slopeThere) + logSlopeOfLink(curve, x) : -Infinity;
  return fn == Fn.LogPdf ? logDensity : exp(logDensity);
}

export function evaluateCurve(table: usize, fn: Fn, values: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(values, i, evaluate(changetype<Curve>(table), fn, at(values, i)));
}
