// An estimate over trials that do not repeat, and so may depend on those before them. Its error is that of one long run.

import { Columns, type StreamId, copyIn, scoped } from "../../core/kernel/index.js";
import { Batches, isTooShort } from "../statistics/dependence.js";
import { NO_MOMENTS, withValues } from "../statistics/moments.js";
import { Stream } from "../../core/streams/stream.js";
import { EstimateRun, LEAST_OBSERVATIONS } from "./estimate-run.js";
import { type Evidence, evidenceOf } from "./evidence.js";
import { EstimatorModel } from "./model.js";
import { reduceBlock } from "./reduce.js";
import type { Plan } from "../jobs/run.js";
import type { Draws } from "../jobs/sharded.js";
import { emptyTally, mergeTallies } from "./tally.js";

/** The function's values, block after block. */
type Blocks = Float64Array[];

class DependentRun extends EstimateRun<Blocks> {
  readonly #batches = new Batches();
  #moments = NO_MOMENTS;
  #tally = emptyTally(this.model.layout);

  #addBlock(block: Float64Array): void {
    const { layout } = this.model;
    const values = copyIn(block);
    const columns = new Columns(1, values.count);
    columns.at(0).set(values);
    const sides = [{ points: values, columns, exponent: 0 }];
    const tally = reduceBlock(layout, { sides, isHypercube: false, fitsControls: false, seeksJumps: false });
    this.#tally = mergeTallies(layout, this.#tally, tally);
    this.#batches.add(values);
    this.#moments = withValues(this.#moments, values);
  }

  protected add(blocks: Blocks): void {
    for (const block of blocks) scoped(() => this.#addBlock(block));
    this.converged = this.#moments.n >= LEAST_OBSERVATIONS && this.meetsTarget();
  }

  protected evidence(): Evidence {
    const plain = evidenceOf(this.model.layout, "plain", this.#tally, 1);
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

export class DependentModel extends EstimatorModel<Blocks> {
  emptyPart(): Blocks {
    return [];
  }

  addRange(blocks: Blocks, { id }: Draws, from: number, to: number): Blocks {
    new Stream(this.source, id, false).walk(from, to - from, (points) => {
      blocks.push(scoped(() => this.observe(points).columns.at(0).toArray()));
    });
    return blocks;
  }

  pack(blocks: Blocks): Float64Array {
    return Float64Array.from(blocks.flatMap((block) => Array.from(block)));
  }

  unpack(values: Float64Array): Blocks {
    return [values];
  }

  start(id: StreamId, plan: Plan): DependentRun {
    return new DependentRun(this, id, plan);
  }
}
