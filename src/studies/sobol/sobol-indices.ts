// Sobol's indices by pick and freeze. Two sets of inputs, A and B, come from one Sobol point, and each input in turn is taken from B
// into A. The first-order index is Saltelli's estimator (2010), and the total one is Jansen's (1999).

import { show } from "../../core/checks/arguments.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import { type Trace, tracesOfFunction } from "../../core/distributions/base/identity.js";
import { checkPart } from "../../core/distributions/base/parts.js";
import { Scalar } from "../../core/distributions/base/scalar.js";
import { type Source, blockRows, checkRepeatable } from "../../core/distributions/base/source.js";
import type { Drawn, Samplable } from "../../core/distributions/base/types.js";
import { DIMENSION, pointWidth } from "../../core/distributions/base/vector.js";
import { Independent } from "../../core/distributions/vectors/independent.js";
import { Scramblings } from "../../core/distributions/vectors/scramblings.js";
import { MOST_POINTS, SCRAMBLINGS, pointsEach, standInAt } from "../estimate/designs.js";
import { type Accumulator, type Division, type Draws, Job, type RunState, type Steps } from "../jobs/job.js";
import { Shards } from "../jobs/shards.js";
import { defineStudy } from "../jobs/study.js";
import type { Model, RunOptions } from "../jobs/types.js";
import { type Span, kernel, reserve, reserveRows, scoped, seedBlock, stepDouble } from "../../core/kernel/index.js";
import { FieldFunction } from "./field-function.js";
import { IndexSums } from "./index-sums.js";
import type { SobolIndices } from "./types.js";
import { entriesOf, objectOf } from "../jobs/named.js";

const CALL = "sobolIndices";
const MOST_INPUTS = 500;
/** With fewer than four points in each scrambling, a ratio of sums is too lopsided for its interval, which may cover only 60%. */
const LEAST_POINTS = 4 * SCRAMBLINGS;

type Inputs = Record<string, Samplable | number>;
type Values<I> = { [Name in keyof I]: I[Name] extends Samplable ? Drawn<I[Name]> : number };

/** The chance that an input is not at its median. It is taken as 1 where there is no cdf to tell. */
function chanceOfChange(source: Source): number {
  if (!(source instanceof Scalar && source.hasFunctions && source.hasAtoms)) return 1;
  const median = source.quantile(0.5);
  return source.cdf(stepDouble(median, -1)) + source.sf(median);
}

/** A part holds the outputs of a shard, column after column: at A, at B, and then at A with each input from B. */
class IndicesJob extends Job<SobolIndices> {
  readonly estimator = CALL;
  override readonly leastDraws = LEAST_POINTS;
  readonly shards: Shards;
  readonly args: readonly unknown[];
  readonly #names: readonly string[];
  readonly #blockRows: number;
  readonly #sources: readonly Source[];
  readonly #width: number;
  readonly #fn: FieldFunction;
  readonly #scramblings = new Scramblings(true);

