// Binomial variates, from the scalar lane.

import { at, put, putWord, wordAt } from "../layout";
import { logRise } from "../math/gamma";
import { exp, log, log1p } from "../math/scalar";
import { nextUniform } from "./engine";
import { REJECTION_FROM } from "./poisson";

// The set-up for the last parameters is kept, and so are the masses that draws with them have needed.
let lastN = NaN,
  lastP = NaN;
let odds = 0.0,
  knownMasses = 0;
let sd = 0.0,
  a = 0.0,
  b = 0.0,
  c = 0.0,
  vr = 0.0,
  whole = 0.0;
const KEPT = 128;
/** For a search, the masses from 0 on. For rejection, the relative log masses around the mean, each with the set-up that it is of. */
const MASSES = memory.data(KEPT * 8, 16);
const OWNERS = memory.data(KEPT * 8, 16);
let setUps: u64 = 0;

function setUp(n: f64, p: f64): void {
  lastN = n;
  lastP = p;
  setUps++;
  if (n * p < REJECTION_FROM) {
    odds = p / (1 - p);
    put(MASSES, 0, exp(n * log1p(-p)));
    knownMasses = 1;
    return;
  }
  sd = sqrt(n * p * (1 - p));
  b = 1.15 + 2.53 * sd;
  a = -0.0873 + 0.0248 * b + 0.01 * p;
  vr = 0.92 - 4.2 / b;
  whole = floor(n * p);
  c = n * p - whole + 0.5;
}

function searchFromZero(n: f64): f64 {
  while (true) {
    let u = nextUniform(),
      mass = at(MASSES, 0);
    for (let k = 1; mass > 0; k++) {
      if (u < mass) return k - 1;
      u -= mass;
      if (k < knownMasses) {
        mass = at(MASSES, k);
        continue;
      }
      mass *= (odds * (n - k + 1)) / k;
      if (k < KEPT) put(MASSES, knownMasses++, mass);
    }
  }
}

/** The log of the mass at k over the mass at the mode. */
function logRelativeMass(n: f64, p: f64, k: f64): f64 {
  const mode = floor((n + 1) * p),
    steps = k - mode;
  const slope = log((p * (n - mode + 1)) / ((1 - p) * (mode + 1)));
  return steps * slope - logRise(mode + 1, steps) - logRise(n - mode + 1, -steps);
}

function keptLogRelativeMass(n: f64, p: f64, k: f64): f64 {
  const place = k - whole + KEPT / 2;
  if (place < 0 || place >= KEPT) return logRelativeMass(n, p, k);
  if (wordAt(OWNERS, <i32>place) != setUps) {
    putWord(OWNERS, <i32>place, setUps);
    put(MASSES, <i32>place, logRelativeMass(n, p, k));
  }
  return at(MASSES, <i32>place);
}

/** Transformed rejection with squeeze: algorithm BTRS of Hörmann (1993), with its names. */
function transformedRejection(n: f64, p: f64): f64 {
  while (true) {
    const u = nextUniform() - 0.5,
      v = nextUniform(),
      us = 0.5 - abs(u);
    const k = whole + floor(((2 * a) / us + b) * u + c);
    if (k < 0 || k > n) continue;
    if (us >= 0.07 && v <= vr) return k;
    if (log((v * (2.83 + 5.1 / b) * sd) / (a / (us * us) + b)) <= keptLogRelativeMass(n, p, k)) return k;
  }
}

/** It counts the rarer outcome. */
export function nextBinomial(n: f64, p: f64): f64 {
  const rarer = p > 0.5 ? 1 - p : p;
  if (n != lastN || rarer != lastP) setUp(n, rarer);
  const k = n * rarer < REJECTION_FROM ? searchFromZero(n) : transformedRejection(n, rarer);
  return p > 0.5 ? n - k : k;
}
