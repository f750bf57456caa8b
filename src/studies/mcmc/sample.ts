// The life of one ensemble: its start, a warm-up in windows, and then its share of the draws with the proposals fixed.

import { type Span, type StreamId, copyIn, drawKey, kernel, scoped, seedBlock } from "../../core/kernel/index.js";
import { rankInPlace } from "../statistics/ranks.js";
import { sumsByWalker } from "./diagnostics.js";
import { Ensemble } from "./ensemble.js";
import { climb, findStarts } from "./starts.js";
import type { Target } from "./target.js";
import { TUNING } from "./tuning.js";

export function walkersFor(width: number): number {
  return width <= TUNING.narrow ? TUNING.fewWalkers : TUNING.manyWalkers;
}

/** The draws that each walker keeps, for `n` in all. Diagnostics need some, however small `n` is. */
function drawsEach(n: number, width: number): number {
  return 2 * Math.max(Math.ceil(n / (2 * TUNING.ensembles * walkersFor(width))), 16);
}

interface Verdict {
  /** The largest change between the halves of a window, in standard deviations. */
  drift: number;
  /** The largest share of a variance that lies between the walkers' means. It is about their memory over the window's length. */
  between: number;
  /** The same for squared deviations, which see how long walkers linger far out in a tail. Ranks hardly do. */
  inTails: number;
}

/** It takes snapshots with a mean of 0. */
function shareBetween(values: Span, walkers: number): number {
  const sums = sumsByWalker(values, walkers);
  return kernel.dot(sums, sums) / (TUNING.snapshots * kernel.dot(values, values)) || 0;
}

function centre(values: Span): void {
  kernel.affine(values, 1, -kernel.plainSum(values) / values.count);
}

/** Judges snapshots of one quantity by its ranks, and by their distances from the middle. It overwrites them. */
function judge(values: Span, walkers: number, verdict: Verdict): void {
  const { count } = values;
  const [folded, squares] = [values.blank(), values.clone()];
  centre(squares);
  kernel.multiplyEach(squares, squares);
  centre(squares);
  verdict.inTails = Math.max(verdict.inTails, shareBetween(squares, walkers));
  rankInPlace(values, folded);
  for (const ranks of [values, folded]) {
    kernel.affine(ranks, Math.sqrt(12) / count, -Math.sqrt(3) * (1 - 1 / count));
    verdict.drift = Math.max(verdict.drift, (4 * Math.abs(kernel.plainSum(ranks.slice(0, count / 2)))) / count);
    verdict.between = Math.max(verdict.between, shareBetween(ranks, walkers));
  }
}

interface Window extends Verdict {
  readonly whitened: Float64Array;
}

function* runWindow(ensemble: Ensemble, length: number, next: () => void): Generator<void, Window> {
  const { positions, logPosteriors } = ensemble.walkers;
  const { width } = ensemble.target.layout;
  const sources = [ensemble.whitened, positions, logPosteriors];
  const [whitened, places, heights] = sources.map((values) => new Float64Array(TUNING.snapshots * values.length));
  for (let snapshot = 0; snapshot < TUNING.snapshots; snapshot++) {
    for (let step = 0; step < length / TUNING.snapshots; step++, yield) {
      next();
      ensemble.step({ isInMass: false });
    }
    [whitened, places, heights].forEach((kept, i) => kept.set(sources[i], snapshot * sources[i].length));
  }
  const verdict = { drift: 0, between: 0, inTails: 0 };
  scoped(() => {
    const rows = copyIn(places).reshape(width);
    for (let i = 0; i < width; i++)
      scoped(() => judge(kernel.getColumns(rows.perPoint(), rows, i), logPosteriors.length, verdict));
    // Log posteriors that are all one, as a flat density gives, have no ranks to judge.
    if (heights.some((logPosterior) => logPosterior !== heights[0]))
      judge(copyIn(heights), logPosteriors.length, verdict);
  });
  return { ...verdict, whitened };
}

/** Brings back the worst walkers, if they are so far below the best that no mode of theirs could matter. */
function recallStragglers(ensemble: Ensemble): void {
  const { logPosteriors } = ensemble.walkers;
  const order = Array.from(logPosteriors.keys()).sort((a, b) => logPosteriors[b] - logPosteriors[a]);
  const least =
    logPosteriors[order[0]] - TUNING.strayDepth - TUNING.strayDepthPerParameter * ensemble.target.layout.width;
  order
    .slice(-logPosteriors.length / 4)
    .forEach((walker, i) => logPosteriors[walker] < least && ensemble.replace(walker, order[i]));
}

