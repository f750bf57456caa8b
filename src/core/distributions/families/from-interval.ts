// The member of a family that an expert's "between this and that" stands for.

import { type Rule, checkNames, checkNumber } from "../../checks/arguments.js";
import { FRACTION, LOCATION, POSITIVE } from "../../checks/rules.js";
import { log } from "../../kernel/index.js";
import { type Family, anyMember, checkFamily } from "../base/family.js";
import type { Distribution } from "../base/types.js";
import { normal } from "./normal.js";

/** Families whose members are one shape, placed by a location and a scale: on the line, or in logarithms. */
const PLACED = ["normal", "logistic", "laplace", "cauchy", "gumbel", "uniform", "logNormal"];
/** A search for a parameter reaches out by this factor at a time. */
const REACH = 4;
const BISECTIONS = 60;
/** A member fits if its tails miss those that were asked for by this share. */
const FITS = 1e-6;

type Make = (first: number, second: number) => Distribution;

/** A root of a monotone function of a positive parameter, searched for both ways from `start`; or NaN. */
export function rootOf(miss: (x: number) => number, start: number, { min, max }: Rule): number {
  const first = miss(start);
  if (first === 0) return start;
  const ends = [start, start];
  for (let step = 0; step < 400; step++) {
    let near = ends[step % 2],
      far = (ends[step % 2] = step % 2 === 0 ? near * REACH : near / REACH);
    if (far < min || far > max || !(miss(far) * Math.sign(first) <= 0)) continue;
    for (let halving = 0; halving < BISECTIONS; halving++) {
      const middle = near / 2 + far / 2;
      if (miss(middle) * Math.sign(first) > 0) near = middle;
      else far = middle;
    }
    return far;
  }
  return NaN;
}

/** For each first parameter, the second one puts the lower tail in its place. The first is then found from the upper. */
function search(make: Make, rules: readonly Rule[], low: number, high: number, tail: number): Distribution | undefined {
  let guess = 1;
  function member(first: number): Distribution | undefined {
    const second = rootOf((x) => make(first, x).cdf(low) - tail, guess, rules[1]);
    return Number.isNaN(second) ? undefined : make(first, (guess = second));
  }
  const first = rootOf(
    (x) => (member(x)?.sf(high) ?? NaN) - tail,
    Math.min(Math.max(1, rules[0].min), rules[0].max),
    rules[0],
  );
  return Number.isNaN(first) ? undefined : member(first);
}

function place(name: string, make: Make, low: number, high: number, tail: number): Distribution {
  const inLogs = name === "logNormal";
  const [from, to] = inLogs ? [log(low), log(high)] : [low, high];
  const standard = inLogs ? normal() : make(0, 1);
  const scale = (to - from) / (standard.isf(tail) - standard.quantile(tail)),
    location = (from + to) / 2 - (scale * (standard.isf(tail) + standard.quantile(tail))) / 2;
  return make(location, name === "uniform" ? location + scale : scale);
}

/**
 * The member of a continuous family of two parameters that lies between `low` and `high` with a chance of `level`, 0.9 by
 * default, and is as likely to fall below as above.
 * @example fromInterval(logNormal, { low: 1e4, high: 2e6 });
 */
export function fromInterval<P>(
  family: Family<P, never>,
  interval: { low: number; high: number; level?: number },
): Distribution {
  const call = "fromInterval";
  const { law, usualNames: names } = checkFamily(call, family);
  if (names.length !== 2 || law.discrete)
    throw new TypeError(
      `${call}: family must be continuous and have two parameters, as logNormal has, got ${law.name}`,
    );
  const named = checkNames(call, ["low", "high", "level"], interval);
  const low = checkNumber(call, "low", law.name === "logNormal" ? POSITIVE : LOCATION, named.low),
    high = checkNumber(call, "high", LOCATION, named.high);
  const level = checkNumber(call, "level", FRACTION, named.level ?? 0.9),
    tail = (1 - level) / 2;
  if (!(low < high)) throw new RangeError(`${call}: low must be below high, got ${low} and ${high}`);
  const make: Make = (first, second) => anyMember(family, { [names[0]]: first, [names[1]]: second });
  if (PLACED.includes(law.name)) return place(law.name, make, low, high, tail);

  const rules = law.parameters.slice(0, 2).map(({ rule }) => rule);
  const fits = (member?: Distribution): member is Distribution =>
    member !== undefined && Math.abs(member.cdf(low) - tail) + Math.abs(member.sf(high) - tail) < FITS * tail;
  const direct = search(make, rules, low, high, tail);
  const member = fits(direct)
    ? direct
    : search((second, first) => make(first, second), rules.toReversed(), low, high, tail);
  if (fits(member)) return member;
  throw new RangeError(
    `${call}: found no ${law.name} with ${level} of its mass from ${low} to ${high}, and equal tails; try another family`,
  );
}
