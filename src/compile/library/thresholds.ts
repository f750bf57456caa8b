// A count of a constant mean below 10, by a guide table (Chen and Asau, 1974) that gives what its search from zero does.

import QuickLRU from "quick-lru";
import { exp, kernel, log1p } from "../../core/kernel/index.js";
import { GUIDE_CELLS } from "../ir/instructions.js";
import { OPCODES } from "../ir/operations.js";

/** Uniforms are multiples of this. */
const STEP = Number.EPSILON;
const LAST_STEP = 1 / STEP - 1;
/** Rounding keeps a threshold within so many steps of the sum of the masses before it. */
const REACH = 128;
/** Tables have room for a multiple of this many thresholds, so that those of most settings have one length. */
const ROOM = 64;

export interface CountTable {
  /** The table of a `Search`: a byte for each cell, with the thresholds up to its start; then the thresholds, and some that are never reached. */
  readonly table: Float64Array;
  /** What it gives for a uniform that outlasts every mass, which is then drawn again. It is Infinity if none does. */
  readonly outlasted: number;
}

interface Search {
  readonly massAtZero: number;
  /** The mass at k, from the one before. */
  nextMass(mass: number, k: number): number;
  /** It never falls as the uniform rises, and is Infinity past every mass. */
  countAt(uniform: number): number;
}

/** Its thresholds are the least uniforms that give each count from 1 on. */
function tableOf({ massAtZero, nextMass, countAt }: Search): CountTable {
  const most = countAt(LAST_STEP * STEP),
    thresholds: number[] = [];
  let outlasted = Infinity;
  for (let k = 1, mass = massAtZero, sum = mass; k <= most && k <= outlasted; sum += mass = nextMass(mass, k++)) {
    let high = Math.min(Math.floor(sum / STEP) + REACH, LAST_STEP);
    for (let low = Math.max(high - 2 * REACH, 0); low < high;) {
      const middle = low + Math.floor((high - low) / 2);
      if (countAt(middle * STEP) >= k) high = middle;
      else low = middle + 1;
    }
    thresholds.push(high * STEP);
    if (most === Infinity && countAt(high * STEP) === Infinity) outlasted = k;
  }
  const table = new Float64Array(GUIDE_CELLS / 8 + ROOM * Math.ceil((thresholds.length + 1) / ROOM));
  const guide = new Uint8Array(table.buffer, 0, GUIDE_CELLS);
  table.fill(Infinity, GUIDE_CELLS / 8).set(thresholds, GUIDE_CELLS / 8);
  thresholds.forEach((threshold, i) => guide.fill(i + 1, Math.ceil(threshold * GUIDE_CELLS)));
  return { table, outlasted };
}

const kept = /* @__PURE__ */ new QuickLRU<string, CountTable>({ maxSize: 64 });

function keptTable(key: string, searchOf: () => Search): CountTable {
  if (!kept.has(key)) kept.set(key, tableOf(searchOf()));
  return kept.get(key) as CountTable;
}

/** The search is `InvertPoisson`, which no uniform outlasts. */
export function poissonTable(mean: number): CountTable {
  return keptTable(`poisson ${mean}`, () => {
    const massAtZero = kernel.computeOne(OPCODES.Exp, 0 - mean, 0, 0);
    return {
      massAtZero,
      nextMass: (mass, k) => mass * (mean / k),
      countAt: (uniform) => kernel.computeOne(OPCODES.InvertPoisson, uniform, mean, massAtZero),
    };
  });
}

/** The search is `searchFromZero` in assembly/engine/binomial.ts, step for step. Its uniform is half a step higher, so as not to be 0. */
export function binomialTable(n: number, p: number): CountTable {
  return keptTable(`binomial ${n} ${p}`, () => {
    const massAtZero = exp(n * log1p(-p)),
      odds = p / (1 - p),
      nextMass = (mass: number, k: number): number => mass * ((odds * (n - k + 1)) / k);
    function countAt(uniform: number): number {
      for (let k = 0, rest = uniform + STEP / 2, mass = massAtZero; mass > 0; mass = nextMass(mass, ++k)) {
        if (rest < mass) return k;
        rest -= mass;
      }
      return Infinity;
    }
    return { massAtZero, nextMass, countAt };
  });
}
