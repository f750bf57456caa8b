// A chain in which each coordinate is drawn given the ones before it.

import { checkFunction, checkNames, checkNumber, isRecord, wrongType } from "../../checks/arguments.js";
import type { Numbers } from "../../checks/arrays.js";
import { END, FINITE } from "../../checks/rules.js";
import { type Span, kernel, log, reserveRows, scoped } from "../../kernel/index.js";
import { Callback, showPoint } from "../base/callback.js";
import { type Family, checkFamily } from "../base/family.js";
import { checkPart } from "../base/parts.js";
import { Scalar } from "../base/scalar.js";
import type { Measure } from "../base/source.js";
import type { Variate, VectorVariate } from "../base/types.js";
import { Varying } from "../base/varying.js";
import { DIMENSION, Vector } from "../base/vector.js";
import { type Conditional, integrateOnce } from "../inversion/one-quantile.js";

/** A number, or a function of the coordinates drawn so far. */
export type Given = number | ((before: Float64Array) => number);

/** One coordinate: a constant, a fixed distribution, a family, a conditional quantile, or a conditional density. */
export type Link =
  | number
  | Variate
  | { family: (params: never) => Variate; params: Record<string, Given> }
  | { quantile: (u: number, before: Float64Array) => number }
  | { pdf: (x: number, before: Float64Array) => number; min: Given; max: Given };

/** A family's parameters, each given as a number or a function. */
type GivenParams<P> = { [Name in keyof P]: P[Name] extends undefined ? never : Given };

/** Where a link names a family, its parameters must be that family's. */
type Checked<L> = L extends { family: Family<infer P, never>; params: infer Passed }
  ? { params: GivenParams<P> & Record<Exclude<keyof Passed, keyof P>, never> }
  : unknown;

interface Step {
  readonly spec: unknown;
  readonly whole: boolean;
  readonly measure: Measure;
  /** Writes one coordinate for each of the rows so far. */
  draw(out: Span, rows: Span, depth: number): void;
  logPdf?(x: number, before: Float64Array): number;
}

const CALL = "conditionals";

function fixedStep(distribution: Scalar): Step {
  return {
    spec: distribution,
    whole: distribution.whole,
    measure: distribution.measures()[0],
    draw: (out, _rows, depth) => distribution.generate(out, depth),
    logPdf: distribution.hasDensity ? (x) => distribution.logPdf(x) : undefined,
  };
}

function familyStep(name: string, family: unknown, params: Record<string, Given>): Step {
  const handle = checkFamily(CALL, family);
  const varying = new Varying(
    CALL,
    handle,
    params,
    (key, value) => new Callback(CALL, `${name}.params.${key}`, value as (row: Float64Array) => number),
  );
  const given = Object.entries(params);
  return {
    spec: { family: handle.law.name, params: { ...params } },
    whole: handle.law.discrete === true,
    measure: handle.law.discrete ? "discrete" : "continuous",
    draw(out, rows) {
      const drawn = varying.reserveParameters(out.count, (callback) => {
        const column = out.blank();
        callback.apply(column, rows);
        return column;
      });
      varying.check(drawn, (key, i) => `${name}.${key} given ${showPoint(rows.point(i))}`);
      handle.fillVarying(out, drawn);
    },
    logPdf(x, before) {
      const values = given.map(([key, value]) => [key, typeof value === "function" ? value(before) : value]);
      return (family as (params: unknown) => Scalar)(Object.fromEntries(values)).logPdf(x);
    },
  };
}

function quantileStep(name: string, spec: unknown, quantile: (u: number, before: Float64Array) => number): Step {
  return {
    spec,
    whole: false,
    measure: "continuous",
    draw(out, rows) {
      let next = 0;
      const callback = new Callback(CALL, name, (before: Float64Array) => quantile(out.at(next++), before));
      kernel.fillOpenUniform(out);
      callback.applyChecked(out, rows, FINITE);
    },
  };
}

