// Trials as functions of normal scores, which a chain can move. Each score stands for one of the uniforms that drive a draw.

import type { Callback } from "../../core/distributions/base/callback.js";
import { Scalar } from "../../core/distributions/base/scalar.js";
import { type Points, type Source, blockRows } from "../../core/distributions/base/source.js";
import { normal } from "../../core/distributions/families/normal.js";
import { withQuickQuantile } from "../../core/distributions/inversion/tabulated.js";
import { Independent } from "../../core/distributions/vectors/independent.js";
import {
  BLOCK,
  Fn,
  type Point,
  Relation,
  type Span,
  copyIn,
  eachPiece,
  fillInBlocks,
  keepingEngine,
  kernel,
  reserve,
  scoped,
  seedBlock,
} from "../../core/kernel/index.js";

const STANDARD = /* @__PURE__ */ normal() as Scalar;
const BELOW_ONE = 1 - Number.EPSILON / 2;
/** Past this score, rounding a uniform moves its distance from 1 by over 0.2%. */
const COARSE_SCORE = 7.5;
/** Past this one, a uniform is within a few doubles of 1. */
const LAST_SCORE = 8.1;
/** Past this one on either side, a tail is a tenth of the usual error of a distribution that was found numerically. */
const LAST_ROUGH_SCORE = 6.7;

/** A column of scores for each coordinate that any trial has asked for, and the output of each trial. */
export interface Population {
  readonly scores: Float64Array[];
  readonly outputs: Float64Array;
}

/** An array for each coordinate, which every step uses again. A step has few values in each, and new arrays would cost more than those. */
class ColumnCopies {
  readonly #arrays: Float64Array[] = [];

  /** A copy that lasts until the next one for that coordinate. */
  keep(column: number, values: Span): Float64Array {
    if (this.#arrays[column]?.length !== values.count) this.#arrays[column] = new Float64Array(values.count);
    this.#arrays[column].set(values.view());
    return this.#arrays[column];
  }
}

export class Mover {
  /** How often the function has been called. */
  calls = 0;
  #batches = 0;
  readonly #proposals = new ColumnCopies();
  readonly #uniforms = new ColumnCopies();
  /** The coordinates whose far draws have come from their upper tails, and so have no last score. */
  readonly #unrounded = new Set<number>();
  #hasRoughTails = false;

  constructor(
    readonly source: Source,
    readonly fn: Callback<Point>,
    readonly key: Int32Array,
  ) {}

  /** Reserves the normals for one coordinate of the batch in hand. */
  #noise(column: number, count: number): Span {
    const noise = reserve(count);
    keepingEngine(() => {
      seedBlock({ key: this.key, index: 1 + column }, this.#batches);
      STANDARD.generate(noise, 0);
    });
    return noise;
  }

