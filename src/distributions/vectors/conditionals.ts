// A chain in which each coordinate is drawn given the ones before it.

import { checkFunction, checkNames, checkNumber, isRecord, wrongType } from "../../checks/arguments.js";
import type { Numbers } from "../../checks/arrays.js";
import { END } from "../../checks/rules.js";
import { machine } from "../../kernel/machine.js";
import { Callback, showPoint } from "../base/callback.js";
import { type Family, checkFamily } from "../base/family.js";
import { Scalar } from "../base/scalar.js";
import type { Measure } from "../base/source.js";
import type { Variate, VectorVariate } from "../base/types.js";
import { Varying } from "../base/varying.js";
import { DIMENSION, Vector } from "../base/vector.js";
import { checkPart } from "../composition/mixture.js";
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
  /** Writes one coordinate for each of the rows so far, which are `width` wide. */
  draw(out: number, rows: number, width: number, count: number, depth: number): void;
  logPdf?(x: number, before: Float64Array): number;
}

const CALL = "conditionals";

function fixedStep(distribution: Scalar): Step {
  return {
    spec: distribution,
    whole: distribution.whole,
    measure: distribution.measures()[0],
    draw: (out, _rows, _width, count, depth) => distribution.generate(out, count, depth),
    logPdf: distribution.hasDensity ? (x) => distribution.logPdf(x) : undefined,
  };
}

function familyStep(name: string, family: unknown, params: Record<string, Given>): Step {
  const m = machine();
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
    draw(out, rows, width, count) {
      const layout = varying.reserveParameters(count, (callback) => {
        const column = m.reserve(count);
        callback.eachRow(column, rows, width, count);
        return column;
      });
      varying.check(
        layout,
        count,
        (key, i) => `${name}.${key} given ${showPoint(m.view(rows + 8 * i * width, width))}`,
      );
      varying.fill(layout, out, count);
    },
    logPdf(x, before) {
      const values = given.map(([key, value]) => [key, typeof value === "function" ? value(before) : value]);
      return (family as (params: unknown) => Scalar)(Object.fromEntries(values)).logPdf(x);
    },
  };
}

function quantileStep(name: string, spec: unknown, quantile: (u: number, before: Float64Array) => number): Step {
  const m = machine();
  return {
    spec,
    whole: false,
    measure: "continuous",
    draw(out, rows, width, count) {
      let next = 0;
      const callback = new Callback(CALL, name, (before: Float64Array) => quantile(m.at(out, next++), before));
      m.kernel.fillOpenUniform(out, count);
      callback.eachRow(out, rows, width, count);
      callback.checkResults(out, rows, width, count, -Number.MAX_VALUE, Number.MAX_VALUE, "a finite number");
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
  const { log } = machine().kernel;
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

  generate(out: number, count: number, depth: number): number {
    const m = machine();
    this.#steps.forEach((step, index) => {
      m.scoped(() => {
        const before = m.reserve(count * index),
          column = m.reserve(count);
        m.kernel.copyRows(before, index, out, this.width, index, count);
        step.draw(column, before, index, count, depth);
        m.kernel.copyRows(out + 8 * index, this.width, column, 1, 1, count);
      });
    });
    return 0;
  }

  override get hasDensity(): boolean {
    return this.#steps.every(({ logPdf }) => logPdf);
  }

  override logDensity(out: number, rows: number, count: number): void {
    if (!this.hasDensity) return super.logDensity(out, rows, count);
    const logPdf = (row: Float64Array): number =>
      this.#steps.reduce(
        (sum, step, i) => (sum === -Infinity ? sum : sum + (step.logPdf?.(row[i], row.slice(0, i)) ?? NaN)),
        0,
      );
    new Callback(CALL, "a link", logPdf).eachRow(out, rows, this.width, count);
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
