// An estimate over scramblings of Sobol's points. Each scrambling has a tally of its own, and its means are one observation.
//
// A run goes in rounds. In each, every scrambling in turn doubles its points, and only a whole round can meet a target.

import { scoped } from "../../core/kernel/index.js";
import { NO_SHAPE, shapeFrom } from "../statistics/shape.js";
import { MOST_POINTS, SCRAMBLINGS, pointsEach } from "./designs.js";
import { EstimateAccumulator } from "./accumulator.js";
import { type Evidence, evidenceOf } from "./evidence.js";
import { squaresOf } from "./fit.js";
import { EstimatorJob } from "./job.js";
import type { Draws, RunState, Steps } from "../jobs/job.js";
import {
  type Layout,
  type Tally,
  emptyTally,
  mergeTallies,
  packTally,
  packedLengths,
  unpackTally,
  weightIndex,
} from "./tally.js";

/** The tallies of the scramblings that have any points, by their numbers. */
type Tallies = Map<number, Tally>;

/** The first round fills the first shard. */
const FIRST_ROUND = MOST_POINTS / SCRAMBLINGS;
/** The function is searched for jumps in the first scrambling, up to this point. */
const JUMP_POINTS = 512;

/** The points that each scrambling gains in the round of a row, and those that it had before. */
function roundAt(row: number, group: number): { gained: number; before: number } {
  const first = Math.min(FIRST_ROUND, group);
  if (row < SCRAMBLINGS * first) return { gained: first, before: 0 };
  const before = pointsEach(row);
  return { gained: before, before };
}

function addTo(layout: Layout, tallies: Tallies, scrambling: number, tally: Tally): void {
  tallies.set(scrambling, mergeTallies(layout, tallies.get(scrambling) ?? emptyTally(layout), tally));
}

/** A tally of draws, as one observation. */
function asObservation(layout: Layout, tally: Tally): Tally {
  const { sums, ranges } = tally;
  const column = weightIndex(layout);
  const weight = sums[1 + column];
  return {
    ...tally,
    sums: sums.map((sum, i) => (i === 0 ? 1 : i <= ranges.length ? sum : 0)),
    hypercubes: shapeFrom([1, sums[1]]),
    weights: layout.weighted ? shapeFrom([sums[0], weight, squaresOf(tally, column)]) : NO_SHAPE,
    ratios: layout.selfNormalized && weight > 0 ? shapeFrom([weight * weight, sums[1] / weight]) : NO_SHAPE,
  };
}

/** Each scrambling's number, and then its tally. */
function packTallies(tallies: Tallies): Float64Array {
  return Float64Array.from(Array.from(tallies).flatMap(([scrambling, tally]) => [scrambling, ...packTally(tally)]));
}

const entryLength = (layout: Layout): number => 1 + packedLengths(layout)[1];

class SobolAccumulator extends EstimateAccumulator {
  readonly #tallies: Tallies = new Map();

  get #draws(): number {
    return Array.from(this.#tallies.values()).reduce((total, { sums }) => total + sums[0], 0);
  }

  add(part: Float64Array): void {
    const { layout } = this.job;
    const length = entryLength(layout);
    for (let at = 0; at < part.length; at += length)
      addTo(layout, this.#tallies, part[at], unpackTally(layout, part.subarray(at + 1, at + length)));
  }

  protected mayStop(): boolean {
    return this.#draws === SCRAMBLINGS * pointsEach(this.#draws);
  }

  save(): Float64Array {
    return packTallies(this.#tallies);
  }

  restore(saved: Float64Array, rows: number): boolean {
    if (!this.job.isPart(saved, rows, this.run.group)) return false;
    this.add(saved);
    return true;
  }

  protected evidence(): Evidence {
    const { layout } = this.job;
    const merged = (tallies: Tally[]): Tally =>
      tallies.reduce((all, own) => mergeTallies(layout, all, own), emptyTally(layout));
    const tallies = [...this.#tallies.values()];
    const observations = merged(tallies.map((own) => asObservation(layout, own)));
    return evidenceOf(layout, "sobol", observations, this.#draws / SCRAMBLINGS, merged(tallies));
  }
}

export class SobolJob extends EstimatorJob {
  *reduce({ id, group }: Draws, from: number, to: number): Steps<Float64Array> {
    const tallies: Tallies = new Map();
    const shortest = Math.min(this.blockRows, FIRST_ROUND, group);
    for (let start = from; start < to;) {
      const { gained, before } = roundAt(start, group);
      const within = start - SCRAMBLINGS * before;
      const scrambling = Math.floor(within / gained);
      const index = before + (within % gained);
      const count = Math.min(gained, this.blockRows, MOST_POINTS);
      const tally = scoped(() =>
        this.tallyOf(
          [this.observe(this.sampler.scrambled(id, start, count, scrambling, index))],
          shortest,
          scrambling === 0 && index < JUMP_POINTS,
        ),
      );
      addTo(this.layout, tallies, scrambling, tally);
      start += count;
      yield;
    }
    return packTallies(tallies);
  }

  isPart(values: Float64Array): boolean {
    return values.length % entryLength(this.layout) === 0;
  }

  accumulator(run: RunState): SobolAccumulator {
    return new SobolAccumulator(this, run);
  }
}
