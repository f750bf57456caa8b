import { type Numbers, checkLength, copyNumbers, firstUnordered } from "../../checks/arrays.js";
import { LARGEST, LOCATION, PROBABILITY } from "../../checks/rules.js";
import { applyToOne, log } from "../../kernel/index.js";
import { madeBy } from "../base/call.js";
import { Callback } from "../base/callback.js";
import { dataParameter, defineMaker } from "../base/family.js";
import { solveEach } from "../base/numeric.js";
import type { Distribution } from "../base/types.js";
import { type Domain, type DomainOptions, checkDomain, gridSize, probesBetween } from "./domain.js";
import { domainParams, noMassError } from "./from-pdf.js";
import { Inverse, type NumericalDistribution } from "./inverse.js";
import { momentsFromTails } from "./moments.js";
import type { Panel } from "./panels.js";
import { PIECE_LENGTH, fitPieces } from "./pieces.js";
import { divergenceError } from "./survey.js";

const PROBES_PER_PANEL = 32;
/** The share of the tolerance that each tail may leave out. */
const TAIL_SHARE = 0.01;
const MOST_POINTS = 1e6;

/** The cdf at every probe. NaN is forgiven only beyond where an infinite tail has levelled off. */
function probeCdf(cdf: Callback, domain: Domain): [number[], number[]] {
  const { anchors, call } = domain;
  const between = (to: number, i: number): number[] => [...probesBetween(anchors[i], to, gridSize(domain), 1), to];
  const all = [anchors[0], ...anchors.slice(1).flatMap(between)].filter(Number.isFinite);
  const values = all.map((x) => cdf.orNaN(x));
  const first = values.findIndex(Number.isFinite),
    last = values.findLastIndex(Number.isFinite);
  const allowed = TAIL_SHARE * domain.tolerance * Math.abs(values[last] - values[first]);
  const invalid = (i: number): Error => cdf.returned(all[i], cdf.at(all[i]), "a finite number");
  if (first < 0) throw invalid(all.length >> 1);
  for (const [edge, step, end] of [
    [first, -1, domain.min],
    [last, 1, domain.max],
  ]) {
    const level = Math.abs(values[edge] - values[edge - step]) <= allowed;
    const cut = all[edge + step] !== undefined;
    if (cut && (Number.isFinite(end) || (!level && Number.isNaN(values[edge + step])))) throw invalid(edge + step);
    if (!level && !Number.isFinite(end)) throw divergenceError(call, end);
  }
  for (let i = first + 1; i <= last; i++) {
    if (!Number.isFinite(values[i])) throw invalid(i);
    if (values[i] >= values[i - 1] - allowed) continue;
    throw new RangeError(
      `${call}: fn must not decrease, but falls from ${values[i - 1]} at x = ${all[i - 1]} to ${values[i]} at x = ${all[i]}`,
    );
  }
  return [all.slice(first, last + 1), values.slice(first, last + 1)];
}

function invertCdf(fn: (x: number) => number, options?: DomainOptions): NumericalDistribution {
  const cdf = new Callback("fromCdf", "fn", fn);
  const domain = checkDomain(cdf.call, options);
  const [xs, values] = probeCdf(cdf, domain);
  const bottom = values[0],
    top = values[values.length - 1];
  const whole = top - bottom;
  if (!(whole > 0)) throw noMassError(domain);
  const tail = TAIL_SHARE * domain.tolerance * whole;
  const first = values.findLastIndex((value) => value <= values[0] + tail);
  const last = values.findIndex((value) => value >= values[0] + whole - tail);

  const panels: Panel[] = [];
  for (let start = first, end = first + 1; end <= last; end++) {
    const base = values[start],
      mass = values[end] - base;
    if (end < last && (end - start < PROBES_PER_PANEL || mass <= tail)) continue;
    const massTo = (x: number): number => {
      const value = cdf.at(x);
      if (!Number.isFinite(value)) throw cdf.returned(x, value, "a finite number");
      return value - base;
    };
    panels.push({ from: xs[start], to: xs[end], mass, massTo, mayJump: true });
    start = end;
  }
  const total = values[last] - values[first];
  const pieces = fitPieces(domain, { panels, total, error: 1 - total / whole });
  const spec = { distribution: cdf.call, params: { fn, ...domainParams(domain) } };
  const tailAt = (x: number, upper: boolean): number => (upper ? top - cdf.at(x) : cdf.at(x) - bottom) / whole;
  const probed = { min: xs[0], max: xs[xs.length - 1] };
  return new Inverse(spec, { min: domain.min, max: domain.max }, pieces, log(whole), {
    moments: (median) => momentsFromTails((x) => tailAt(x, x >= median), domain, median),
    farQuantile(p, upper) {
      const tails = new Callback(cdf.call, "fn", (x: number) => tailAt(x, upper));
      return applyToOne(p, (target) => solveEach(target, probed, upper, (points) => tails.apply(points, points)));
    },
  });
}

/**
 * The distribution with the cdf `fn`, rescaled to run from 0 at `min` to 1 at `max`.
 * @example fromCdf((x) => x ** 5, { min: 0, max: 1 });
 */
export function fromCdf(fn: (x: number) => number, options?: DomainOptions): NumericalDistribution {
  return madeBy("fromCdf", [fn, options], invertCdf(fn, options));
}

function checkRising(call: string, name: string, values: Float64Array): void {
  const index = firstUnordered(values, false);
  if (index < 0) return;
  throw new RangeError(
    `${call}: ${name} must not decrease, but ${name}[${index}] is ${values[index]} after ${values[index - 1]}`,
  );
}

/**
 * The distribution whose cdf joins the points (x, cdf) by straight lines, from 0 up to 1.
 * @example piecewiseLinear({ x: [0, 1, 3], cdf: [0, 0.8, 1] });
 */
export const piecewiseLinear = /* @__PURE__ */ defineMaker<{ x: Numbers; cdf: Numbers }, Distribution>(
  {
    name: "piecewiseLinear",
    summary: "A cdf that joins a table of points by straight lines",
    parameters: [
      dataParameter("x", "an array of rising numbers"),
      dataParameter("cdf", "an array that rises from 0 to 1"),
    ],
    methods: [],
  },
  (params, call) => {
    const x = copyNumbers(call, "x", LOCATION, params.x, MOST_POINTS);
    const cdf = copyNumbers(call, "cdf", PROBABILITY, params.cdf, MOST_POINTS);
    checkLength(call, "cdf", cdf.length, x.length, "one for each x");
    checkRising(call, "x", x);
    checkRising(call, "cdf", cdf);
    if (cdf[0] !== 0 || Math.abs(cdf[cdf.length - 1] - 1) > 1e-12) {
      throw new RangeError(`${call}: cdf must start at 0 and end at 1, got ${cdf[0]} and ${cdf[cdf.length - 1]}`);
    }
    const values: number[] = [];
    let max = x[0];
    for (let i = 1; i < x.length; i++) {
      if (cdf[i] === cdf[i - 1]) continue;
      values.push(
        cdf[i - 1],
        cdf[i],
        x[i - 1],
        Math.min((x[i] - x[i - 1]) / (cdf[i] - cdf[i - 1]), LARGEST),
        0,
        0,
        0,
        0,
      );
      max = x[i];
    }
    values[values.length - PIECE_LENGTH + 1] = 1;
    values.push(1, Infinity, max, 0, 0, 0, 0, 0);
    const spec = { distribution: call, params: { x, cdf } };
    return new Inverse(spec, { min: values[2], max }, { values: Float64Array.from(values), error: 0 }, 0);
  },
);