function densityStep(name: string, link: Extract<Link, { pdf: unknown }>): Step {
  const pdf = checkFunction(CALL, `${name}.pdf`, link.pdf);
  const ends = (["min", "max"] as const).map((key) => {
    const end = link[key];
    if (typeof end !== "function") checkNumber(CALL, `${name}.${key}`, END, end);
    return (before: Float64Array): number => (typeof end === "function" ? end(before) : end);
  });
  function given(before: Float64Array): Conditional {
    const [min, max] = ends.map((end) => end(before));
    const conditional = min < max ? integrateOnce((x) => pdf(x, before), min, max) : undefined;
    if (!conditional)
      throw new RangeError(
        `pdf has no mass, or none that can be summed, from ${min} to ${max}; pass a min and max that fit it closely`,
      );
    return conditional;
  }
  return {
    ...quantileStep(name, { ...link }, (u, before) => given(before).quantile(u)),
    logPdf: (x, before) =>
      x < ends[0](before) || x > ends[1](before) ? -Infinity : log(pdf(x, before) / given(before).total),
  };
}

function stepOf(link: unknown, index: number): Step {
  const name = `links[${index}]`;
  if (link instanceof Scalar || typeof link === "number") return fixedStep(checkPart(CALL, name, link) as Scalar);
  if (isRecord(link) && "family" in link) {
    const { family, params } = checkNames(CALL, ["family", "params"], link);
    return familyStep(name, family, (params ?? {}) as Record<string, Given>);
  }
  if (isRecord(link) && "quantile" in link) {
    const { quantile } = checkNames(CALL, ["quantile"], link as Extract<Link, { quantile: unknown }>);
    return quantileStep(name, { quantile }, checkFunction(CALL, `${name}.quantile`, quantile));
  }
  if (isRecord(link) && "pdf" in link)
    return densityStep(name, checkNames(CALL, ["pdf", "min", "max"], link as Extract<Link, { pdf: unknown }>));
  throw wrongType(CALL, name, "a distribution of numbers, { family, params }, { quantile } or { pdf, min, max }", link);
}

class Chain extends Vector {
  readonly #steps: readonly Step[];

  constructor(steps: readonly Step[]) {
    super({ distribution: CALL, params: { links: steps.map(({ spec }) => spec) } }, steps.length);
    this.#steps = steps;
  }

  override get whole(): boolean {
    return this.#steps.every(({ whole }) => whole);
  }

  override measures(): Measure[] {
    return this.#steps.map(({ measure }) => measure);
  }

  generate(out: Span, depth: number): void {
    this.#steps.forEach((step, index) => {
      scoped(() => {
        const column = out.perPoint();
        step.draw(column, kernel.getColumns(reserveRows(out.count, index), out, 0), depth);
        kernel.putColumns(out, index, column);
      });
    });
  }

  override get hasDensity(): boolean {
    return this.#steps.every(({ logPdf }) => logPdf);
  }

  override logDensity(out: Span, rows: Span): void {
    if (!this.hasDensity) return super.logDensity(out, rows);
    const logPdf = (row: Float64Array): number =>
      this.#steps.reduce(
        (sum, step, i) => (sum === -Infinity ? sum : sum + (step.logPdf?.(row[i], row.slice(0, i)) ?? NaN)),
        0,
      );
    new Callback(CALL, "a link", logPdf).apply(out, rows);
  }
}

/**
 * Rows drawn a coordinate at a time. Each link's functions get the coordinates before it.
 * `logPdf` works if no link is a bare quantile.
 * @example conditionals([gamma({ shape: 3 }), { family: poisson, params: { lambda: ([rate]) => rate } }]);
 */
export function conditionals<const Links extends readonly Link[]>(
  links: Links & NoInfer<{ [Index in keyof Links]: Checked<Links[Index]> }>,
): VectorVariate & { logPdf(x: Numbers): number } {
  if (!Array.isArray(links)) throw wrongType(CALL, "links", "an array", links);
  checkNumber(CALL, "the length of links", DIMENSION, links.length);
  return new Chain(Array.from(links, stepOf));
}
