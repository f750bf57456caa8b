// The job of an estimator whose observations all merge into one tally.

import { type Span, type StreamId, copyIn, kernel, scoped, seedBlock } from "../../core/kernel/index.js";
import { Stream } from "../../core/streams/stream.js";
import { MOST_POINTS } from "./designs.js";
import { TallyAccumulator } from "./accumulator.js";
import { type Observed, sliceOf } from "./reduce.js";
import { type Draws, type RunState, type Steps } from "../jobs/job.js";
import { emptyTally, mergeTallies, packTally, packedLengths } from "./tally.js";
import { EstimatorJob } from "./job.js";

/** A design's function is searched for jumps in the blocks that start before this row. */
const JUMP_ROWS = 256;

/** A design whose observations are draws, pairs or hypercubes, which all merge into one tally. */
export class TallyJob extends EstimatorJob {
  readonly #centre = this.design === "antithetic" ? this.sampler.source.centre() : undefined;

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
    const { source } = this.sampler;
    const uniforms = source.reserve(count);
    uniforms.eachBlock(kernel.fillOpenUniform);
    const sides = this.design === "antithetic" ? [uniforms, uniforms.clone()] : [uniforms];
    if (sides.length > 1) kernel.affineWithin(sides[1], -1, 1, 0, 1);
    else kernel.stratifyRows(uniforms, uniforms.perPoint());
    for (const rows of sides) source.invert(rows);
    return sides;
  }

  /** Reserves the block of a design at row `start`. */
  #designed(id: StreamId, start: number, count: number): Span[] {
    if (!this.source.invertible) return [this.sampler.stratified(id, start, count)];
    seedBlock(id, start);
    return this.#fromUniforms(count);
  }

  *reduce({ id, group }: Draws, from: number, to: number): Steps<Float64Array> {
    const { layout, design } = this;
    const blockLength = design === "latinHypercube" ? group : Math.min(this.blockRows, MOST_POINTS);
    const stream = design === "plain" || this.#centre ? new Stream(this.source, id, false) : undefined;
    const step = stream ? this.blockRows : blockLength;
    let tally = emptyTally(layout);
    const observe = (sides: Span[]): Observed[] => sides.map((points) => this.observe(points));
    const add = (sides: Observed[], start: number): void => {
      tally = mergeTallies(layout, tally, this.tallyOf(sides, blockLength, design !== "plain" && start < JUMP_ROWS));
    };
    /** A stream's first blocks are short, so the functions get them all in one call. Weights need a unit for each block. */
    const addFirstBlocks = (points: Span): void => {
      const sides = observe(this.#withReflections(points));
      for (const [start, end] of this.blocksWithin(0, points.count))
        scoped(() =>
          add(
            sides.map((side) => sliceOf(side, start, end)),
            start,
          ),
        );
    };
    for (let start = from; start < to; start += step) {
      const count = Math.min(step, to - start);
      if (!stream) scoped(() => add(observe(this.#designed(id, start, count)), start));
      else if (start === 0 && !layout.weighted) scoped(() => addFirstBlocks(stream.gather(0, count)));
      else
        stream.walk(start, count, (points, done) =>
          scoped(() => add(observe(this.#withReflections(points)), start + done)),
        );
      yield;
    }
    return packTally(tally);
  }

  isPart(values: Float64Array): boolean {
    return packedLengths(this.layout).includes(values.length);
  }

  accumulator(run: RunState): TallyAccumulator {
    return new TallyAccumulator(this, run);
  }
}
