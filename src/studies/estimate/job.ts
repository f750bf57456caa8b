// The job of an estimator, which tallies any range of its stream.

import { callIfCompiled, copyArguments } from "../../core/distributions/base/call.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import { type Trace, tracesOfFunction } from "../../core/distributions/base/identity.js";
import { LawDistribution } from "../../core/distributions/base/law.js";
import { fieldsOfRows } from "../../core/distributions/base/row-fields.js";
import { Scalar } from "../../core/distributions/base/scalar.js";
import { type Source, blockRows, holdsNoFunction } from "../../core/distributions/base/source.js";
import { Columns, type Span, kernel } from "../../core/kernel/index.js";
import type { Unbounded } from "../statistics/infinite-mean.js";
import { FIRST_BLOCK } from "../../core/streams/stream.js";
import { type Column, applyWhere } from "./columns.js";
import { type Design, DesignSampler, MOST_POINTS, drawsOf, groupOf, leastDrawsOf } from "./designs.js";
import { checkReached } from "./domain.js";
import { checkReadsRow } from "./misread.js";
import { type Observed, reduceBlock } from "./reduce.js";
import { type Division, Job } from "../jobs/job.js";
import { Shards } from "../jobs/shards.js";
import { infiniteMeanOf } from "./tails.js";
import { type Layout, type Tally, columnCount } from "./tally.js";
import type { Estimate } from "../jobs/types.js";
import type { Weights } from "./weights.js";

export interface Recipe extends Layout {
  readonly estimator: string;
  /** What is drawn from. */
  readonly source: Source;
  /** What identifies the job, if a search chose its source. Draws from either source estimate the same integral. */
  readonly nominal?: Pick<Recipe, "source" | "functions">;
  /** The user's functions of a point as they were given, by their names. */
  readonly given: Record<string, unknown>;
  readonly design: Design;
  /** The user's function, then the controls. */
  readonly functions: readonly Column[];
  readonly weights?: Weights;
}

const SHARDS = /* @__PURE__ */ new Shards(MOST_POINTS, 65536, 1 << 27);

/** What an estimator's job is under any design. */
export abstract class EstimatorJob extends Job<Estimate> {
  readonly shards = SHARDS;
  override readonly takesTargets = true;
  override readonly leastDraws: number;
  readonly #recipe: Recipe;
  protected readonly sampler: DesignSampler;
  readonly estimator: string;
  readonly layout: Layout;
  readonly design: Design;
  readonly blockRows: number;
  readonly args: readonly unknown[];

  constructor(recipe: Recipe, args: readonly unknown[]) {
    super();
    this.args = copyArguments(args);
    const { controlMeans, weighted, selfNormalized, isEvent, scale } = recipe;
    this.#recipe = recipe;
    this.sampler = new DesignSampler(recipe.source);
    this.leastDraws = leastDrawsOf(recipe.design, 2);
    this.estimator = recipe.estimator;
    this.layout = { controlMeans, weighted, selfNormalized, isEvent, scale };
    this.design = recipe.design;
    this.blockRows = blockRows(recipe.source.width);
  }

  protected override identifiedBy(): object {
    const { estimator, source, nominal, weights, design } = this.#recipe;
    return {
      estimator,
      source: nominal?.source ?? source,
      target: weights?.target,
      design,
      layout: this.layout,
      call: callIfCompiled(this.args),
    };
  }

  override traces(): Trace[] {
    if (holdsNoFunction(this.args)) return [];
    const { weights, nominal } = this.#recipe;
    const { functions, source } = nominal ?? this.#recipe;
    const columns = weights && !weights.target ? [...functions, weights.logTarget] : functions;
    return columns.flatMap((column) => tracesOfFunction(column, source));
  }

  get hasLogTarget(): boolean {
    const { weights } = this.#recipe;
    return weights !== undefined && !weights.target;
  }

  get source(): Source {
    return this.#recipe.source;
  }

  /** A row is a draw, or an antithetic pair. */
  override divide(n: number): Division {
    const group = groupOf(this.design, n, this.blockRows);
    const drawsPerRow = this.design === "antithetic" ? 2 : 1;
    return { totalRows: drawsOf(this.design, n, group) / drawsPerRow, drawsPerRow, group };
  }

  /** The blocks of the source's stream in a range of rows. Released values are those of a tally of each. */
  blocksWithin(from: number, to: number): [number, number][] {
    return new Shards(Math.min(FIRST_BLOCK, this.blockRows), this.blockRows, this.blockRows).within(from, to);
  }

  /** Reserves the columns of observations at the given points. No function is called where the weight is 0. */
  protected observe(points: Span): Observed {
    const { functions, weights, isEvent } = this.#recipe;
    const columns = new Columns(columnCount(this.layout), points.count);
    if (!weights) {
      functions.forEach((fn, i) => fn(columns.at(i), points));
      return { points, columns, exponent: 0 };
    }
    const factors = columns.at(functions.length);
    const exponent = weights.write(factors, points);
    functions.forEach((fn, i) => applyWhere(factors, fn, columns.at(i), points));
    if (isEvent) columns.at(functions.length + 1).set(columns.at(0));
    functions.forEach((_, i) => kernel.multiplyEach(columns.at(i), factors));
    return { points, columns, exponent };
  }

  /** The tally of a block of draws, or of pairs of them. `step` is the length of a run's full blocks. */
  protected tallyOf(sides: readonly Observed[], step: number, seeksJumps: boolean): Tally {
    const controls = this.layout.controlMeans.length;
    return reduceBlock(this.layout, {
      sides,
      isHypercube: this.design === "latinHypercube",
      fitsControls: controls > 0 && step >= 4 * (controls + 1),
      seeksJumps,
    });
  }

  /** About how much a run of `n` draws that gave `value` is biased by what its proposal does not reach. */
  proposalBias(value: number, n: number): number {
    const { weights, functions } = this.#recipe;
    return weights?.bias(functions[0], value, n) ?? 0;
  }

  /** The tails in which the mean is infinite. The function is tried there only if its values or its distribution have a heavy tail. */
  infiniteMean(isHeavy: boolean): Unbounded | undefined {
    const { weights, source, functions, isEvent } = this.#recipe;
    const target = weights ? weights.target : source;
    if (isEvent || !(target instanceof Scalar) || !target.hasFunctions) return undefined;
    const isSuspect = isHeavy || (target instanceof LawDistribution && !Number.isFinite(target.variance));
    return isSuspect ? infiniteMeanOf(target, functions[0]) : undefined;
  }

  /** Throws if an integral over a finite interval is known to lie where `n` draws do not fall. */
  checkReached(n: number): void {
    const { estimator, source, functions, weights } = this.#recipe;
    const isPlainIntegral = estimator === "integrate" && !weights && functions.length === 1;
    if (isPlainIntegral && source instanceof Scalar && source.name === "uniform")
      checkReached(estimator, functions[0], source, n);
  }

  /** Throws if a function takes its row for an object. */
  checkReadsRows(): void {
    const { estimator, source, given } = this.#recipe;
    if (source instanceof Scalar) return;
    const row = new Float64Array(source.width);
    for (const [name, fn] of Object.entries(given))
      if (!compiledOf(fn)) checkReadsRow(estimator, name, fn, row, fieldsOfRows(source));
  }
}