  /** The least and the greatest score for which a coordinate's draws are right. */
  reachOf(column: number): [number, number] {
    if (this.#hasRoughTails) return [-LAST_ROUGH_SCORE, LAST_ROUGH_SCORE];
    return [-Infinity, this.#unrounded.has(column) ? Infinity : LAST_SCORE];
  }

  /** Replaces the draws whose uniforms were coarse by the values with their upper tails, wherever one score alone decides a draw. */
  #redrawFar(source: Source, draws: Span, column: number, scoresOf: (column: number) => Span): void {
    if (source instanceof Independent) {
      let first = column;
      return source.mapParts(draws, (part, own) => {
        this.#redrawFar(part, own, first, scoresOf);
        first += part.width;
      });
    }
    if (!(source instanceof Scalar && source.invertible)) return;
    const scores = scoresOf(column);
    const far = scores.clone();
    STANDARD.evaluateEach(Fn.Sf, far);
    kernel.clampEach(far, Number.MIN_VALUE, BELOW_ONE);
    source.evaluateEach(Fn.Isf, far);
    kernel.replaceWhere(draws, far, scores.perPoint(COARSE_SCORE), Relation.Below, scores);
    this.#unrounded.add(column);
  }

  /** Runs a block of trials. `scoresOf` gives a coordinate's scores, the first time that one is asked for. */
  #run(count: number, scoresOf: (column: number) => Span): Span {
    const uniforms: Float64Array[] = [];
    let hasFarScores = false;
    const uniformsOf = (column: number): Float64Array => {
      const scores = scoresOf(column).clone();
      hasFarScores ||= !kernel.allWithin(scores, -Infinity, COARSE_SCORE);
      STANDARD.evaluateEach(Fn.Cdf, scores);
      kernel.clampEach(scores, Number.MIN_VALUE, BELOW_ONE);
      return this.#uniforms.keep(column, scores);
    };
    const points: Points = {
      start: this.calls,
      standIn: (distribution: Scalar) => {
        this.#hasRoughTails ||= distribution.traits.hasRoughTails === true;
        return withQuickQuantile(distribution);
      },
      fill(rows, first, column) {
        for (let j = 0; j < rows.width; j++)
          scoped(() =>
            kernel.putColumns(
              rows,
              j,
              copyIn((uniforms[column + j] ??= uniformsOf(column + j)).subarray(first, first + rows.count)),
            ),
          );
      },
    };
    const [draws, outputs] = [this.source.reserve(count), reserve(count)];
    seedBlock({ key: this.key, index: 0 }, this.#batches);
    this.source.generateAt(draws, points, 0);
    if (hasFarScores) this.#redrawFar(this.source, draws, 0, scoresOf);
    this.fn.applyChecked(outputs, draws);
    this.calls += count;
    return outputs;
  }

  /**
   * One step of each trial's chain, in place. A size of 1 is a fresh draw. The step keeps the scores normal (Cotter and others,
   * 2013), so it is taken if its output is above the level. Returns how many were.
   */
  step({ scores, outputs }: Population, size: number, level: number): number {
    let taken = 0;
    for (let start = 0, most = blockRows(this.source.width); start < outputs.length; start += most) {
      const end = Math.min(start + most, outputs.length);
      const count = end - start;
      const proposals: Float64Array[] = [];
      this.#batches++;
      const propose = (column: number): Float64Array =>
        (proposals[column] ??= scoped(() => {
          const proposal = copyIn(this.#column(scores, column, outputs.length).subarray(start, end));
          kernel.affine(proposal, Math.sqrt(1 - size * size), 0);
          kernel.addEach(proposal, this.#noise(column, count), size);
          return this.#proposals.keep(column, proposal);
        }));
      scoped(() => {
        const results = this.#run(count, (column) => copyIn(propose(column)));
        const levels = results.perPoint(level);
        const relation = level === -Infinity ? Relation.AtMost : Relation.Below;
        const takeInto = (array: Float64Array, candidates: Span): number => {
          const kept = copyIn(array.subarray(start, end));
          const changed = kernel.replaceWhere(kept, candidates, levels, relation, results);
          array.set(kept.view(), start);
          return changed;
        };
        scores.forEach((column, j) => scoped(() => takeInto(column, copyIn(propose(j)))));
        takeInto(outputs, results);
        taken += kernel.replaceWhere(results.perPoint(0), results.perPoint(1), levels, relation, results);
      });
    }
    return taken;
  }

  /** No output so far has depended on a coordinate that is new, so its scores are plain normals. */
  #column(scores: Float64Array[], column: number, length: number): Float64Array {
    while (scores.length <= column) {
      const fresh = new Float64Array(length);
      keepingEngine(() => {
        seedBlock({ key: this.key, index: -1 - scores.length }, this.#batches);
        fillInBlocks(fresh, (block) => void STANDARD.generate(block, 0));
      });
      scores.push(fresh);
    }
    return scores[column];
  }

  /** Fills the new coordinates of some earlier trials too, and joins them all. */
  join(parts: readonly Population[]): Population {
    const width = Math.max(...parts.map(({ scores }) => scores.length));
    const { length } = parts[0].outputs;
    function joined(arrays: readonly Float64Array[]): Float64Array {
      const all = new Float64Array(arrays.length * length);
      arrays.forEach((array, i) => all.set(array, i * length));
      return all;
    }
    for (const { scores } of parts) {
      this.#batches++;
      if (width > 0) this.#column(scores, width - 1, length);
    }
    return {
      scores: Array.from({ length: width }, (_, j) => joined(parts.map(({ scores }) => scores[j]))),
      outputs: joined(parts.map(({ outputs }) => outputs)),
    };
  }
}

/** The trials whose output is above a level. */
export function survivorsOf({ scores, outputs }: Population, level: number): Population {
  function kept(array: Float64Array): Float64Array {
    const all = new Float64Array(array.length);
    let count = 0;
    eachPiece(array, BLOCK, (piece, start) => {
      const out = piece.blank();
      const found = kernel.keepUnder(
        out,
        piece.count,
        piece,
        piece.perPoint(level),
        copyIn(outputs.subarray(start, start + piece.count)),
      );
      all.set(out.slice(0, found).view(), count);
      count += found;
    });
    return all.slice(0, count);
  }
  return { scores: scores.map(kept), outputs: kept(outputs) };
}

export function copyOf({ scores, outputs }: Population): Population {
  return { scores: scores.map((column) => column.slice()), outputs: outputs.slice() };
}
