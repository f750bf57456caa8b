// The model of an estimator, which tallies any range of its stream.

import { callIfCompiled } from "../distributions/base/call.js";
import { type Source, blockRows, digest } from "../distributions/base/source.js";
import type { ModelJSON } from "../distributions/base/types.js";
import { Columns, type Span, type StreamId, copyIn, kernel, scoped, seedBlock } from "../kernel/index.js";
import { shortHex } from "../streams/state.js";
import { Stream } from "../streams/stream.js";
import { type Column, applyWhere } from "./columns.js";
import { EstimateRun } from "./estimate-run.js";
import type { Design } from "./evidence.js";
import { type Block, type Observed, reduceBlock } from "./reduce.js";
import { type Plan, TARGETS } from "./run.js";
import { type Draws, type ShardedModel, Shards, modelAsJson } from "./sharded.js";
import {
  type Layout,
  type Tally,
  columnCount,
  emptyTally,
  mergeTallies,
  packTally,
  packedLengths,
  unpackTally,
} from "./tally.js";
import type { Estimate } from "./types.js";
import type { Weights } from "./weights.js";

export interface Recipe extends Layout {
  readonly estimator: string;
  /** What is drawn from. */
  readonly source: Source;
  readonly design: Design;
  /** The user's function, then the controls. */
  readonly functions: readonly Column[];
  readonly weights?: Weights;
}

/** A design's function is searched for jumps in the blocks that start before this row. */
const JUMP_ROWS = 256;
const FIRST_SHARD = 1024;
const SHARDS = /* @__PURE__ */ new Shards(FIRST_SHARD, 65536, 1 << 27);
/** A run has at least this many hypercubes, whose spread gives the standard error. */
const LEAST_HYPERCUBES = 32;

export class TallyModel implements ShardedModel<Tally, Estimate> {
  readonly shards = SHARDS;
  readonly runOptions = TARGETS;
  readonly leastDraws = 2;
  readonly #recipe: Recipe;
  readonly #centre: ArrayLike<number> | undefined;
  readonly estimator: string;
  readonly layout: Layout;
  readonly design: Design;
  readonly blockRows: number;
  args: readonly unknown[] = [];

  constructor(recipe: Recipe) {
    const { controlMeans, weighted, selfNormalized, isEvent, scale } = recipe;
    this.#recipe = recipe;
    this.#centre = recipe.design === "antithetic" ? recipe.source.centre() : undefined;
    this.estimator = recipe.estimator;
    this.layout = { controlMeans, weighted, selfNormalized, isEvent, scale };
    this.design = recipe.design;
    this.blockRows = blockRows(recipe.source.width);
  }

  fingerprint(): string {
    const { estimator, source, weights, design } = this.#recipe;
    return shortHex(
      digest({
        estimator,
        source,
        target: weights?.target,
        design,
        layout: this.layout,
        call: callIfCompiled(this.args),
      }),
    );
  }

  toJSON(): ModelJSON<never> {
    return modelAsJson(this);
  }

  /** The draws behind each observation, in a run of up to `n`. */
  groupFor(n: number): number {
    if (this.design !== "latinHypercube") return this.design === "plain" ? 1 : 2;
    return 1 << (31 - Math.clz32(Math.max(1, Math.min(n / LEAST_HYPERCUBES, this.blockRows, FIRST_SHARD))));
  }

  allowsGroup(group: number): boolean {
    return group === this.groupFor(group * LEAST_HYPERCUBES);
  }

  /** Reserves the columns of observations at the given points. No function is called where the weight is 0. */
  #observe(points: Span): Observed {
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

  /** A block of draws, and their reflections if they are to be paired. */
  #withReflections(points: Span): Span[] {
    const centre = this.#centre;
    if (!centre) return [points];
    const mirrored = points.clone();
    kernel.shiftRows(mirrored, -1, copyIn(Array.from(centre, (value) => 2 * value)));
    return [points, mirrored];
  }

  /** Reserves a block made from uniforms: antithetic pairs u and 1 − u, or one Latin hypercube. */
  #fromUniforms(count: number): Span[] {
    const { source } = this.#recipe;
    const uniforms = source.reserve(count);
    uniforms.eachBlock(kernel.fillOpenUniform);
    const sides = this.design === "antithetic" ? [uniforms, uniforms.clone()] : [uniforms];
    if (sides.length > 1) kernel.affineWithin(sides[1], -1, 1, 0, 1);
    else kernel.stratifyRows(uniforms, uniforms.perPoint());
    for (const rows of sides) source.invert(rows);
    return sides;
  }

  addRange(tally: Tally, { id, group }: Draws, from: number, to: number): Tally {
    const { layout, design } = this,
      { source } = this.#recipe;
    const isHypercube = design === "latinHypercube",
      controls = layout.controlMeans.length;
    const step = isHypercube ? group : Math.min(this.blockRows, FIRST_SHARD);
    const add = (sides: Span[], start: number): void => {
      const block: Block = {
        sides: sides.map((points) => this.#observe(points)),
        isHypercube,
        fitsControls: controls > 0 && step >= 4 * (controls + 1),
        seeksJumps: design !== "plain" && start < JUMP_ROWS,
      };
      tally = mergeTallies(layout, tally, reduceBlock(layout, block));
    };
    if (design === "plain" || this.#centre) {
      new Stream(source, id, false).walk(from, to - from, (points, done) =>
        scoped(() => add(this.#withReflections(points), from + done)),
      );
      return tally;
    }
    for (let start = from; start < to; start += step) {
      seedBlock(id, start);
      scoped(() => add(this.#fromUniforms(Math.min(step, to - start)), start));
    }
    return tally;
  }

  emptyPart(): Tally {
    return emptyTally(this.layout);
  }

  pack(tally: Tally): Float64Array {
    return packTally(tally);
  }

  unpack(values: Float64Array): Tally | undefined {
    return packedLengths(this.layout).includes(values.length) ? unpackTally(this.layout, values) : undefined;
  }

  start(id: StreamId, plan: Plan): EstimateRun {
    return new EstimateRun(this, id, plan);
  }

  /** About how much a run of `n` draws that gave `value` is biased by what its proposal does not reach. */
  proposalBias(value: number, n: number): number {
    const { weights, functions } = this.#recipe;
    try {
      return weights?.bias(functions[0], value, n) ?? 0;
    } catch {
      // The function need not be defined where the user's proposal never goes, and then counts as 0 there.
      return 0;
    }
  }
}
