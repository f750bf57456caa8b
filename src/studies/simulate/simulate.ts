// Many trials, summarised: at once, or as a model for `estimate`, a pool or a cluster.

import { checkNames } from "../../core/checks/arguments.js";
import { type Source, blockRows, checkSource, digest } from "../../core/distributions/base/source.js";
import type { ModelJSON, Samplable, VectorVariate } from "../../core/distributions/base/types.js";
import {
  type Design,
  DesignSampler,
  MOST_POINTS,
  designOf,
  drawsOf,
  groupOf,
  isGroupOf,
  leastDrawsOf,
  setUpWarnings,
} from "../estimate/designs.js";
import { type Plan, Run, type ShardedModel } from "../jobs/run.js";
import { type Draws, Shards, modelAsJson } from "../jobs/sharded.js";
import type { Model, Reduction, RunOptions } from "../jobs/types.js";
import { type Span, type StreamId, scoped } from "../../core/kernel/index.js";
import { shortHex } from "../../core/streams/state.js";
import { FIRST_BLOCK, Stream } from "../../core/streams/stream.js";
import { fieldsOf } from "./outline.js";
import { Outputs, putByColumn } from "./outputs.js";
import { type Field, type SimulationResult, resultOf } from "./result.js";
import { type Simulated, outlineOfSource } from "./simulation.js";
import { Stopping, type Until, checkUntil } from "./until.js";

/** The trials of one shard, column after column, and how many are there so far. */
interface Trials {
  readonly values: Float64Array;
  rows: number;
}

/** A full shard holds this many blocks, and one message at most this many shards, which is 8 MB. */
const BLOCKS_PER_SHARD = 8;
const SHARDS_PER_RANGE = 8;

class SimulationRun<Result> extends Run<Trials, SimulationResult<Result>> {
  readonly #outputs: Outputs;
  readonly #stopping: Stopping | undefined;

  constructor(
    override readonly model: SimulationModel<Result>,
    id: StreamId,
    plan: Plan,
  ) {
    const group = groupOf(model.design, plan.n, model.blockRows);
    super(model, id, plan, group, drawsOf(model.design, plan.n, group));
    this.#outputs = new Outputs(outlineOfSource(model.source), this.totalRows, this.group, 1, model.source);
    this.#stopping = model.until && new Stopping(model.until, this.#outputs, group);
  }

  protected add({ values }: Trials): void {
    this.#outputs.add(values);
    this.converged = this.#stopping?.isDue() ?? false;
  }

  protected current(): SimulationResult<Result> {
    return this.signed(resultOf(this.#outputs));
  }

  override result(): SimulationResult<Result> {
    const { source, design } = this.model;
    const ending = {
      setUp: setUpWarnings(source, design, this.rows, this.group),
      stoppedBy: this.#stopping && (this.converged ? "error" : "n"),
    } as const;
    return this.signed(resultOf(this.#outputs, ending));
  }
}

class SimulationModel<Result> implements ShardedModel<Trials, SimulationResult<Result>> {
  readonly estimator = "simulate";
  readonly runOptions = [];
  readonly leastDraws: number;
  readonly blockRows: number;
  readonly shards: Shards;
  readonly #sampler: DesignSampler;

  constructor(
    readonly source: Source,
    readonly design: Design,
    readonly until: Until | undefined,
  ) {
    this.#sampler = new DesignSampler(source);
    this.leastDraws = leastDrawsOf(design, 1);
    this.blockRows = blockRows(source.width);
    const full = BLOCKS_PER_SHARD * this.blockRows;
    this.shards = new Shards(
      design === "plain" ? Math.min(FIRST_BLOCK, full) : this.blockRows,
      full,
      SHARDS_PER_RANGE * full,
    );
  }

  get args(): readonly unknown[] {
    const { source, design, until } = this,
      options = { ...(design !== "plain" && { [design]: true }), ...(until && { until }) };
    return Object.keys(options).length > 0 ? [source, options] : [source];
  }

  toJSON(): ModelJSON<never> {
    return modelAsJson(this);
  }

  fingerprint(): string {
    return shortHex(digest({ estimator: this.estimator, source: this.source, design: this.design, until: this.until }));
  }

  allowsGroup(group: number): boolean {
    return isGroupOf(this.design, group, this.blockRows);
  }

  emptyPart(rows: number): Trials {
    return { values: new Float64Array(rows * this.source.width), rows: 0 };
  }

  addRange(part: Trials, { id, group }: Draws, from: number, to: number): Trials {
    const total = part.values.length / this.source.width;
    const keep = (rows: Span, done: number): void => putByColumn(part.values, total, part.rows + done, rows);
    if (this.design === "plain") new Stream(this.source, id, false).walk(from, to - from, keep);
    const step = Math.min(group, this.blockRows, MOST_POINTS);
    for (let start = from; this.design !== "plain" && start < to; start += step) {
      scoped(() => {
        const rows =
          this.design === "sobol"
            ? this.#sampler.scrambled(id, start, step, Math.floor(start / group), start % group)
            : this.#sampler.stratified(id, start, step);
        keep(rows, start - from);
      });
    }
    part.rows += to - from;
    return part;
  }

  pack({ values }: Trials): Float64Array {
    return values;
  }

  unpack(values: Float64Array, rows: number): Trials | undefined {
    return values.length === rows * this.source.width ? { values, rows } : undefined;
  }

  start(id: StreamId, plan: Plan): SimulationRun<Result> {
    return new SimulationRun(this, id, plan);
  }
}

/** What one draw of a distribution looks like: a trial's result, a row, or a number. */
export type ResultOf<D> =
  D extends Simulated<infer Result, infer _Params> ? Result : D extends VectorVariate ? number[] : number;

interface Options<Name = string> extends Pick<Reduction<never>, "sobol" | "latinHypercube"> {
  /** Stops before `n` once the standard error of a mean or a quantile is small enough. */
  until?: Until<Name>;
}
const OPTIONS = ["sobol", "latinHypercube", "until"];

interface Simulate {
  <D extends Samplable>(
    distribution: D,
    options: Pick<RunOptions, "n" | "rng"> & Options<Field<ResultOf<D>>>,
  ): SimulationResult<ResultOf<D>>;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<D extends Samplable>(
    distribution: D,
    options?: Options<Field<ResultOf<D>>>,
  ): Model<SimulationResult<ResultOf<D>>>;
}

function modelOf(distribution: unknown, options: Options): SimulationModel<unknown> {
  const source = checkSource("simulate", "distribution", distribution),
    design = designOf("simulate", options, source),
    until =
      options.until === undefined
        ? undefined
        : checkUntil("simulate", options.until, fieldsOf(outlineOfSource(source)));
  if (until && design === "sobol")
    throw new TypeError("simulate: give until or sobol, not both, as Sobol points have no error until the run ends");
  return new SimulationModel(source, design, until);
}

/**
 * Runs `n` trials of a simulation, or draws of any distribution, and summarises each output.
 * @example simulate(loss, { n: 1e6, rng }).summary.total.quantile([0.5, 0.99]);
 */
export const simulate = /* @__PURE__ */ Object.assign(
  (distribution: unknown, options: RunOptions & Options) => {
    const named = checkNames("simulate", ["n", "rng", ...OPTIONS], options);
    return Run.now("simulate", modelOf(distribution, named), named);
  },
  {
    model: (distribution: unknown, options?: Options) =>
      modelOf(distribution, checkNames("simulate", OPTIONS, options)),
  },
) as Simulate;
