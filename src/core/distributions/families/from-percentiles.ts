// The distribution through an expert's percentiles. assembly/fitting/percentiles.ts has its curve.

import { checkNumber, isRecord, show, wrongType } from "../../checks/arguments.js";
import { LOCATION } from "../../checks/rules.js";
import { type Fn, type Span, Table, copyIn, kernel, scoped } from "../../kernel/index.js";
import { Derived } from "../base/derived.js";
import { type Moments, momentsFromQuantiles } from "../base/moments.js";
import type { Scalar } from "../base/scalar.js";
import type { Spec } from "../base/source.js";
import type { Distribution, Support } from "../base/types.js";
import { normal } from "./normal.js";

const CALL = "fromPercentiles";
const MOST_PERCENTILES = 1000;
/** A distance from a bound this many times the gap between two percentiles keeps only ten digits of that gap. */
const FAR = 1e6;

interface Percentile {
  readonly name: string;
  readonly level: number;
  readonly value: number;
}

class PercentileCurve extends Derived {
  readonly #curve: Table;
  readonly #scores = normal() as Scalar;

  constructor(spec: Spec, support: Support, curve: Table) {
    super(spec, support, { values: "continuous" });
    this.#curve = curve;
  }

  generate(out: Span, depth: number): void {
    this.#scores.generate(out, depth);
    this.#curve.run(out, kernel.curveAtScores);
  }

  override evaluateEach(fn: Fn, values: Span): void {
    this.#curve.run(values, (table, points) => kernel.evaluateCurve(table, fn, points));
  }

  /** Its quantiles are exact, so a log-normal tail can be followed as far as it matters. */
  protected override findMoments(): Moments {
    return momentsFromQuantiles(this, 1e-300);
  }
}

function readPercentile(name: string, value: unknown): Percentile {
  // Moving the point in the text gives the very double that 0.025 is.
  const level = /^p\d+(\.\d+)?$/.test(name) ? Number(`${name.slice(1)}e-2`) : NaN;
  if (Number.isNaN(level))
    throw new TypeError(`${CALL}: unknown parameter ${show(name)}; the form is { p10, p50, "p97.5", min, max }`);
  if (!(level > 0 && level < 1))
    throw new RangeError(
      `${CALL}: a percentile must be above p0 and below p100, got ${name}; give an end as min or max`,
    );
  return { name, level, value: checkNumber(CALL, name, LOCATION, value) };
}

/** Where both bounds are far, values are measured from the percentile nearest to 0, which loses none of their digits. Otherwise NaN. */
function anchorOf(knots: readonly Percentile[], min: number, max: number): number {
  const values = knots.map(({ value }) => value);
  const anchor = values.reduce((best, x) => (Math.abs(x) < Math.abs(best) ? x : best));
  const gap = Math.min(...values.filter((x) => x !== anchor).map((x) => Math.abs(x - anchor)));
  const room = Math.min(anchor - min, max - anchor);
  return room > FAR * gap && room < Infinity ? anchor : NaN;
}

/**
 * A smooth distribution through two or more percentiles, exactly. Beyond them its tails are a normal's, or with a `min` or a
 * `max` a log-normal's.
 * @example fromPercentiles({ p10: 20, p50: 30, p90: 70, min: 0 });
 */
export function fromPercentiles(params: {
  [percentile: `p${number}`]: number;
  min?: number;
  max?: number;
}): Distribution {
  if (!isRecord(params)) throw wrongType(CALL, "parameters", "named, as in { p10: 20, p50: 30, p90: 70 }", params);
  const { min = -Infinity, max = Infinity, ...rest } = params,
    given = Object.entries(rest).filter(([, value]) => value !== undefined);
  if (min !== -Infinity) checkNumber(CALL, "min", LOCATION, min);
  if (max !== Infinity) checkNumber(CALL, "max", LOCATION, max);
  const knots = given.map(([name, value]) => readPercentile(name, value)).sort((a, b) => a.level - b.level);
  if (knots.length < 2 || knots.length > MOST_PERCENTILES)
    throw new RangeError(`${CALL}: give from 2 to ${MOST_PERCENTILES} percentiles, got ${knots.length}`);
  const points = [{ name: "min", level: 0, value: min }, ...knots, { name: "max", level: 1, value: max }];
  points.slice(1).forEach((after, i) => {
    const before = points[i];
    if (before.level === after.level) throw new TypeError(`${CALL}: give ${before.name} or ${after.name}, not both`);
    if (!(before.value < after.value))
      throw new RangeError(
        `${CALL}: ${before.name} must be below ${after.name}, got ${before.value} and ${after.value}`,
      );
  });
  const curve = scoped(() => {
    const rows = knots.flatMap(({ level, value }) => [normal().quantile(level), value, 0, 0]);
    return Table.from(copyIn([min, max, knots.length, anchorOf(knots, min, max), ...rows]), (table) => {
      const i = kernel.buildCurve(table);
      if (i >= 0)
        throw new RangeError(`${CALL}: ${knots[i - 1].name} and ${knots[i].name} are too close to tell apart`);
    });
  });
  const named = points.filter(({ value }) => Number.isFinite(value)).map(({ name, value }) => [name, value]);
  return new PercentileCurve({ distribution: CALL, params: Object.fromEntries(named) }, { min, max }, curve);
}