  constructor(inputs: unknown, fn: unknown) {
    super();
    const entries = entriesOf(CALL, "inputs", inputs, "{ load: normal(), width: uniform() }", 1, MOST_INPUTS);
    this.#names = entries.map(([name]) => name);
    this.#sources = entries.map(([name, input]) => checkPart(CALL, `the input ${show(name)}`, input));
    checkRepeatable(CALL, this.#sources);
    this.#width = this.#sources.reduce((sum, { width }) => sum + width, 0);
    if (this.#width > DIMENSION.max)
      throw new RangeError(`${CALL}: inputs may hold at most ${DIMENSION.max} numbers, got ${this.#width}`);
    this.#fn = new FieldFunction(
      CALL,
      "fn",
      fn,
      this.#names.map((name, i) => [name, pointWidth(this.#sources[i])]),
    );
    this.args = [this.#names.map((name, i) => [name, this.#sources[i]]), fn];
    this.#blockRows = Math.min(blockRows(this.#width), MOST_POINTS);
    this.shards = new Shards(this.#blockRows, 4 * this.#blockRows, 32 * this.#blockRows);
  }

  override divide(n: number): Division {
    return { totalRows: SCRAMBLINGS * pointsEach(n), drawsPerRow: 1, group: pointsEach(n) };
  }

  override traces(): Trace[] {
    if (compiledOf(this.args[1])) return [];
    const inputs = new Independent({ distribution: "independent", params: { parts: this.#sources } }, this.#sources);
    return tracesOfFunction((out, points) => this.#fn.applyFinite(out, points), inputs);
  }

  /** Reserves the draws of each input, for A and then for B. One with no quantile is drawn plainly. */
  #drawInputs({ id, group }: Draws, start: number, count: number): Span[][] {
    const points = this.#scramblings.pointsAt(
      id,
      Math.floor(start / group),
      start % group,
      start,
      // A scrambling that will reach the tables uses them from its first point, as a block is far longer than the wait for them.
      standInAt(group - 1),
    );
    let column = 0;
    seedBlock(id, start);
    return [0, 1].map(() =>
      this.#sources.map((source) => {
        const draws = source.reserve(count);
        if (!source.invertible) {
          source.generate(draws, start);
          return draws;
        }
        points.fill(draws, 0, column);
        column += source.width;
        source.invert(draws, points.standIn);
        return draws;
      }),
    );
  }

  #evaluate(out: Float64Array, rows: Span): void {
    const results = reserve(rows.count);
    this.#fn.applyFinite(results, rows);
    out.set(results.view());
  }

  *reduce(draws: Draws, from: number, to: number): Steps<Float64Array> {
    const total = to - from;
    const part = new Float64Array(total * (this.#names.length + 2));
    const step = Math.min(draws.group, this.#blockRows);
    const columns: number[] = [];
    let next = 0;
    for (const { width } of this.#sources) {
      columns.push(next);
      next += width;
    }
    for (let start = from; start < to; start += step) {
      scoped(() => {
        const [a, b] = this.#drawInputs(draws, start, step);
        const rows = reserveRows(step, this.#width);
        const evaluate = (column: number): void => this.#evaluate(part.subarray(column * total + start - from), rows);
        b.forEach((input, i) => kernel.putColumns(rows, columns[i], input));
        evaluate(1);
        a.forEach((input, i) => kernel.putColumns(rows, columns[i], input));
        evaluate(0);
        columns.forEach((column, i) => {
          kernel.putColumns(rows, column, b[i]);
          evaluate(2 + i);
          kernel.putColumns(rows, column, a[i]);
        });
      });
      yield;
    }
    return part;
  }

  isPart(values: Float64Array, rows: number): boolean {
    return values.length === rows * (this.#names.length + 2);
  }

  accumulator({ group }: RunState): Accumulator<SobolIndices> {
    return new IndexSums(this.#names, group, this.#sources.map(chanceOfChange));
  }
}

interface FindIndices {
  <I extends Inputs>(
    inputs: I,
    fn: (values: Values<I>) => number | boolean,
    options: Pick<RunOptions, "n" | "rng">,
  ): SobolIndices<keyof I>;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<I extends Inputs>(inputs: I, fn: (values: Values<I>) => number | boolean): Model<SobolIndices<keyof I>>;
}

/**
 * The share of a function's variance that each independent input causes: alone, and with all that it has a part in. `n` counts
 * base points, each of which takes two calls and one more for each input.
 * @example sobolIndices({ load: normal(), width: uniform() }, ({ load, width }) => load / (1 + width), { n: 2 ** 14, rng });
 */
export const sobolIndices = /* @__PURE__ */ defineStudy<FindIndices>({
  name: CALL,
  arity: 2,
  options: [],
  job: ([inputs, fn]) => new IndicesJob(inputs, fn),
  argumentsOf: (inputs, fn) => [objectOf("inputs", inputs), fn],
});
