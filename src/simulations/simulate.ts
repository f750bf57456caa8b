// Many trials, summarised: at once, or as a model for `estimate`, a pool or a cluster.

import { checkNames } from "../checks/arguments.js";
import { type Source, blockRows, checkSource, digest } from "../distributions/base/source.js";
import type { ModelJSON, Samplable, VectorVariate } from "../distributions/base/types.js";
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
} from "../estimates/designs.js";
import { type Plan, Run, type ShardedModel } from "../estimates/run.js";
import { type Draws, Shards, modelAsJson } from "../estimates/sharded.js";
import type { Model, Reduction, RunOptions } from "../estimates/types.js";
import { type Span, type StreamId, scoped } from "../kernel/index.js";
import { shortHex } from "../streams/state.js";
import { FIRST_BLOCK, Stream } from "../streams/stream.js";
import { Outputs, putByColumn } from "./outputs.js";
import { type SimulationResult, resultOf } from "./result.js";
import { type Simulated, outlineOfSource } from "./simulation.js";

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

  constructor(
    override readonly model: SimulationModel<Result>,
    id: StreamId,
    plan: Plan,
  ) {
    const group = groupOf(model.design, plan.n, model.blockRows);
    super(model, id, plan, group, drawsOf(model.design, plan.n, group));
    this.#outputs = new Outputs(outlineOfSource(model.source), this.totalRows, this.group);
  }

  protected add({ values }: Trials): void {
    this.#outputs.add(values);
  }

  // The draws do not fit in a checkpoint, so a run that resumes draws them again.
  protected save(): Float64Array {
    return new Float64Array(0);
  }

  protected restore(): void {}

  protected current(): SimulationResult<Result> {
    return resultOf(this.#outputs);
  }

  override result(): SimulationResult<Result> {
    const { source, design } = this.model;
    return resultOf(this.#outputs, setUpWarnings(source, design, this.totalRows, this.group));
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
    return this.design === "plain" ? [this.source] : [this.source, { [this.design]: true }];
  }

  toJSON(): ModelJSON<never> {
    return modelAsJson(this);
  }

  fingerprint(): string {
    return shortHex(digest({ estimator: this.estimator, source: this.source, design: this.design }));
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
type ResultOf<D> =
  D extends Simulated<infer Result, infer _Params> ? Result : D extends VectorVariate ? number[] : number;

type DesignOptions = Pick<Reduction<never>, "sobol" | "latinHypercube">;
const DESIGNS = ["sobol", "latinHypercube"];

interface Simulate {
  <D extends Samplable>(
    distribution: D,
    options: Pick<RunOptions, "n" | "rng"> & DesignOptions,
  ): SimulationResult<ResultOf<D>>;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<D extends Samplable>(distribution: D, options?: DesignOptions): Model<SimulationResult<ResultOf<D>>>;
}

function modelOf<Result>(distribution: unknown, options: DesignOptions): SimulationModel<Result> {
  const source = checkSource("simulate", "distribution", distribution);
  return new SimulationModel(source, designOf("simulate", options, source));
}

/**
 * Runs `n` trials of a simulation, or draws of any distribution, and summarises each output.
 * @example simulate(loss, { n: 1e6, rng }).summary.total.quantile([0.5, 0.99]);
 */
export const simulate: Simulate = /* @__PURE__ */ Object.assign(
  <Result>(distribution: unknown, options: RunOptions & DesignOptions) => {
    const named = checkNames("simulate", ["n", "rng", ...DESIGNS], options);
    return Run.now("simulate", modelOf<Result>(distribution, named), named);
  },
  {
    model: <Result>(distribution: unknown, options?: DesignOptions) =>
      modelOf<Result>(distribution, checkNames("simulate", DESIGNS, options)),
  },
);
