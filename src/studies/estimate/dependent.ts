// An estimate over trials that do not repeat, and so may depend on those before them. Its error is that of one long run.

import { Columns, copyIn, scoped } from "../../core/kernel/index.js";
import { Batches, isTooShort } from "../statistics/dependence.js";
import { NO_MOMENTS, withValues } from "../statistics/moments.js";
import { Stream } from "../../core/streams/stream.js";
import { EstimateAccumulator, LEAST_OBSERVATIONS } from "./accumulator.js";
import { type Evidence, evidenceOf } from "./evidence.js";
import { EstimatorJob } from "./job.js";
import { reduceBlock } from "./reduce.js";
import type { Draws, RunState, Steps } from "../jobs/job.js";
import { emptyTally, mergeTallies } from "./tally.js";

class DependentAccumulator extends EstimateAccumulator {
  readonly #batches = new Batches();
  #moments = NO_MOMENTS;
  #tally = emptyTally(this.job.layout);

  #addBlock(block: Float64Array): void {
    const { layout } = this.job;
    const values = copyIn(block);
    const columns = new Columns(1, values.count);
    columns.at(0).set(values);
    const sides = [{ points: values, columns, exponent: 0 }];
    const tally = reduceBlock(layout, { sides, isHypercube: false, fitsControls: false, seeksJumps: false });
    this.#tally = mergeTallies(layout, this.#tally, tally);
    this.#batches.add(values);
    this.#moments = withValues(this.#moments, values);
  }

  add(part: Float64Array): void {
    const from = this.run.rows;
    for (const [start, end] of this.job.blocksWithin(from, from + part.length))
      scoped(() => this.#addBlock(part.subarray(start - from, end - from)));
  }

  protected mayStop(): boolean {
    return this.#moments.n >= LEAST_OBSERVATIONS;
  }

  protected evidence(): Evidence {
    const plain = evidenceOf(this.job.layout, "plain", this.#tally, 1);
    if (plain.flat) return plain;
    const dependence = this.#batches.dependence(this.#moments);
    return {
      ...plain,
      error: dependence.standardError,
      df: dependence.df,
      skew: Math.abs(dependence.skew),
      counted: false,
      clump: Math.max(plain.n / dependence.worth, 1),
      isTooShort: isTooShort(this.#moments, dependence),
    };
  }
}

/** A part holds the function's values. */
export class DependentJob extends EstimatorJob {
  *reduce({ id }: Draws, from: number, to: number): Steps<Float64Array> {
    const part = new Float64Array(to - from);
    const stream = new Stream(this.source, id, false);
    for (let start = from; start < to; start += this.blockRows) {
      stream.walk(start, Math.min(this.blockRows, to - start), (points, done) =>
        scoped(() => part.set(this.observe(points).columns.at(0).view(), start - from + done)),
      );
      yield;
    }
    return part;
  }

  isPart(values: Float64Array, rows: number): boolean {
    return values.length === rows;
  }

  accumulator(run: RunState): DependentAccumulator {
    return new DependentAccumulator(this, run);
  }
}
