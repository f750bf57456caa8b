// Many trials, summarised: at once, or as a model for `estimate`, a pool or a cluster.

import { checkNames } from "../checks/arguments.js";
import { type Source, blockRows, checkSource, digest } from "../distributions/base/source.js";
import type { ModelJSON, Samplable, VectorVariate } from "../distributions/base/types.js";
import { type Plan, Run } from "../estimates/run.js";
import { type Draws, type ShardedModel, Shards, modelAsJson } from "../estimates/sharded.js";
import type { Model, RunOptions } from "../estimates/types.js";
import type { StreamId } from "../kernel/index.js";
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

  constructor(model: SimulationModel<Result>, id: StreamId, plan: Plan) {
    super(model, id, plan);
    this.#outputs = new Outputs(outlineOfSource(model.source), plan.n);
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
}

class SimulationModel<Result> implements ShardedModel<Trials, SimulationResult<Result>> {
  readonly estimator = "simulate";
  readonly runOptions = [];
  readonly leastDraws = 1;
  readonly blockRows: number;
  readonly shards: Shards;

  constructor(readonly source: Source) {
    this.blockRows = blockRows(source.width);
    const full = BLOCKS_PER_SHARD * this.blockRows;
    this.shards = new Shards(Math.min(FIRST_BLOCK, full), full, SHARDS_PER_RANGE * full);
  }

  get args(): readonly unknown[] {
    return [this.source];
  }

  toJSON(): ModelJSON<never> {
    return modelAsJson(this);
  }

  fingerprint(): string {
    return shortHex(digest({ estimator: this.estimator, source: this.source }));
  }

  allowsGroup(group: number): boolean {
    return group === 1;
  }

  emptyPart(rows: number): Trials {
    return { values: new Float64Array(rows * this.source.width), rows: 0 };
  }

  addRange(part: Trials, { id }: Draws, from: number, to: number): Trials {
    const total = part.values.length / this.source.width;
    new Stream(this.source, id, false).walk(from, to - from, (rows, done) =>
      putByColumn(part.values, total, part.rows + done, rows),
    );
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

interface Simulate {
  <D extends Samplable>(distribution: D, options: Pick<RunOptions, "n" | "rng">): SimulationResult<ResultOf<D>>;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<D extends Samplable>(distribution: D): Model<SimulationResult<ResultOf<D>>>;
}

function modelOf<Result>(distribution: unknown): SimulationModel<Result> {
  return new SimulationModel(checkSource("simulate", "distribution", distribution));
}

/**
 * Runs `n` trials of a simulation, or draws of any distribution, and summarises each output.
 * @example simulate(loss, { n: 1e6, rng }).summary.total.quantile([0.5, 0.99]);
 */
export const simulate: Simulate = /* @__PURE__ */ Object.assign(
  <Result>(distribution: unknown, options: RunOptions) =>
    Run.now("simulate", modelOf<Result>(distribution), checkNames("simulate", ["n", "rng"], options)),
  { model: modelOf },
);
