// Rank-normalised split R-hat and effective sample sizes, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
//
// Walkers of one ensemble share a start and their proposals, so they may agree and all be wrong. R-hat therefore compares halves
// of whole ensembles. Memory is measured along each walker, but about the mean of all, so that differences between walkers count.

import type { Scalar } from "../../core/distributions/base/scalar.js";
import { normal } from "../../core/distributions/families/normal.js";
import { withQuickQuantile } from "../../core/distributions/inversion/tabulated.js";
import { type Span, copyIn, kernel, scoped, tallyColumn, withRoom } from "../../core/kernel/index.js";
import { NO_MOMENTS, withValues } from "../statistics/moments.js";
import { rankInPlace } from "../statistics/ranks.js";
import { skewOfMean } from "../statistics/shape.js";
import { TUNING } from "./tuning.js";

/** The normal score of the 95th percentile. */
const TAIL_SCORE = 1.6448536269514722;

/** Draws lie snapshot after snapshot, and within one, ensemble after ensemble. */
export interface Arrangement {
  readonly ensembles: number;
  readonly walkers: number;
}

interface Mixing {
  readonly rHat: number;
  readonly size: number;
  /** Whether walkers remember for too long, or still resemble themselves half a run later. */
  readonly isStuck: boolean;
}

export interface Diagnosis extends Mixing {
  /** The effective sizes for the 5th and 95th percentiles, and for the mean. */
  readonly tailSize: number;
  readonly meanSize: number;
  /** The skewness of the mean. It is larger than the draws' own would say where walkers linger in a tail. */
  readonly skew: number;
}

/** The integrated autocorrelation time, by Geyer's initial monotone sequence (1992). */
function memoryOf(correlationAt: (lag: number) => number, length: number): number {
  let sum = -1;
  for (let lag = 0, least = Infinity; lag + 1 < length; lag += 2) {
    if (lag >= TUNING.mostLags) return sum + least * (length - lag);
    const pair = (lag === 0 ? 1 : correlationAt(lag)) + correlationAt(lag + 1);
    if (!(pair > 0)) break;
    least = Math.min(least, pair);
    sum += 2 * least;
  }
  return Math.max(sum, 1);
}

/** It takes the mean from the values. */
function mixingOf(values: Span, { ensembles, walkers }: Arrangement): Mixing {
  const { count } = values;
  const chains = ensembles * walkers;
  const length = count / chains;
  const squares = scoped(() => tallyColumn(values).at(2));
  if (!(squares > 0)) return { rHat: Infinity, size: 1, isStuck: true };
  const correlationAt = (lag: number): number =>
    kernel.dot(values.slice(lag * chains), values.slice(0, count - lag * chains)) / squares;
  const groups = 2 * ensembles;
  const sums = new Float64Array(groups);
  for (let start = 0, i = 0; start < count; start += walkers, i++)
    sums[(i % ensembles) + (start < count / 2 ? 0 : ensembles)] += kernel.plainSum(
      values.slice(start, start + walkers),
    );
  const share = (sums.reduce((total, sum) => total + sum * sum, 0) * groups) / count / squares;
  const between = (share * groups) / (groups - 1);
  const size = count / memoryOf(correlationAt, length);
  return {
    rHat: Math.sqrt(1 + between / Math.max(1 - share, 0)),
    size: between > (TUNING.unexplained * groups) / size ? groups / between : size,
    isStuck: size < TUNING.leastMemories * chains || 2 * correlationAt(length / 2) > 0.02 + 4 * Math.sqrt(2 / size),
  };
}

/** Replaces ranks by normal scores, with Blom's offsets. */
function toScores(ranks: Span): void {
  const standard = withQuickQuantile(STANDARD);
  kernel.affine(ranks, 1 / (ranks.count + 0.25), 0.625 / (ranks.count + 0.25));
  ranks.eachBlock((block) => standard.invert(block));
}

/** Reserves the sum of each walker's values, from snapshots of so many walkers. */
export function sumsByWalker(values: Span, walkers: number): Span {
  const snapshots = values.reshape(walkers);
  const sums = snapshots.row(0).clone();
  for (let i = 1; i < snapshots.count; i++) kernel.addEach(sums, snapshots.row(i), 1);
  return sums;
}

const STANDARD = /* @__PURE__ */ normal() as Scalar;

/** Values with `hasAtoms` have no distances from their median to rank, and may have no tails. */
export function diagnose(draws: Float64Array, arrangement: Arrangement, hasAtoms = false): Diagnosis {
  return withRoom(7 * draws.length + (1 << 18), () => {
    const chains = arrangement.ensembles * arrangement.walkers;
    const length = draws.length / chains;
    const values = copyIn(draws);
    const [scores, folded] = [values.clone(), values.blank()];
    rankInPlace(scores, folded);
    if (hasAtoms) folded.set(scores);
    [scores, folded].forEach(toScores);
    const tails = [1, -1].map((side) =>
      scoped(() => {
        const beyond = scores.clone();
        kernel.affineWithin(beyond, side, -TAIL_SCORE, 0, 1);
        kernel.ceilEach(beyond);
        const [, longestStay] = kernel.extremesOf(sumsByWalker(beyond, chains));
        return { longestStay, size: hasAtoms && longestStay === 0 ? Infinity : mixingOf(beyond, arrangement).size };
      }),
    );
    const [bulk, spread, plain] = [scores, folded, values].map((series) => mixingOf(series, arrangement));
    const byWalker = withValues(NO_MOMENTS, sumsByWalker(values, chains));
    const far = TUNING.farOut * length * Math.sqrt(kernel.dot(values, values) / values.count);
    // A few walkers that never leave a far tail hardly move the averages above, yet may hold a mode that deserves many.
    const isTrapped = [byWalker.max, -byWalker.min].some((sum, i) => sum > far && tails[i].longestStay === length);
    return {
      rHat: Math.max(bulk.rHat, spread.rHat),
      size: bulk.size,
      tailSize: Math.min(...tails.map(({ size }) => size)),
      meanSize: plain.size,
      skew: skewOfMean(byWalker.shape),
      isStuck: bulk.isStuck || spread.isStuck || isTrapped,
    };
  });
}
