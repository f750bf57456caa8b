// Many trials, summarised: at once, or as a model for `estimate`, a pool or a cluster.

import { type Source, blockRows, checkSource } from "../../core/distributions/base/source.js";
import type { Samplable, VectorVariate } from "../../core/distributions/base/types.js";
import {
  type Design,
  DesignSampler,
  MOST_POINTS,
  designOf,
  drawsOf,
  groupOf,
  leastDrawsOf,
  setUpWarnings,
} from "../estimate/designs.js";
import {
  type Accumulator,
  type Division,
  type Draws,
  Job,
  type Pieces,
  type RunState,
  type Steps,
} from "../jobs/job.js";
import { Shards } from "../jobs/shards.js";
import { defineStudy } from "../jobs/study.js";
import type { Model, Reduction, RunOptions } from "../jobs/types.js";
import { type Span, scoped } from "../../core/kernel/index.js";
import { FIRST_BLOCK, Stream } from "../../core/streams/stream.js";
import { checkReturns } from "./fields.js";
import { type Outline, fieldsOf } from "./outline.js";
import { Outputs, forecastOf } from "./outputs.js";
import { Recorder } from "./recorder.js";
import { resultOf } from "./result.js";
import { type Simulated, outlineOfSource, trialsOf } from "./simulation.js";
import { SparePart, TableWriter, isPart, joinParts } from "./table/index.js";
import type { Field, SimulationResult } from "./types.js";
import { Stopping, type Until, checkUntil } from "./until.js";

/** A full shard holds this many blocks, and one message at most this many shards, which is 8 MB. */
const BLOCKS_PER_SHARD = 8;
const SHARDS_PER_RANGE = 8;

/** A part holds the trials of a shard, as a table. */
class SimulationJob<Result> extends Job<SimulationResult<Result>> {
  readonly estimator = "simulate";
  override readonly leastDraws: number;
  readonly #blockRows: number;
  readonly shards: Shards;
  readonly #outline: Outline | undefined;
  readonly #recorder: Recorder | undefined;
  readonly #sampler: DesignSampler;
  readonly #spare = new SparePart();

  constructor(
    readonly source: Source,
    readonly design: Design,
    readonly until: Until | undefined,
  ) {
    super();
    const trials = trialsOf(source);
    this.#outline = outlineOfSource(source);
    this.#recorder = trials && new Recorder(source, trials);
    this.#sampler = new DesignSampler(this.#recorder ?? source);
    this.leastDraws = leastDrawsOf(design, 1);
    this.#blockRows = blockRows(source.width);
    const full = BLOCKS_PER_SHARD * this.#blockRows;
    this.shards = new Shards(
      design === "plain" ? Math.min(FIRST_BLOCK, full) : this.#blockRows,
      full,
      SHARDS_PER_RANGE * full,
    );
  }

  get args(): readonly unknown[] {
    const { source, design, until } = this,
      options = { ...(design !== "plain" && { [design]: true }), ...(until && { until }) };
    return Object.keys(options).length > 0 ? [source, options] : [source];
  }

  protected override identifiedBy(): object {
    return { estimator: this.estimator, source: this.source, design: this.design, until: this.until };
  }

  override divide(n: number): Division {
    const group = groupOf(this.design, n, this.#blockRows);
    return { totalRows: drawsOf(this.design, n, group), drawsPerRow: 1, group };
  }

  override get pieces(): Pieces {
    return { rows: this.#blockRows, join: (parts) => joinParts(parts, this.#outline) };
  }

  *reduce({ id, group }: Draws, from: number, to: number): Steps<Float64Array> {
    const { design } = this;
    const recorder = this.#recorder;
    const source = recorder ?? this.source;
    const table = new TableWriter(this.#outline, to - from, this.#spare.take((to - from) * source.width));
    const keep = (rows: Span): void => (recorder ? undefined : table.addFixed(rows));
    const step = design === "plain" ? this.#blockRows : Math.min(group, this.#blockRows, MOST_POINTS);
    for (let start = from; start < to; start += step) {
      // Another run of this job may have had a turn since the last block.
      if (recorder) recorder.table = table;
      if (design === "plain") new Stream(source, id, false).walk(start, Math.min(step, to - start), keep);
      else if (design === "sobol")
        scoped(() => keep(this.#sampler.scrambled(id, start, step, Math.floor(start / group), start % group)));
      else scoped(() => keep(this.#sampler.stratified(id, start, step)));
      yield;
    }
    return table.part();
  }

  isPart(values: Float64Array, rows: number): boolean {
    return isPart(values, rows, this.#outline);
  }

  accumulator(run: RunState): Accumulator<SimulationResult<Result>> {
    const { source, design, until } = this;
    const outputs = new Outputs({ ...forecastOf(source, run.totalRows), group: run.group });
    const stopping = until && new Stopping(until, outputs, run.group);
    return {
      add: (part) => {
        outputs.add(part);
        this.#spare.give(part);
      },
      meetsTarget: () => stopping?.isDue() ?? false,
      current: () => resultOf(outputs),
      finish() {
        checkReturns(outputs);
        const setUp = [...setUpWarnings(source, design, run.rows, run.group), ...(stopping?.warnings() ?? [])];
        return resultOf(outputs, { setUp, stoppedBy: until && run.stoppedBy });
      },
    };
  }
}

/** What one draw of a distribution looks like: a trial's result, a row, or a number. */
export type ResultOf<D> =
  D extends Simulated<infer Result, infer _Params> ? Result : D extends VectorVariate ? number[] : number;

interface Options<Name = string> extends Pick<Reduction<never>, "sobol" | "latinHypercube"> {
  /** Stops before `n` once the standard error of a mean or a quantile is small enough. */
  until?: Until<Name>;
}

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

function jobOf([distribution]: readonly unknown[], options: Options): SimulationJob<unknown> {
  const source = checkSource("simulate", "distribution", distribution);
  const design = designOf("simulate", options, source);
  const outline = outlineOfSource(source);
  const until =
    options.until === undefined ? undefined : checkUntil("simulate", options.until, outline ? fieldsOf(outline) : []);
  if (until && design === "sobol")
    throw new TypeError("simulate: give until or sobol, not both, as Sobol points have no error until the run ends");
  return new SimulationJob(source, design, until);
}

/**
 * Runs `n` trials of a simulation, or draws of any distribution, and summarises each output.
 * @example simulate(loss, { n: 1e6, rng }).summary.total.quantile([0.5, 0.99]);
 */
export const simulate = /* @__PURE__ */ defineStudy<Simulate, Options>({
  name: "simulate",
  arity: 1,
  options: ["sobol", "latinHypercube", "until"],
  job: jobOf,
});