/** Returns about how many steps a walker remembers. The proposals stay those of the last window, which measured that. */
function* warmUp(ensemble: Ensemble, kept: number, next: () => void): Generator<void, number> {
  ensemble.refit(ensemble.whitened);
  let length = TUNING.snapshots;
  let before = Infinity;
  for (let spent = length; ; spent += length) {
    const { drift, between, inTails, whitened } = yield* runWindow(ensemble, length, next);
    const memory = length * between;
    const isSettled = drift < TUNING.slowDrift && between < 1 / TUNING.memoriesInWindow;
    // Another fit is worth its cost while fits still shorten the memory, and most of the work is yet to come.
    const mayGain =
      memory < TUNING.worthwhileGain * before && memory > 3 && 4 * length < kept * thinningFor(memory, kept);
    if (isSettled && !mayGain) return Math.max(memory, length * inTails);
    if (drift < TUNING.fastDrift && !isSettled) length *= 2;
    if (spent + length > TUNING.mostWarmUp) return isSettled ? memory : Infinity;
    before = isSettled ? memory : Infinity;
    recallStragglers(ensemble);
    ensemble.refit(drift < TUNING.fastDrift ? whitened : whitened.subarray(whitened.length / 4));
  }
}

function thinningFor(memory: number, kept: number): number {
  return (
    Math.ceil(
      Math.min(
        memory * Math.max(1 / 4, TUNING.memoriesKept / kept),
        Math.max(TUNING.mostSampling / kept, TUNING.stepsPerDraw),
      ),
    ) || 1
  );
}

/** What one ensemble gives. */
export interface EnsembleDraws {
  /** Snapshot after snapshot of its walkers' parameters. */
  readonly draws: Float64Array;
  readonly failures: number;
}

/** A part holds the draws, and then the count of failures, which may be left out if it is 0. Other values give undefined. */
export function readPart(part: Float64Array, n: number, width: number): EnsembleDraws | undefined {
  const length = drawsEach(n, width) * walkersFor(width) * width;
  if (part.length !== length && part.length !== length + 1) return undefined;
  return { draws: part.subarray(0, length), failures: part[length] ?? 0 };
}

/**
 * One ensemble's share of `n` draws. It yields after every step, with the share
 * of its work that is done. Each step is seeded by its number, so nothing depends on what runs in between.
 */
export function* sampleEnsemble(
  target: Target,
  id: StreamId,
  number: number,
  n: number,
): Generator<number, Float64Array> {
  const { width } = target.layout;
  const count = walkersFor(width);
  const kept = drawsEach(n, width);
  seedBlock(id, number);
  const own = { key: drawKey(), index: 0 };
  let steps = 0;
  const next = (): void => seedBlock(own, steps++);
  function* prepare(): Generator<void, [Ensemble, number]> {
    const walkers = yield* findStarts(target, count, next);
    yield* climb(target, walkers, next);
    const ensemble = new Ensemble(target, walkers);
    return [ensemble, thinningFor(yield* warmUp(ensemble, kept, next), kept)];
  }
  // How long the warm-up will last is not known, so its share creeps towards a half.
  const warmShare = (): number => (0.5 * steps) / (steps + 1000);
  const preparing = prepare();
  let prepared = preparing.next();
  for (; !prepared.done; prepared = preparing.next()) yield warmShare();
  const [ensemble, thinning] = prepared.value;
  const part = new Float64Array(kept * count * width + 1);
  const share = warmShare();
  for (let step = 0; step < kept * thinning; step++) {
    next();
    ensemble.step({ isInMass: true });
    if ((step + 1) % thinning === 0)
      scoped(() =>
        part.set(
          target.parametersAt(copyIn(ensemble.walkers.positions).reshape(width)).view(),
          Math.floor(step / thinning) * count * width,
        ),
      );
    yield share + ((1 - share) * step) / (kept * thinning);
  }
  target.checkTailsEnd(ensemble.walkers.positions, ensemble.walkers.logPosteriors);
  part[part.length - 1] = target.failures;
  return part;
}
