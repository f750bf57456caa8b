// The law that the host has selected, and what the host can ask of it.

import { OWN_LANE, fillOpenUniform, moveLane, seedScalarDraw } from "./engine/engine";
import { Fn } from "./functions";
import { Law, placed, quantileAt, tailAt } from "./law";
import { at, bytes, put } from "./layout";
import { affineWithin, clampEach } from "./math/arrays";
import { LARGEST, between, exp, log } from "./math/scalar";

/** The method that every law has. */
const INVERSION = -1;

let law = changetype<Law>(0);
let prepared = false;
let selectedA = NaN,
  selectedB = NaN,
  selectedC = NaN,
  selectedD = NaN;

/** Selects a law and its parameters. Selecting the same again keeps its prepared constants. */
export function selectLaw(address: usize, method: i32, a: f64, b: f64, c: f64, d: f64): void {
  const next = changetype<Law>(address);
  if (next == law && method == law.method && a == selectedA && b == selectedB && c == selectedC && d == selectedD)
    return;
  law = next;
  law.method = method;
  law.set(a, b, c, d);
  selectedA = a;
  selectedB = b;
  selectedC = c;
  selectedD = d;
  prepared = false;
}

export function preparedLaw(): Law {
  if (!prepared) law.prepare();
  prepared = true;
  return law;
}

function place(z: f64): f64 {
  return placed(law, z);
}

/** Maps standard draws to the law's location and scale. */
export function placeDraws(out: usize, count: i32): void {
  if (law.scale == 1 && law.location == 0 && !law.overflows) return;
  // An overflowed draw times a scale of 0 would be NaN.
  if (law.scale == 0) memory.fill(out, 0, bytes(count));
  affineWithin(out, count, law.scale, law.location, max(law.lowest, -LARGEST), min(law.highest, LARGEST));
}

export function standardise(x: f64): f64 {
  return (x - law.location) / law.scale;
}

/** Fills a block, and returns the number of proposals if its method counts them. */
export function fillLaw(out: usize, count: i32): f64 {
  law.proposals = 0;
  if (law.method == INVERSION) {
    fillOpenUniform(out, count);
    for (let i = 0; i < count; i++) put(out, i, quantileAt(preparedLaw(), at(out, i), false));
  } else {
    law.fill(out, count);
  }
  placeDraws(out, count);
  return law.proposals;
}

/** A generator's single draw number `index`, by the default method. */
export function drawLaw(address: usize, a: f64, b: f64, c: f64, d: f64, index: f64): f64 {
  selectLaw(address, 0, a, b, c, d);
  seedScalarDraw(index);
  return between(place(law.draw()), -LARGEST, LARGEST);
}


@inline function drawOnLane(lane: usize, stride: usize, address: usize, a: f64, b: f64, c: f64): f64 {
  moveLane(lane, stride, false);
  let x: f64;
  if (changetype<Law>(address).drawsDirectly) {
    x = changetype<Law>(address).drawDirectly(a, b, c);
  } else {
    selectLaw(address, 0, a, b, c, 0.5);
    x = between(place(law.draw()), -LARGEST, LARGEST);
  }
  moveLane(lane, stride, true);
  return x;
}

/** The parameters of a single draw, and then its result. A call from JavaScript would put each double on the heap. */
export const SINGLE_DRAW = memory.data(32, 16);

/** One draw of a law by the default method, from the kept lane. */
export function drawOnOwnLane(address: usize): void {
  put(SINGLE_DRAW, 3, drawOnLane(OWN_LANE, 8, address, at(SINGLE_DRAW, 0), at(SINGLE_DRAW, 1), at(SINGLE_DRAW, 2)));
}

/** One draw for each element of three arrays of parameters, each from its own lane in four columns. */
export function drawOnLanes(
  address: usize,
  out: usize,
  count: i32,
  a: usize,
  b: usize,
  c: usize,
  lanes: usize,
  stride: i32,
): void {
  for (let i = 0; i < count; i++)
    put(out, i, drawOnLane(lanes + bytes(i), stride, address, at(a, i), at(b, i), at(c, i)));
}

/** One draw from a lane whose words are 16 bytes apart, and one value of a function. Whole-trial functions call these. */
export function drawMember(address: usize, lane: usize, a: f64, b: f64, c: f64): f64 {
  return drawOnLane(lane, 16, address, a, b, c);
}

export function evaluateMember(address: usize, fn: i32, x: f64, a: f64, b: f64, c: f64): f64 {
  selectLaw(address, 0, a, b, c, 0.5);
  return evaluateLaw(fn, x);
}

/** Replaces values by a function of the law with their own parameters. */
export function evaluateVarying(address: usize, fn: Fn, values: usize, count: i32, a: usize, b: usize, c: usize): void {
  for (let i = 0; i < count; i++) {
    selectLaw(address, 0, at(a, i), at(b, i), at(c, i), 0.5);
    put(values, i, evaluateLaw(fn, at(values, i)));
  }
}

export function firstInadmissible(address: usize, count: i32, a: usize, b: usize, c: usize): i32 {
  return changetype<Law>(address).firstInadmissible(count, a, b, c);
}

/** One draw for each element of three arrays of parameters, which it may overwrite. */
export function fillVarying(address: usize, out: usize, count: i32, a: usize, b: usize, c: usize): void {
  law = changetype<Law>(address);
  law.method = 0;
  selectedA = NaN;
  law.fillEach(out, count, a, b, c);
  clampEach(out, count, -LARGEST, LARGEST);
}

let loggedScale = 1.0;
let knownLog = 0.0;

/** It is kept, since it costs more than the rest of many a log density. */
@inline function logScale(): f64 {
  if (law.scale != loggedScale) knownLog = log(law.scale);
  loggedScale = law.scale;
  return knownLog;
}

function density(x: f64, inLogs: bool): f64 {
  const none = inLogs ? -Infinity : 0;
  if (law.scale == 0 || law.min == law.max) {
    if (x != place(law.min)) return none;
    return !law.discrete ? Infinity : inLogs ? 0 : 1;
  }
  const z = standardise(x);
  if (z < law.min || z > law.max || !isFinite(z) || (law.discrete && z != floor(z))) return none;
  if (inLogs) return law.logPdf(z) - logScale();
  // A tiny scale can lift a density that underflows in the standard form.
  const standard = law.pdf(z);
  return standard > 1e-300 ? standard / law.scale : exp(law.logPdf(z) - log(law.scale));
}

export function evaluateLaw(fn: Fn, x: f64): f64 {
  if (isNaN(x)) return x;
  preparedLaw();
  if (fn <= Fn.LogPdf) return density(x, fn == Fn.LogPdf);
  if (fn >= Fn.Quantile) return place(quantileAt(law, x, fn == Fn.Isf));
  if (law.scale == 0) return x < law.location == (fn == Fn.Sf) ? 1 : 0;
  return tailAt(law, standardise(x), fn == Fn.Sf);
}

export function evaluateLawEach(fn: Fn, values: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(values, i, evaluateLaw(fn, at(values, i)));
}

export function lawMean(): f64 {
  return place(preparedLaw().mean());
}

export function lawVariance(): f64 {
  return law.scale == 0 ? 0 : preparedLaw().variance() * law.scale * law.scale;
}

export function lawEnd(upper: bool): f64 {
  const limit = upper ? law.highest : law.lowest;
  if (isFinite(limit)) return limit;
  return place(upper ? law.max : law.min);
}

export function lawIsQuick(): bool {
  return law.quick || law.scale == 0 || law.min == law.max;
}
